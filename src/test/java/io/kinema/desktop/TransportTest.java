package io.kinema.desktop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TransportTest {
  private static final long HOUR = Duration.ofHours(1).toNanos();
  private final Transport transport = new Transport();

  @Test
  void itStartsPausedAndAsksForTheFirstFrameOnce() {
    assertThat(transport.isPlaying()).isFalse();
    assertThat(transport.isClosed()).isFalse();
    assertThat(transport.hasSoundEnded()).isTrue();
    assertThat(transport.position()).isZero();
    assertThat(transport.takeSeek()).isZero();
    assertThat(transport.takeSeek()).isEqualTo(-1);
  }

  @Test
  void theClockRunsAtItsSpeedOnlyWhilePlaying() throws InterruptedException {
    transport.seek(HOUR);
    transport.setSpeed(4);
    assertThat(transport.speed()).isEqualTo(4);
    assertThat(transport.position()).isEqualTo(HOUR);
    long before = System.nanoTime();
    transport.setPlaying(true);
    long started = System.nanoTime();
    Thread.sleep(5);
    long least = System.nanoTime() - started;
    transport.setPlaying(false);
    long most = System.nanoTime() - before;
    long paused = transport.position();
    assertThat(paused - HOUR).isBetween(4 * least, 4 * most);
    assertThat(transport.position()).isEqualTo(paused);
  }

  @Test
  void theClockWaitsForTheSoundOfThisEpoch() {
    transport.setHasSound(true);
    assertThat(transport.hasSoundEnded()).isFalse();
    long stale = transport.epoch();
    transport.setPlaying(true);
    transport.setPlaying(true);
    assertThat(transport.isPlaying()).isTrue();
    assertThat(transport.epoch()).isEqualTo(stale + 1);
    transport.syncToSound(stale, HOUR);
    transport.endSound(stale);
    assertThat(transport.position()).isZero();
    assertThat(transport.hasSoundEnded()).isFalse();
    transport.syncToSound(stale + 1, HOUR);
    assertThat(transport.position()).isBetween(HOUR, 2 * HOUR);
    transport.endSound(stale + 1);
    assertThat(transport.hasSoundEnded()).isTrue();
    transport.setSpeed(2);
    assertThat(transport.epoch()).isEqualTo(stale + 2);
  }

  @Test
  void stepsPauseAddUpAndAreCancelledByASeek() {
    transport.setPlaying(true);
    transport.step(1);
    transport.step(-3);
    assertThat(transport.isPlaying()).isFalse();
    assertThat(Stream.generate(transport::takeStep).limit(3)).containsExactly(-1, -1, 0);
    transport.step(2);
    assertThat(transport.takeStep()).isEqualTo(1);
    transport.seek(9);
    assertThat(transport.takeStep()).isZero();
    assertThat(transport.takeSeek()).isEqualTo(9);
  }

  @Test
  void aSteppedFrameMovesTheClockUnlessSomethingElseWasAsked() {
    transport.settleAt(HOUR);
    assertThat(transport.position()).isZero();
    assertThat(transport.takeSeek()).isZero();
    transport.settleAt(5);
    assertThat(transport.position()).isEqualTo(5);
    transport.setPlaying(true);
    transport.settleAt(HOUR);
    assertThat(transport.position()).isLessThan(HOUR);
  }

  @Test
  void aClosedTransportNeitherPlaysNorWaits() throws InterruptedException {
    transport.setPlaying(true);
    transport.close();
    transport.awaitChange(HOUR);
    assertThat(transport.isClosed()).isTrue();
    assertThat(transport.isPlaying()).isFalse();
  }
}
