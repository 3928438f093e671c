package io.kinema.worker;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.testing.Stall;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Running;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkerPoolTest {
  private static WorkerPool pool;
  private static Path clip;
  @TempDir static Path shared;
  @TempDir Path dir;

  @BeforeAll
  static void start() {
    pool = WorkerPool.builder().size(2).start();
    clip = Clips.withSound(shared.resolve("a.mp4"), 2);
  }

  @AfterAll
  static void stop() {
    pool.close();
  }

  @Test
  void theCallsGiveWhatTheyDoInProcess() throws IOException {
    assertThat(pool.probe(Input.of(clip))).isEqualTo(Media.probe(clip));
    try (InputStream upload = Files.newInputStream(clip)) {
      assertThat(
              pool.thumbnail(Input.of(upload))
                  .at(ofSeconds(1))
                  .pad(99, 99)
                  .asBytes(ImageFormat.PNG))
          .isEqualTo(Media.thumbnail(clip).at(ofSeconds(1)).pad(99, 99).asBytes(ImageFormat.PNG));
    }
    List<Progress> reports = new ArrayList<>();
    Conversion job =
        pool.convert(Input.of(Files.readAllBytes(clip)))
            .from(ofSeconds(1))
            .onProgress(reports::add);
    assertThat(job.to(dir.resolve("b.webm")).plan()).isEqualTo(job.plan(Output.of("c.webm")));
    assertThat(Clips.numbers(dir.resolve("b.webm")))
        .isEqualTo(Clips.range(25, 50))
        .isEqualTo(Clips.numbers(Input.of(job.asBytes("mp4"))));
    assertThat(reports.get(reports.size() - 1).fraction()).hasValue(1);
    assertThat(Clips.filesIn(dir)).containsExactly("b.webm");
  }

  @Test
  void aRecordingWhoseSourceDiesIsKept() throws IOException {
    int port = Peer.freePort();
    try (Peer camera =
            Peer.ffmpeg(
                    "-re -f lavfi -i {} -c:v libopenh264 -b:v 500k -g 10 -f mpegts -listen 1 tcp://127.0.0.1:{}",
                    Clips.numberedSource(500, "25"),
                    port)
                .listening(port);
        Stall stall = new Stall(port, 60_000, false, false)) {
      Input input =
          Input.of(URI.create("tcp://127.0.0.1:" + stall.port()))
              .lowLatency()
              .timeout(ofSeconds(1));
      assertThatThrownBy(() -> pool.convert(input).to(dir.resolve("a.mp4")))
          .as(camera.output())
          .isInstanceOf(MediaTimeoutException.class);
    }
    assertThat(Clips.numbers(dir.resolve("a.mp4")))
        .startsWith(Clips.upTo(15).toArray(Integer[]::new));
  }

  @Test
  void aPlanIgnoresWhatIsAtTheOutput() throws IOException {
    Path taken = Files.writeString(dir.resolve("taken.webm"), "old");
    assertThat(pool.convert(clip).plan(taken)).isEqualTo(Media.convert(clip).plan(taken));
    assertThat(taken).hasContent("old");
  }

  @Test
  void failuresKeepTheirKind() {
    assertThatThrownBy(() -> pool.probe(Input.of(new byte[0])))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessageContaining("empty");
    assertThatThrownBy(() -> pool.convert(Input.of(clip)).overwrite().to(clip))
        .hasMessageContaining("also an input");
    assertThatThrownBy(
            () ->
                pool.convert(Input.of(clip))
                    .video(video -> video.eachFrame(frame -> frame))
                    .asBytes("mp4"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("Java function");
  }

  @Test
  void killingAWorkerCostsOneJobOneException() {
    List<Running> jobs =
        Stream.of("one.mp4", "two.mp4")
            .map(
                name ->
                    pool.convert(Input.generated(Clips.numberedSource(4000, "25")).nativeSpeed())
                        .start(Output.of(dir.resolve(name))))
            .toList();
    Peer.await("both jobs", () -> jobs.stream().allMatch(job -> job.progress().frames() > 0));
    long victim = pool.pids().get(0);
    ProcessHandle.of(victim).orElseThrow().destroyForcibly();
    Peer.await("the death", () -> jobs.stream().anyMatch(Running::isDone));
    int dead = jobs.get(0).isDone() ? 0 : 1;
    assertThatThrownBy(jobs.get(dead)::await).isInstanceOf(WorkerCrashedException.class);
    assertThat(Clips.numberOf(pool.thumbnail(Input.of(clip)).at(ofSeconds(1)).asImage()))
        .isEqualTo(25);
    int frames = (int) jobs.get(1 - dead).stop().streams().get(0).packets();
    assertThat(Clips.filesIn(dir)).hasSize(1);
    assertThat(Clips.numbers(dir.resolve(Clips.filesIn(dir).get(0)))).isEqualTo(Clips.upTo(frames));
    assertThat(pool.pids()).hasSize(2).doesNotContain(victim);
  }

  @Test
  void aJobPastItsTimeOrMemoryIsEnded() {
    try (WorkerPool tight = WorkerPool.builder().size(1).timeLimit(ofSeconds(2)).start()) {
      assertThatThrownBy(
              () -> tight.convert(Input.generated("sine").nativeSpeed()).to(dir.resolve("a.wav")))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContaining("timeLimit");
      assertThat(tight.probe(Input.of(clip)).streams()).hasSize(2);
    }
    // A pool of its own, since a busy machine may take over two seconds to fill the memory.
    try (WorkerPool tight = WorkerPool.builder().size(1).memoryLimit(250 << 20).start()) {
      assertThatThrownBy(() -> tight.probe(Input.generated("testsrc2=s=1920x1080,reverse")))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContaining("memoryLimit");
      assertThat(tight.probe(Input.of(clip)).streams()).hasSize(2);
    }
    assertThat(Clips.filesIn(dir)).isEmpty();
  }

  public static final class Host {
    public static void main(String[] args) {
      WorkerPool workers = WorkerPool.builder().size(2).start();
      workers
          .convert(Input.generated("sine").nativeSpeed())
          .onProgress(progress -> System.out.println(workers.pids()))
          .to(Output.nowhere());
    }
  }

  @Test
  void noWorkerOutlivesItsHost() {
    try (Peer host = new Peer(Fork.java(Host.class, List.of()), Map.of())) {
      Peer.await("the workers", () -> host.output().contains("]"));
      List<ProcessHandle> workers = host.process().children().toList();
      assertThat(workers).hasSize(2);
      host.process().toHandle().destroyForcibly();
      // Without a reaper, an orphan that has ended stays listed, but has no command any more.
      Peer.await(
          "their end",
          () ->
              workers.stream()
                  .noneMatch(worker -> worker.isAlive() && worker.info().command().isPresent()));
    }
  }

  @Test
  void aJobThatIsStillOpeningCanBeStopped() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        WorkerPool one = WorkerPool.builder().size(1).start()) {
      Running job =
          one.convert(Input.of(URI.create("http://127.0.0.1:" + silent.getLocalPort())))
              .start(Output.of(dir.resolve("never.mp4")));
      try (Socket connected = silent.accept()) {
        assertThat(connected.getInputStream().read()).isEqualTo('G');
        assertThatThrownBy(job::stop).isInstanceOf(CancelledException.class);
      }
      assertThat(one.probe(Input.generated("sine=d=1")).audio()).isPresent();
      assertThatThrownBy(
              () ->
                  one.convert(Input.generated("sine=d=1"))
                      .to(Output.of(new ByteArrayOutputStream(), "hls")))
          .hasMessageContaining("needs a file name");
    }
  }
}
