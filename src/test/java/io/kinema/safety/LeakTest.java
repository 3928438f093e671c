package io.kinema.safety;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.bytedeco.ffmpeg.global.avutil.av_malloc;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.Orientation;
import io.kinema.filter.FilterGraph;
import io.kinema.format.Demuxer;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Packet;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Failing;
import io.kinema.testing.Peer;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Encoding;
import io.kinema.transcode.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each job, and each way of failing, leaves native bytes, file descriptors and threads where they
 * were, without the collector's help.
 */
@Tag("safety")
class LeakTest {
  @TempDir Path dir;

  @Test
  void nothingLeaksAndAPlantedLeakIsCaught() {
    assertThat(
            Tracker.run(dir, Leaks.class, dir)
                .succeeded()
                .text()
                .lines()
                .filter(line -> !line.endsWith(": 0 bytes, 0 files, 0 threads")))
        .containsExactly("planted: 3000 bytes, 0 files, 0 threads");
  }

  @Test
  void aFailedAllocationIsAnException() {
    assertThat(Tracker.run(dir, FailedAllocations.class, dir).succeeded().text())
        .matches("(\\w+: [1-9]\\d+ exceptions in \\d+ runs\\R){5}");
  }

  static final class Leaks {
    public static void main(String[] args) throws IOException {
      Tracker.attach();
      Path dir = Path.of(args[0]);
      Path clip = Clips.withSound(dir.resolve("a.mp4"), 2);
      byte[] bytes = Media.convert(clip).asBytes("mkv");
      byte[] junk = new byte[3000];
      new Random(1).nextBytes(junk);
      Input cues = Input.of("1\n00:00:00,500 --> 00:00:01,500\nHello\n".getBytes(UTF_8));
      Map<String, Runnable> works = new LinkedHashMap<>();
      works.put("probe", () -> Media.probe(clip));
      works.put(
          "thumbnails",
          () ->
              Arrays.stream(ImageFormat.values())
                  .forEach(Media.thumbnail(clip).pad(64, 64)::asBytes));
      works.put("sheet", () -> Media.sheet(clip).asImage());
      works.put(
          "storyboard",
          () -> Media.storyboard(clip).tiles(5).fast().overwrite().to(dir.resolve("b.vtt")));
      works.put("preview", () -> Media.preview(clip).asBytes("gif"));
      works.put("waveform", () -> Media.waveform(clip).asImage());
      works.put(
          "convert", () -> Media.convert(clip).from(ofMillis(500)).fit(96, 96).asBytes("mp4"));
      works.put("segments", () -> Media.convert(clip).overwrite().to(dir.resolve("list.m3u8")));
      works.put("join", () -> Media.join(clip, clip).asBytes("avi"));
      works.put("subtitles", () -> Media.convert(cues).asBytes("vtt"));
      works.put(
          "ffmpeg",
          () ->
              Clips.ffmpeg(
                  "-i {} -stream_loop -1 -i {} -filter_complex hstack -shortest -t 1 -f null -",
                  clip,
                  clip));
      works.put(
          "a loop left early",
          () -> {
            try (VideoReader video = Media.video(Input.of(bytes));
                AudioReader audio = Media.audio(clip)) {
              Closing.all(video.frames(30, 3));
              assertThat(List.of(video.iterator().next(), audio.chunks(100).iterator().next()))
                  .hasSize(2);
            }
          });
      works.put(
          "5000 opens, half of junk",
          () ->
              IntStream.range(0, 5000 / 4)
                  .forEach(
                      i ->
                          assertThat(
                                  catchThrowable(
                                          () ->
                                              Demuxer.open(
                                                      Input.of(
                                                          new ByteArrayInputStream(
                                                              i % 2 == 0 ? bytes : junk)))
                                                  .close())
                                      == null)
                              .isEqualTo(i % 2 == 0)));
      Map<String, Runnable> failures = new LinkedHashMap<>();
      failures.put("missing file", () -> Media.probe(dir.resolve("missing")));
      failures.put("unknown option", () -> Media.probe(Input.of(clip).option("nonsense", "1")));
      failures.put(
          "bad encoder value",
          () -> Media.convert(clip).video(video -> video.option("g", "often")).asBytes("mp4"));
      failures.put(
          "bad filter",
          () -> Media.convert(clip).video(video -> video.filter("crop=9999:9999")).asBytes("mp4"));
      failures.put(
          "wrong codec for the container",
          () -> Media.convert(clip).video(Encoding.copy()).asBytes("webm"));
      failures.put(
          "strict",
          () ->
              Media.convert(Input.of(Arrays.copyOf(bytes, bytes.length / 2)).strict())
                  .reencode()
                  .asBytes("mp4"));
      failures.put(
          "limit",
          () ->
              Media.thumbnail(Input.of(clip).limits(Limits.defaults().withPixels(100))).asImage());
      failures.put(
          "input throws",
          () ->
              Media.convert(
                      Input.of(
                          new SequenceInputStream(
                              new ByteArrayInputStream(bytes, 0, bytes.length / 2),
                              Failing.input(new Error()))))
                  .asBytes("avi"));
      failures.put(
          "output throws",
          () ->
              Media.convert(clip)
                  .reencode()
                  .to(Output.of(Failing.output(new IOException()), "ts")));
      failures.put(
          "frame function throws",
          () ->
              Media.convert(clip)
                  .video(
                      video ->
                          video.eachFrame(
                              frame -> {
                                throw new AssertionError();
                              }))
                  .asBytes("mp4"));
      failures.put(
          "cancelled",
          () ->
              Conversion.of(Source.of(Input.of(clip)).loopForever())
                  .reencode()
                  .onProgress(progress -> Thread.currentThread().interrupt())
                  .to(dir.resolve("never.mp4")));
      failures.put(
          "refused connection",
          () -> Media.probe(Input.of(URI.create("http://127.0.0.1:" + Peer.freePort()))));
      failures.put(
          "timeout",
          () -> {
            try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
              Media.probe(
                  Input.of(URI.create("rtsp://127.0.0.1:" + silent.getLocalPort()))
                      .timeout(ofMillis(50)));
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
      failures.put(
          "log handler throws",
          () ->
              withThrowingLogHandler(
                  () -> Clips.numbers(Input.of(Arrays.copyOf(bytes, bytes.length / 2)))));
      failures.forEach(
          (name, failure) ->
              works.put(
                  name,
                  () ->
                      assertThatThrownBy(failure::run)
                          .as(name)
                          .isInstanceOfAny(MediaException.class, IllegalArgumentException.class)));
      works.put("planted", () -> av_malloc(1000));
      works.forEach(Leaks::measure);
    }

    private static void withThrowingLogHandler(Runnable work) {
      java.util.logging.Logger logger = java.util.logging.Logger.getLogger("io.kinema.ffmpeg");
      Error thrown = new Error("mine");
      logger.setLevel(java.util.logging.Level.ALL);
      logger.setFilter(
          record -> {
            throw thrown;
          });
      try {
        work.run();
      } catch (MediaException e) {
        assertThat(e).cause().isSameAs(thrown);
        throw e;
      } finally {
        logger.setFilter(null);
        logger.setLevel(null);
      }
    }

    /** The first run fills FFmpeg's one-time tables. */
    private static void measure(String name, Runnable work) {
      long[] before = new long[3];
      for (int run = 0; run < 4; run++) {
        work.run();
        Thread.interrupted();
        before = run == 0 ? census() : before;
      }
      long[] after = census();
      System.out.printf(
          "%s: %d bytes, %d files, %d threads%n",
          name, after[0] - before[0], after[1] - before[1], after[2] - before[2]);
    }

    /** Threads that FFmpeg starts keep the name of ours that started them, or the launcher's. */
    private static long[] census() {
      long bytes = Tracker.liveBytes();
      LockSupport.parkNanos(50_000_000);
      return new long[] {
        bytes,
        Clips.filesIn(Path.of("/proc/self/fd")).size(),
        Clips.filesIn(Path.of("/proc/self/task")).size()
      };
    }
  }

  static final class FailedAllocations {
    public static void main(String[] args) {
      Tracker.attach();
      Path clip =
          Clips.make(
              Path.of(args[0], "a.mp4"),
              "-f lavfi -i testsrc2=s=32x32:d=0.12 -f lavfi -i sine=d=0.1 -c:v mjpeg -c:a pcm_s16le -metadata title=Title");
      VideoFrame picture = VideoFrame.of(Compare.quadrants(16, 16));
      sweep(
          "frames",
          () -> {
            try (VideoFrame copy = picture.retain();
                VideoFrame turned = copy.withOrientation(Orientation.MIRROR);
                VideoFrame grey = turned.convert(PixelFormat.GRAY);
                Packet packet = Packet.of(grey.plane(0));
                AudioFrame sound = AudioFrame.of(new float[8], 8000, ChannelLayout.MONO)) {
              assertThat(packet.size() + sound.toFloats().length).isEqualTo(264);
            }
          });
      sweep("probe", () -> Media.probe(clip));
      sweep(
          "thumbnail",
          () -> Media.thumbnail(clip).at(ofMillis(40)).fit(16, 16).asBytes(ImageFormat.PNG));
      // libswresample does not check one of its own allocations, so nothing here converts samples.
      sweep(
          "filters",
          () -> {
            try (FilterGraph graph = FilterGraph.of("hflip", Map.of("threads", "1"))) {
              graph.send(picture);
              graph.receiveVideo().ifPresent(VideoFrame::close);
            }
          });
      // Nor does the MP4 muxer survive each failure of its own.
      sweep(
          "remux",
          () -> Media.convert(clip).video(Encoding.copy()).audio(Encoding.copy()).asBytes("mkv"));
    }

    /**
     * Fails the first allocation, then the second, and so on, until a run needs no more. FFmpeg
     * gets by without some.
     */
    private static void sweep(String name, Runnable work) {
      work.run();
      int exceptions = 0;
      int runs = 0;
      for (long left = 0; left == 0; left = Tracker.failAfter(0)) {
        Tracker.failAfter(++runs);
        try {
          work.run();
        } catch (MediaException | IllegalArgumentException expected) {
          exceptions++;
        }
      }
      System.out.println(name + ": " + exceptions + " exceptions in " + runs + " runs");
    }
  }
}
