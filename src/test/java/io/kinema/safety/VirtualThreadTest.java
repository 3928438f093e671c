package io.kinema.safety;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.Media;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.filter.FilterGraph;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Launch;
import io.kinema.testing.Swatch;
import io.kinema.testing.VirtualThreads;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Edit;
import io.kinema.worker.WorkerPool;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.SequenceInputStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case runs in a JVM that has a single carrier, so that holding it stops everything. */
class VirtualThreadTest {
  private static final List<String> OPTIONS =
      List.of(
          "-Djdk.virtualThreadScheduler.parallelism=1",
          "-Djdk.virtualThreadScheduler.maxPoolSize=1",
          "-XX:ActiveProcessorCount=2",
          "-Xmx192m");

  @Test
  void nothingHoldsTheCarrier() throws IOException {
    assertPasses(Cases.class);
  }

  @Test
  @Tag("safety")
  void tenThousandRequestsQueue() throws IOException {
    assertPasses(Crowds.class);
  }

  @ParameterizedTest
  @Tag("safety")
  @ValueSource(
      strings = {
        "io.JavaIoTest",
        "io.NothingHangsTest",
        "track.VideoReaderTest",
        "track.AudioReaderTest",
        "codec.CodecTest",
        "filter.FilterTest",
        "transcode.NothingIsLostTest",
        "worker.WorkerPoolTest"
      })
  void interruptsTimeoutsAndCausesAreThoseOfPlatformThreads(String test) throws IOException {
    assertThat(
            VirtualThreads.fork(OnVirtualThread.class, List.of(), "io.kinema." + test)
                .succeeded()
                .text())
        .containsPattern(Launch.ALL_PASSED);
  }

  private static void assertPasses(Class<?> tests) throws IOException {
    assertThat(
            VirtualThreads.fork(OnPlatformThread.class, OPTIONS, tests.getName())
                .succeeded()
                .text())
        .containsPattern(Launch.ALL_PASSED);
  }

  static final class OnPlatformThread {
    public static void main(String[] args) {
      Launch.tests(args[0]);
      System.exit(0);
    }
  }

  static final class OnVirtualThread {
    public static void main(String[] args) throws InterruptedException {
      VirtualThreads.start(() -> OnPlatformThread.main(args)).join();
    }
  }

  /** An upload that stops in the middle until it is let go. */
  private static final class Stalls {
    final Semaphore stalled = new Semaphore(0);
    final CountDownLatch release = new CountDownLatch(1);

    void await() throws IOException {
      stalled.release();
      try {
        release.await();
      } catch (InterruptedException e) {
        throw new InterruptedIOException();
      }
    }

    Input upload(byte[] file) {
      int half = file.length / 2;
      InputStream pause =
          new InputStream() {
            @Override
            public int read() throws IOException {
              await();
              return -1;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
              return read();
            }
          };
      return Input.of(
          new SequenceInputStream(
              Collections.enumeration(
                  List.of(
                      new ByteArrayInputStream(file, 0, half),
                      pause,
                      new ByteArrayInputStream(file, half, file.length - half)))));
    }
  }

  private static byte[] clip(String format, int frames, String flags) throws IOException {
    Path file = Files.createTempFile("clip", "." + format);
    try {
      return Files.readAllBytes(Clips.numbered(file, frames, "25", flags));
    } finally {
      Files.delete(file);
    }
  }

  private static int lastNumber(Input input) {
    return Clips.numberOf(Media.thumbnail(input).at(ofSeconds(9)).asImage());
  }

  static final class Cases {
    private final byte[] video = clip("mkv", 50, "-c:v mpeg4 -q:v 1");

    Cases() throws IOException {}

    private void assertOthersGetTheirTurn() throws Exception {
      assertThat(
              VirtualThreads.submit(() -> lastNumber(Input.of(new ByteArrayInputStream(video))))
                  .get())
          .isEqualTo(49);
      assertThat(
              VirtualThreads.submit(
                      () -> Media.convert(Input.of(video)).to(Output.memory("mp4")).duration())
                  .get())
          .isEqualTo(ofSeconds(2));
    }

