package io.kinema.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Running;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Flags and habits of the applications that drive ffmpeg. */
class ApplicationFlagsTest {
  @TempDir Path dir;
  private Path clip;

  @BeforeEach
  void make() {
    clip = Clips.withSound(dir.resolve("a.mp4"), 3);
  }

  private Map<String, String> assertCountedAlike(String flags, String extension, Object... values) {
    Path own = Clips.make(dir.resolve("own." + extension), flags, values);
    Reference.run(
        flags + " {}",
        Stream.concat(Stream.of(values), Stream.of(dir.resolve("theirs." + extension))).toArray());
    String counts =
        "-count_packets -show_entries stream=nb_read_packets,width,height,color_primaries";
    assertThat(Reference.probe(own, counts))
        .as(flags)
        .isEqualTo(Reference.probe(dir.resolve("theirs." + extension), counts));
    return Reference.probe(own, counts);
  }

  @Test
  void audioFramesAreThoseOfTheEncoder() {
    // Here the program adds one frame of the samples that it has left over.
    assertThat(Clips.samples(Clips.make(dir.resolve("b.mp2"), "-i {} -vn -aframes 20", clip)))
        .hasSize(20 * 1152);
    assertThat(
            Clips.samples(Clips.make(dir.resolve("b.m4a"), "-i {} -vn -aframes 7 -ar 8000", clip)))
        .hasSize(7 * 1024);
    assertCountedAlike("-i {} -vn -aframes 5", "wav", clip);
    assertCountedAlike("-i {} -aframes 30 -c:v ffv1 -c:a ac3", "mkv", clip);
  }

  @Test
  void copiesEndWithTheShortest() {
    Path sound = Clips.make(dir.resolve("short.m4a"), "-f lavfi -i sine=d=1.3");
    Path reordered = Clips.make(dir.resolve("b.mp4"), "-i {} -an -c:v mpeg4 -bf 2 -t 2", clip);
    assertCountedAlike("-i {} -i {} -map 0:v -map 1 -c copy -shortest", "mp4", clip, sound);
    assertCountedAlike("-i {} -i {} -map 0:v -map 1 -c copy -shortest", "mp4", reordered, sound);
    assertCountedAlike("-i {} -i {} -map 0:v -map 1:a -c copy -shortest", "mkv", reordered, clip);
    assertThat(
            Clips.samples(
                Clips.make(
                    dir.resolve("c.mp4"),
                    "-i {} -i {} -map 0:v -map 1:a -c:v copy -shortest",
                    reordered,
                    clip)))
        .hasSize(2 * 48000);
  }

  @Test
  void anInputsBitstreamFilterComesBeforeItsDecoder() {
    assertThat(
            assertCountedAlike(
                "-bsf:v h264_metadata=colour_primaries=9 -ss 1 -i {} -an -c:v ffv1", "mkv", clip))
        .containsValue("bt2020");
    assertThat(assertCountedAlike("-bsf:v noise=drop=not(key) -i {} -an -c copy", "mkv", clip))
        .containsValue("8");
  }

  @Test
  void anOddCropInTheContainerIsRounded() throws IOException {
    byte[] file =
        Files.readAllBytes(
            Clips.make(dir.resolve("b.mkv"), "-i {} -an -c copy -write_crc32 0 -aspect 4:1", clip));
    // The display size, 256 by 64, becomes PixelCropLeft 5 and PixelCropTop 3.
    String text = HexFormat.of().formatHex(file);
    String cropped = text.replaceFirst("54b081..54ba81..54b28103", "54cc810554bb810354b28104");
    assertThat(cropped).isNotEqualTo(text);
    Path source = Files.write(dir.resolve("cropped.mkv"), HexFormat.of().parseHex(cropped));
    assertCountedAlike("-i {} -c:v ffv1", "mkv", source);
    assertThat(Reference.run("-i {} -f rawvideo -", dir.resolve("own.mkv")))
        .isEqualTo(Reference.run("-i {} -f rawvideo -", dir.resolve("theirs.mkv")));
  }

  @Test
  void attachmentsGoInAndComeOut() throws IOException {
    Path file =
        Clips.make(
            dir.resolve("b.mkv"),
            "-i {} -c copy -attach file:{} -metadata:s:t mimetype=application/json",
            clip,
            Files.writeString(dir.resolve("info.json"), "[1]"));
    assertThat(Reference.probe(file)).containsEntry("streams.stream.2.tags.filename", "info.json");
    Clips.ffmpeg("-dump_attachment:t:0 {} -i {} -t 0 -f null -", dir.resolve("out.json"), file);
    assertThat(dir.resolve("out.json")).hasContent("[1]");
    Path sly =
        Clips.make(
            dir.resolve("c.mkv"), "-i {} -map 0 -c copy -metadata:s:t filename=../out.json", file);
    assertThatThrownBy(Media.ffmpeg("-dump_attachment:t", "", "-i", sly.toString())::run)
        .hasMessageContaining("no plain file name");
  }

