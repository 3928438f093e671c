package io.kinema.io;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.Media;
import io.kinema.core.CancelledException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.format.Demuxer;
import io.kinema.frame.Packet;
import io.kinema.testing.Camera;
import io.kinema.testing.Clips;
import io.kinema.testing.Peer;
import io.kinema.testing.Stall;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Running;
import io.kinema.transcode.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A peer that never answers, or stops midway, is left within a second. */
@Tag("safety")
class NothingHangsTest {
  private static final long SECOND = 1_000_000_000;
  private static final Duration TIMEOUT = ofMillis(700);

  @TempDir static Path dir;
  private static Path clip;

  @BeforeAll
  static void makeClip() {
    clip = Clips.withSound(dir.resolve("a.mp4"), 4);
  }

  static Stream<String> cases() {
    return Stream.of("http", "tcp", "rtsp", "rtmp")
        .flatMap(
            scheme ->
                Stream.of(
                        "silent timeout",
                        "silent interrupt",
                        "silent cancel",
                        "midway timeout",
                        "midway interrupt",
                        "midway close")
                    .map(rest -> scheme + " " + rest));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aStalledSourceIsEnded(String name) throws Exception {
    String[] parts = name.split(" ", -1);
    boolean midway = parts[1].equals("midway");
    int port = Peer.freePort();
    try (Camera camera = parts[0].equals("rtsp") && midway ? new Camera(clip) : null;
        Peer sender =
            camera != null || !midway
                ? null
                : Peer.ffmpeg(
                        "-i {} -c copy -f flv -listen 1 {}://127.0.0.1:{}/live/a",
                        clip,
                        parts[0],
                        port)
                    .listening(port);
        Stall stall =
            new Stall(camera != null ? camera.port() : port, midway ? 50_000 : 0, false, false)) {
      Input plain =
          Input.of(URI.create(parts[0] + "://127.0.0.1:" + stall.port() + "/live/a")).lowLatency();
      Input input =
          (parts[0].equals("rtsp") ? plain.rtspOverTcp() : plain)
              .timeout(parts[2].equals("timeout") ? TIMEOUT : ofSeconds(60));
      AtomicReference<AutoCloseable> open = new AtomicReference<>();
      FutureTask<Throwable> reading =
          new FutureTask<>(
              () ->
                  catchThrowable(
                      () -> {
                        if (parts[2].equals("cancel")) {
                          Running job = Media.convert(input).start(Output.nowhere());
                          open.set(job);
                          job.await();
                        }
                        try (Demuxer demuxer = Demuxer.open(input)) {
                          open.set(demuxer);
                          demuxer.forEach(Packet::size);
                        }
                      }));
      Thread thread = new Thread(reading);
      thread.start();
      Peer.await(
          "the stall of " + (sender == null ? "" : sender.output()),
          () ->
              stall.stalledAt != 0
                  && (parts[2].matches("timeout|interrupt") || open.get() != null));
      assertThat(Clips.numberOf(Media.thumbnail(clip).at(ofSeconds(1)).asImage()))
          .as("another job")
          .isEqualTo(25);
      Thread.sleep(200);
      long asked =
          parts[2].equals("timeout") ? stall.stalledAt + TIMEOUT.toNanos() : System.nanoTime();
      if (parts[2].equals("interrupt")) {
        thread.interrupt();
      } else if (!parts[2].equals("timeout")) {
        open.get().close();
      }
      assertThat(reading.get())
          .isInstanceOf(
              parts[2].equals("timeout") ? MediaTimeoutException.class : CancelledException.class);
      assertThat(System.nanoTime() - asked).isLessThan(SECOND);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "http", "rtmp", "rtsp"})
  void aSinkThatTakesNothingTimesOut(String scheme) throws IOException {
    try (Stall stall = new Stall(0, 0, false, true)) {
      Output output =
          Output.of(URI.create(scheme + "://127.0.0.1:" + stall.port() + "/live/a.ts"))
              .timeout(TIMEOUT);
      assertThatThrownBy(() -> Conversion.of(Source.of(Input.of(clip)).loopForever()).to(output))
          .isInstanceOf(MediaTimeoutException.class);
    }
  }

  @Test
  void aJavaStreamThatBlocksIsLeftBehind() throws Exception {
    byte[] start = Arrays.copyOf(Media.convert(clip).asBytes("flv"), 100_000);
    Semaphore never = new Semaphore(0);
    CountDownLatch blocked = new CountDownLatch(1);
    Supplier<Input> stuck =
        () ->
            Input.of(
                    new SequenceInputStream(
                        new ByteArrayInputStream(start),
                        new InputStream() {
                          @Override
                          public int read(byte[] into, int offset, int length) {
                            return read();
                          }

                          @Override
                          public int read() {
                            blocked.countDown();
                            never.acquireUninterruptibly();
                            return -1;
                          }
                        }))
                .lowLatency();
    try {
      VideoReader video = Media.video(stuck.get());
      CompletableFuture<Throwable> reading =
          CompletableFuture.supplyAsync(
              () -> catchThrowable(() -> video.stream().forEach(Clips::numberOf)),
              work -> new Thread(work).start());
      blocked.await();
      video.close();
      assertThat(reading.get()).isInstanceOf(CancelledException.class);
      assertThatThrownBy(() -> Clips.numbers(stuck.get().timeout(ofMillis(100))))
          .isInstanceOf(MediaTimeoutException.class);
    } finally {
      never.release(2);
    }
  }
}