    @Test
    void uploadsThatStallKeepNobodyFromWorking() throws Exception {
      try (WorkerPool pool = WorkerPool.builder().size(1).start()) {
        List<Function<Input, Object>> jobs =
            List.of(
                VirtualThreadTest::lastNumber,
                Clips::numbers,
                input -> Media.probe(input.spooled()).duration(),
                input -> Media.sheet(input).grid(2, 1).asBytes(ImageFormat.PNG).length,
                input -> Media.convert(input).to(Output.memory("mp4")).duration(),
                input ->
                    Media.convert(input).edit(Edit.speed(2)).to(Output.memory("mp4")).duration(),
                input -> Media.analyze(input).asScenes(),
                input -> Clips.numberOf(pool.thumbnail(input).at(ofSeconds(1)).asImage()));
        for (Function<Input, Object> job : jobs) {
          Stalls stalls = new Stalls();
          // More than may work at once.
          List<Future<Object>> waiting =
              Stream.generate(() -> VirtualThreads.submit(() -> job.apply(stalls.upload(video))))
                  .limit(6)
                  .toList();
          stalls.stalled.acquire(waiting.size());
          assertOthersGetTheirTurn();
          stalls.release.countDown();
          for (Future<Object> late : waiting) {
            assertThat(late.get()).isEqualTo(job.apply(Input.of(new ByteArrayInputStream(video))));
          }
        }
      }
    }

    @Test
    void norDoSilentServersAndTheyCanBeInterrupted() throws Exception {
      try (ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
        Input silent = Input.of(URI.create("http://127.0.0.1:" + server.getLocalPort() + "/a.mp4"));
        BlockingQueue<String> endings = new LinkedBlockingQueue<>();
        List<Thread> threads = new ArrayList<>();
        List<Socket> sockets = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
          for (Runnable job :
              List.<Runnable>of(
                  () -> lastNumber(silent),
                  () -> Media.audio(silent).close(),
                  () -> Media.convert(silent).to(Output.memory("mp4")))) {
            threads.add(
                VirtualThreads.start(
                    () ->
                        endings.add(
                            catchThrowable(job::run).getClass().getSimpleName()
                                + " "
                                + Thread.interrupted())));
            sockets.add(server.accept());
          }
        }
        assertOthersGetTheirTurn();
        for (Thread thread : threads) {
          thread.interrupt();
          assertThat(endings.take()).isEqualTo("CancelledException true");
        }
        Closing.all(sockets);
      }
    }

    @Test
    void norDoListenersThatBlockOrReadersThatLoop() throws Exception {
      Semaphore begun = new Semaphore(0);
      CompletableFuture<Boolean> release = new CompletableFuture<>();
      List<Future<?>> busy = new ArrayList<>();
      for (int each = 0; each < 6; each++) {
        busy.add(
            VirtualThreads.submit(
                () ->
                    Media.sheet(Input.of(video))
                        .onProgress(
                            now -> {
                              begun.release();
                              release.join();
                            })
                        .asImage()));
        begun.acquire();
      }
      List<VideoReader> readers =
          Stream.generate(() -> Media.video(Input.of(video))).limit(20).toList();
      for (VideoReader reader : readers) {
        busy.add(
            VirtualThreads.submit(
                () -> {
                  try (reader) {
                    while (!release.isDone()) {
                      reader.stream().forEach(VideoFrame::time);
                    }
                    return reader;
                  }
                }));
      }
      assertOthersGetTheirTurn();
      release.complete(true);
      for (Future<?> each : busy) {
        assertThat(each.get()).isNotNull();
      }
    }

    @Test
    void norDoesALongNativeCall() throws Exception {
      CountDownLatch begun = new CountDownLatch(1);
      Future<Boolean> busy =
          VirtualThreads.submit(
              () -> {
                try (VideoFrame frame = new Swatch("yuv420p", Size.of(64, 32)).frame();
                    FilterGraph graph =
                        FilterGraph.of("loop=loop=75:size=1,realtime,select='gte(n,75)'")) {
                  graph.send(frame);
                  graph.end();
                  begun.countDown();
                  return graph.receiveVideo().isPresent();
                }
              });
      begun.await();
      assertThat(VirtualThreads.submit(busy::isDone).get()).isFalse();
      assertThat(busy.get()).isTrue();
    }