  @Test
  void aConcatListComesFromStandardInput() {
    FfmpegCommand.of(
            Clips.words(
                "-protocol_whitelist pipe,file -f concat -safe 0 -i /dev/stdin -c copy {}",
                dir.resolve("b.mov")))
        .stdin(new ByteArrayInputStream(("file '" + clip + "'\n").repeat(2).getBytes(UTF_8)))
        .run();
    assertThat(Clips.numbers(dir.resolve("b.mov"))).hasSize(150).endsWith(74);
  }

  @Test
  void progressGoesToASocket() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Path out =
          Clips.make(
              dir.resolve("b.mp4"),
              "-progress tcp://127.0.0.1:{} -i {} -c copy",
              server.getLocalPort(),
              clip);
      try (Socket client = server.accept()) {
        assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
            .contains("frame=75\n", "total_size=" + Files.size(out) + "\n", "out_time=00:00:03.0")
            .endsWith("progress=end\n");
      }
    }
  }

  @Test
  void aListenerThatHangsUpDoesNotEndTheJob() {
    OutputStream closed =
        new OutputStream() {
          @Override
          public void write(int unit) throws IOException {
            throw new IOException("Broken pipe");
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            if (length > 0) {
              write(bytes[offset]);
            }
          }
        };
    FfmpegCommand.of(Clips.words("-progress - -i {} -c copy {}", clip, dir.resolve("b.mp4")))
        .stdout(closed)
        .run();
    assertThat(Clips.numbers(dir.resolve("b.mp4"))).hasSize(75);
  }

  @Test
  void inPlaceAFileIsReadThroughAnEarlierHandle() throws IOException {
    Path out = Files.createFile(dir.resolve("b.mp4"));
    try (InputStream handle = Files.newInputStream(out)) {
      FfmpegCommand.of(Clips.words("-y -i {} -c copy -movflags +faststart {}", clip, out))
          .writingInPlace()
          .run();
      byte[] file = handle.readAllBytes();
      assertThat(Clips.numbers(Input.of(file))).isEqualTo(Clips.upTo(75));
      assertThat(new String(file, ISO_8859_1))
          .containsSubsequence("moov", "mdat")
          .doesNotContain("moof");
    }
    assertThatThrownBy(FfmpegCommand.of(Clips.words("-y -i {} {}", out, out)).writingInPlace()::run)
        .hasMessageContaining("also an input");
  }

  @Test
  void inPlaceSegmentsAppearWhileTheJobRuns() {
    Path first = dir.resolve("b0.ts");
    try (Running job =
        FfmpegCommand.of(
                Clips.words(
                    "-f lavfi -i {} -vf realtime=speed=4 -g 25 -hls_time 1 -hls_list_size 0 {}",
                    Clips.numberedSource(100_000, "25"),
                    dir.resolve("b.m3u8")))
            .writingInPlace()
            .start()) {
      while (!Files.exists(dir.resolve("b.m3u8")) && !job.isDone()) {
        LockSupport.parkNanos(10_000_000);
      }
      assertThat(job.isDone()).isFalse();
      assertThat(Clips.numbers(first)).isEqualTo(Clips.upTo(25));
    }
    assertThat(first).exists();
  }

  @ParameterizedTest
  @CsvSource({
    "b.mp4, -c:v h264",
    "b.ts, -c:v mpeg2video -bf 2",
    "b.avi, -c:v mpeg4 -bf 2",
    "b.mpg, -bf 2"
  })
  void keyFrameTimesAreThoseOfTheDecodedFrames(String name, String flags) {
    try (VideoReader video =
        Media.video(Clips.make(dir.resolve(name), "-i {} -g 12 " + flags, clip))) {
      List<Duration> decoded =
          video.stream().filter(VideoFrame::isKeyFrame).map(VideoFrame::time).toList();
      video.frame(30).close();
      assertThat(video.keyFrameTimes()).hasSizeGreaterThan(5).isEqualTo(decoded);
      try (VideoFrame next = video.read().orElseThrow()) {
        assertThat(Clips.numberOf(next)).isEqualTo(31);
      }
    }
  }
}
