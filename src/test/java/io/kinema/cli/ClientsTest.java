package io.kinema.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.github.kokorin.jaffree.ffmpeg.ChannelInput;
import com.github.kokorin.jaffree.ffmpeg.ChannelOutput;
import com.github.kokorin.jaffree.ffmpeg.FFmpeg;
import com.github.kokorin.jaffree.ffmpeg.FFmpegResult;
import com.github.kokorin.jaffree.ffmpeg.FFmpegResultFuture;
import com.github.kokorin.jaffree.ffmpeg.FrameConsumer;
import com.github.kokorin.jaffree.ffmpeg.FrameOutput;
import com.github.kokorin.jaffree.ffmpeg.NullOutput;
import com.github.kokorin.jaffree.ffmpeg.PipeInput;
import com.github.kokorin.jaffree.ffmpeg.PipeOutput;
import com.github.kokorin.jaffree.ffmpeg.UrlInput;
import com.github.kokorin.jaffree.ffmpeg.UrlOutput;
import com.github.kokorin.jaffree.ffprobe.FFprobe;
import com.github.kokorin.jaffree.ffprobe.FFprobeResult;
import com.github.kokorin.jaffree.process.JaffreeAbnormalExitException;
import com.google.gson.Gson;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.bramp.ffmpeg.FFmpegExecutor;
import net.bramp.ffmpeg.builder.FFmpegBuilder;
import net.bramp.ffmpeg.probe.FFmpegProbeResult;
import org.assertj.core.api.ListAssert;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import ws.schild.jave.MultimediaObject;
import ws.schild.jave.encode.AudioAttributes;
import ws.schild.jave.encode.EncodingAttributes;
import ws.schild.jave.info.MultimediaInfo;
import ws.schild.jave.process.ProcessLocator;
import ws.schild.jave.progress.EncoderProgressListener;

/**
 * Real clients of the programs get from the archive's launchers what they get from the programs.
 */
@Tag("slow")
class ClientsTest {
  @TempDir static Path dir;
  private static Path clip;
  private static Path launchers;
  private static Path programs;