    @Test
    void aListenerRunsOnTheCallersThreadAndMayRunJobsOrInterruptIt() throws Exception {
      ThreadLocal<String> request = new ThreadLocal<>();
      Set<String> seen = ConcurrentHashMap.newKeySet();
      Conversion job = Media.convert(Input.of(video));
      List<Future<Result>> all =
          IntStream.range(0, 6)
              .mapToObj(
                  number ->
                      VirtualThreads.submit(
                          () -> {
                            request.set("request " + number);
                            return job.onProgress(
                                    now ->
                                        seen.add(
                                            request.get()
                                                + " "
                                                + job.to(Output.memory("mp4")).duration()))
                                .to(Output.memory("mp4"));
                          }))
              .toList();
      for (Future<Result> each : all) {
        each.get();
      }
      assertThat(seen).hasSize(6).allMatch(line -> line.matches("request \\d PT2S"));
      assertThatThrownBy(
              VirtualThreads.submit(
                      () ->
                          Media.convert(Input.of(video).nativeSpeed())
                              .onProgress(now -> Thread.currentThread().interrupt())
                              .to(Output.memory("mp4")))
                  ::get)
          .cause()
          .isInstanceOf(CancelledException.class)
          .hasStackTraceContaining("VirtualThreadTest");
    }
  }

  static final class Crowds {
    private final byte[] photo = clip("jpg", 1, "");
    private final byte[] video = clip("mkv", 3, "-c:v mpeg4");

    Crowds() throws IOException {}

    private static List<Future<Integer>> crowd(int size, Callable<Integer> job) {
      ManagementFactory.getThreadMXBean().resetPeakThreadCount();
      return Stream.generate(() -> VirtualThreads.submit(job)).limit(size).toList();
    }

    private static void assertAllGive(List<Future<Integer>> crowd, int wanted, int mostThreads)
        throws Exception {
      for (Future<Integer> each : crowd) {
        assertThat(each.get()).isEqualTo(wanted);
      }
      assertThat(ManagementFactory.getThreadMXBean().getPeakThreadCount()).isLessThan(mostThreads);
    }

    @Test
    void ofThumbnails() throws Exception {
      assertAllGive(
          crowd(
              10_000,
              () ->
                  Compare.read(
                          Media.thumbnail(Input.of(new ByteArrayInputStream(photo)))
                              .fit(48, 48)
                              .asBytes(ImageFormat.PNG))
                      .getWidth()),
          48,
          500);
    }

    @Test
    void ofReaders() throws Exception {
      AtomicInteger open = new AtomicInteger();
      AtomicInteger mostOpen = new AtomicInteger();
      assertAllGive(
          crowd(
              10_000,
              () -> {
                try (VideoReader reader = Media.video(Input.of(video))) {
                  mostOpen.accumulateAndGet(open.incrementAndGet(), Math::max);
                  return reader.stream().mapToInt(Clips::numberOf).sum();
                } finally {
                  open.decrementAndGet();
                }
              }),
          3,
          1500);
      assertThat(mostOpen.get()).isLessThan(500);
    }

    @Test
    void ofConversions() throws Exception {
      assertAllGive(
          crowd(
              1000,
              () ->
                  (int)
                      Media.convert(Input.of(video))
                          .to(Output.memory("mp4"))
                          .duration()
                          .toMillis()),
          120,
          500);
    }

    @Test
    void ofUploadsThatAllStall() throws Exception {
      Stalls stalls = new Stalls();
      List<Future<Integer>> crowd =
          crowd(10_000, () -> Media.thumbnail(stalls.upload(photo)).asImage().getWidth());
      stalls.stalled.acquire(300);
      assertThat(VirtualThreads.submit(() -> lastNumber(Input.of(video))).get()).isEqualTo(2);
      stalls.release.countDown();
      assertAllGive(crowd, 192, 1000);
    }
  }
}
