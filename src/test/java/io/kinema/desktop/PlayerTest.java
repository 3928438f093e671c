package io.kinema.desktop;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.cli.Main;
import io.kinema.core.MediaException;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Peer;
import io.kinema.testing.Xvfb;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class PlayerTest {
  @TempDir Path dir;
  private final BlockingQueue<Integer> shown = new LinkedBlockingQueue<>();
  private final Semaphore ended = new Semaphore(0);

  private Player watch(Player player) {
    return player.onFrame(frame -> shown.add(Clips.numberOf(frame))).onEnd(ended::release);
  }

  private void awaitFrame(int number) {
    Peer.await("frame " + number, () -> Objects.equals(shown.poll(), number));
  }

  @Test
  void seeksAndStepsExactly() {
    try (Player player =
        watch(
            Player.open(
                Input.of(Clips.withSound(dir.resolve("a.mp4"), 4)), new SimulatedLine(1).line()))) {
      awaitFrame(0);
      player.seek(ofMillis(2310));
      awaitFrame(57);
      player.step(3);
      awaitFrame(60);
      player.step(-1);
      awaitFrame(59);
      Peer.await("the clock", () -> player.position().equals(ofMillis(2360)));
      assertThat(player.isPlaying()).isFalse();
    }
  }

  /** Against the wall clock, a device that is 4% slow would be 140 ms behind by the last beep. */
  @ParameterizedTest
  @CsvSource({"0.96,1", "1,2"})
  void videoKeepsToTheSoundsClock(double pace, double speed) throws InterruptedException {
    SimulatedLine device = new SimulatedLine(pace);
    List<Long> flashes = new CopyOnWriteArrayList<>();
    AtomicBoolean bright = new AtomicBoolean();
    try (Player player =
        Player.open(Input.of(Clips.flashAndBeep(dir.resolve("a.mp4"), 4, "")), device.line())) {
      player
          .onEnd(ended::release)
          .onFrame(
              frame -> {
                if (!bright.getAndSet(Clips.isBright(frame)) && bright.get()) {
                  flashes.add(System.nanoTime());
                }
              });
      player.setSpeed(speed);
      player.play();
      ended.acquire();
    }
    assertThat(flashes).hasSize(4).hasSameSizeAs(device.beeps);
    long[] offsets =
        IntStream.range(0, 4)
            .mapToLong(i -> Math.abs(flashes.get(i) - device.beeps.get(i)) / 1_000_000)
            .sorted()
            .toArray();
    assertThat(offsets[2])
        .as("of the offsets %s in ms", Arrays.toString(offsets))
        .isLessThanOrEqualTo(40);
  }

  @Test
  void loopsAndObeysTheVolume() throws InterruptedException {
    SimulatedLine device = new SimulatedLine(1);
    try (Player player =
        watch(
            Player.open(
                Input.of(Clips.withSound(dir.resolve("a.mp4"), 1, "-ac 2")), device.line()))) {
      player.setVolume(0.25);
      player.setLoop(true);
      player.play();
      awaitFrame(24);
      awaitFrame(0);
      player.setLoop(false);
      ended.acquire();
      assertThat(player.isPlaying()).isFalse();
    }
    assertThat(device.loudest).isBetween(600, 950);
  }

  @Test
  void withoutSoundItRunsOnTheWallClockAndDropsWhatIsLate() throws InterruptedException {
    try (Player player =
        watch(Player.open(Input.of(Clips.numbered(dir.resolve("a.mp4"), 50, "50", ""))))) {
      player.onFrame(frame -> LockSupport.parkNanos(100_000_000)).play();
      ended.acquire();
      assertThat(player.droppedFrames()).isGreaterThan(25);
      assertThat(List.copyOf(shown)).isSorted().endsWith(49);
    }
  }

  @Test
  void aListenersFailureIsReported() {
    CompletableFuture<MediaException> reported = new CompletableFuture<>();
    Error thrown = new AssertionError("mine");
    try (Player player = Player.open(Input.of(Clips.numbered(dir.resolve("a.mp4"), 5, "25", "")))) {
      player
          .onError(reported::complete)
          .onEnd(
              () -> {
                throw thrown;
              })
          .play();
      assertThat(reported.join()).cause().isSameAs(thrown);
    }
  }

  @Test
  void theWindowPlaysSeeksAndPreviews() throws IOException {
    Path clip = Clips.numbered(dir.resolve("a.mp4"), 1000, "25", "-g 25 -s 768x256");
    try (Xvfb display = Xvfb.start();
        Peer play = display.run(Main.class, "play", clip, "--from", "4")) {
      IntSupplier onScreen = () -> Clips.numberOf(display.screenshot().getSubimage(0, 0, 768, 256));
      Peer.await("playing", () -> onScreen.getAsInt() > 105 && onScreen.getAsInt() < 1000);
      display.xdotool("mousemove 15 274 click 1 mousemove 309 274 click 1");
      Peer.await("the seek to the middle", () -> onScreen.getAsInt() == 500);
      display.xdotool("key period period");
      Peer.await("two steps", () -> onScreen.getAsInt() == 502);
      display.xdotool("mousemove 450 274");
      Peer.await(
          "the preview",
          () -> Clips.numberOf(display.screenshot().getSubimage(354, 152, 192, 64)) == 750);
      ImageIO.write(display.screenshot(), "png", new File("target/player.png"));
      display.xdotool("key q");
      play.awaitEnd();
      assertThat(play.process().exitValue()).as(play.output()).isZero();
    }
  }
}