  /** Lays the archive out, with one jar that names the tests' class path. */
  @BeforeAll
  static void install() throws IOException {
    launchers = dir.resolve("drop-in");
    programs = Path.of(Reference.path("ffprobe")).getParent();
    for (String script : List.of("bin/kinema", "drop-in/ffmpeg", "drop-in/ffprobe")) {
      Files.createDirectories(dir.resolve(script).getParent());
      assertThat(
              Files.copy(Path.of("src/dist", script), dir.resolve(script))
                  .toFile()
                  .setExecutable(true))
          .isTrue();
    }
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest
        .getMainAttributes()
        .putValue(
            "Class-Path",
            Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toAbsolutePath().toUri().toString())
                .collect(Collectors.joining(" ")));
    new JarOutputStream(
            Files.newOutputStream(Files.createDirectory(dir.resolve("lib")).resolve("all.jar")),
            manifest)
        .close();
    clip = Clips.withSound(dir.resolve("a.mp4"), 4, "-metadata title=Demo");
  }

  private interface Use {
    List<?> of(Path folder) throws Exception;
  }

  private static ListAssert<Object> assertAlike(Use use) throws Exception {
    return assertThat(List.<Object>copyOf(use.of(launchers))).isEqualTo(use.of(programs));
  }

  private static Path out(Path folder, String name) {
    return dir.resolve(folder.getFileName() + "-" + name);
  }

  @Test
  void jaffreeProbes() throws Exception {
    assertAlike(
            folder -> {
              FFprobeResult result =
                  FFprobe.atPath(folder)
                      .setShowFormat(true)
                      .setShowStreams(true)
                      .setShowPackets(true)
                      .setCountFrames(true)
                      .setInput(clip)
                      .execute();
              return List.of(
                  result.getFormat().getDuration(),
                  result.getFormat().getTag("title"),
                  result.getStreams().get(0).getCodedWidth(),
                  result.getStreams().get(0).getNbReadFrames(),
                  result.getPackets().stream()
                      .map(packet -> packet.getPts() + " " + packet.getSize())
                      .toList());
            })
        .contains("Demo", 100);
  }

  @Test
  void jaffreeConvertsWithProgressAndHearsOfFailures() throws Exception {
    assertAlike(
            folder -> {
              List<Long> frames = new CopyOnWriteArrayList<>();
              FFmpegResult result =
                  FFmpeg.atPath(folder)
                      .addInput(UrlInput.fromPath(clip))
                      .addOutput(UrlOutput.toPath(out(folder, "b.mkv")).copyAllCodecs())
                      .setProgressListener(progress -> frames.add(progress.getFrame()))
                      .execute();
              JaffreeAbnormalExitException failure =
                  catchThrowableOfType(
                      JaffreeAbnormalExitException.class,
                      FFmpeg.atPath(folder)
                              .addInput(UrlInput.fromUrl("missing.mp4"))
                              .addOutput(new NullOutput())
                          ::execute);
              return List.of(
                  result.getVideoSize(),
                  result.getAudioSize(),
                  frames.get(frames.size() - 1),
                  Clips.numbers(out(folder, "b.mkv")),
                  failure.getProcessErrorLogMessages().stream()
                      .anyMatch(line -> line.message.contains("No such file")));
            })
        .contains(100L, true);
  }

  @Test
  void jaffreePipesFramesAndStreams() throws Exception {
    assertAlike(
            folder -> {
              List<Integer> numbers = new ArrayList<>();
              FFmpeg.atPath(folder)
                  .addInput(UrlInput.fromPath(clip))
                  .addOutput(
                      FrameOutput.withConsumer(
                          new FrameConsumer() {
                            @Override
                            public void consumeStreams(
                                List<com.github.kokorin.jaffree.ffmpeg.Stream> streams) {}

                            @Override
                            public void consume(com.github.kokorin.jaffree.ffmpeg.Frame frame) {
                              if (frame != null && frame.getImage() != null) {
                                numbers.add(Clips.numberOf(frame.getImage()));
                              }
                            }
                          }))
                  .execute();
              ByteArrayOutputStream piped = new ByteArrayOutputStream();
              FFmpeg.atPath(folder)
                  .addInput(
                      PipeInput.pumpFrom(
                          Files.newInputStream(
                              Clips.make(out(folder, "a.ts"), "-i {} -c copy", clip))))
                  .addOutput(PipeOutput.pumpTo(piped).setFormat("flv").copyAllCodecs())
                  .execute();
              try (SeekableByteChannel in = Files.newByteChannel(clip);
                  SeekableByteChannel out =
                      Files.newByteChannel(
                          out(folder, "c.mp4"),
                          StandardOpenOption.CREATE,
                          StandardOpenOption.READ,
                          StandardOpenOption.WRITE)) {
                FFmpeg.atPath(folder)
                    .addInput(ChannelInput.fromChannel(in))
                    .addOutput(ChannelOutput.toChannel("c.mp4", out).copyAllCodecs())
                    .execute();
              }
              return List.of(
                  numbers,
                  Clips.numbers(Input.of(piped.toByteArray())),
                  Clips.numbers(out(folder, "c.mp4")),
                  new String(Files.readAllBytes(out(folder, "c.mp4")), ISO_8859_1)
                      .contains("moof"));
            })
        .startsWith(Clips.upTo(100));
  }

  @Test
  void jaffreeStopsAJobAndKeepsItsFile() throws Exception {
    assertAlike(
            folder -> {
              CountDownLatch begun = new CountDownLatch(1);
              FFmpegResultFuture job =
                  FFmpeg.atPath(folder)
                      .addInput(UrlInput.fromPath(clip).setStreamLoop(-1).setReadAtFrameRate(true))
                      .addOutput(UrlOutput.toPath(out(folder, "d.mp4")).copyAllCodecs())
                      .setProgressListener(progress -> begun.countDown())
                      .executeAsync();
              begun.await();
              job.graceStop();
              return List.of(
                  job.get(30, TimeUnit.SECONDS).getVideoSize() > 0,
                  Clips.numbers(out(folder, "d.mp4")).subList(0, 5));
            })
        .containsExactly(true, Clips.upTo(5));
  }

  @Test
  void javeReadsListsAndEncodes() throws Exception {
    assertAlike(
            folder -> {
              ProcessLocator locator = () -> folder.resolve("ffmpeg").toString();
              MultimediaObject source = new MultimediaObject(clip.toFile(), locator);
              ws.schild.jave.Encoder encoder = new ws.schild.jave.Encoder(locator);
              List<Integer> permil = new ArrayList<>();
              encoder.encode(
                  source,
                  out(folder, "e.mp3").toFile(),
                  new EncodingAttributes()
                      .setOutputFormat("mp3")
                      .setAudioAttributes(
                          new AudioAttributes().setCodec("libmp3lame").setChannels(2)),
                  new EncoderProgressListener() {
                    @Override
                    public void sourceInfo(MultimediaInfo info) {}

                    @Override
                    public void progress(int done) {
                      permil.add(done);
                    }

                    @Override
                    public void message(String text) {}
                  });
              return List.of(
                  source.getInfo().toString(),
                  source.getInfo().getDuration(),
                  List.of(encoder.getAudioEncoders()),
                  List.of(encoder.getVideoDecoders()),
                  List.of(encoder.getSupportedEncodingFormats()),
                  permil.get(permil.size() - 1) > 980,
                  Clips.packets(out(folder, "e.mp3"), "a"));
            })
        .contains(4000L, true);
  }

  @Test
  void brampProbesListsAndConverts() throws Exception {
    assertAlike(
            folder -> {
              net.bramp.ffmpeg.FFmpeg ffmpeg =
                  new net.bramp.ffmpeg.FFmpeg(folder.resolve("ffmpeg").toString());
              net.bramp.ffmpeg.FFprobe ffprobe =
                  new net.bramp.ffmpeg.FFprobe(folder.resolve("ffprobe").toString());
              FFmpegProbeResult probed = ffprobe.probe(clip.toString());
              CompletableFuture<Long> frames = new CompletableFuture<>();
              new FFmpegExecutor(ffmpeg, ffprobe)
                  .createJob(
                      new FFmpegBuilder()
                          .setInput(probed)
                          .addOutput(out(folder, "f.avi").toString())
                          .setVideoCodec("mpeg4")
                          .setVideoQuality(2)
                          .done(),
                      progress -> {
                        if (progress.isEnd()) {
                          frames.complete(progress.frame);
                        }
                      })
                  .run();
              return List.of(
                  new Gson().toJson(probed),
                  ffmpeg.codecs(),
                  ffmpeg.formats(),
                  ffmpeg.pixelFormats(),
                  frames.get(30, TimeUnit.SECONDS),
                  Clips.numbers(out(folder, "f.avi")));
            })
        .contains(100L);
  }

  @Test
  void keysAreNotReadFromAnInputAndTrailingFlagsPass() {
    Path sound = Clips.make(dir.resolve("a.wav"), "-i {}", clip);
    Fork.run(
            new ProcessBuilder(
                    Clips.words(
                        "{}/ffmpeg -i cache:pipe:0 {} -threads 2", launchers, dir.resolve("b.wav")))
                .redirectInput(sound.toFile()))
        .succeeded();
    assertThat(Clips.samples(dir.resolve("b.wav"))).isEqualTo(Clips.samples(sound));
  }

  @Test
  void aSignalEndsARecordingInGoodOrder() throws Exception {
    assertAlike(
            folder -> {
              Process recorder =
                  new ProcessBuilder(
                          Clips.words(
                              "{}/ffmpeg -v error -progress - -re -stream_loop -1 -i {} -c copy {}",
                              folder,
                              clip,
                              out(folder, "g.mp4")))
                      .start();
              assertThat(
                      recorder
                          .inputReader()
                          .lines()
                          .filter(line -> line.matches("frame=[1-9]\\d+"))
                          .findFirst())
                  .isPresent();
              // Unlike Process.destroy, this leaves the pipes open.
              recorder.toHandle().destroy();
              return List.of(recorder.waitFor(), Clips.numbers(out(folder, "g.mp4")).subList(0, 5));
            })
        .containsExactly(255, Clips.upTo(5));
  }

  @Test
  void aMistakeGivesExitCodeOne() {
    for (String line : List.of("ffmpeg -nonsense", "ffmpeg -i " + clip, "ffprobe -nonsense")) {
      assertThat(Fork.run(Clips.words(launchers + "/" + line), Map.of()).exit())
          .as(line)
          .isEqualTo(1);
    }
    assertThat(Fork.kinema("ffmpeg", "-nonsense").exit()).isEqualTo(2);
  }
}
