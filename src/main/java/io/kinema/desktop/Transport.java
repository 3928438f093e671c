package io.kinema.desktop;

import java.util.concurrent.TimeUnit;

/**
 * A player's state and clock, which its two threads wait on. The clock runs on wall time between
 * the corrections that the sound gives it. Times are nanoseconds.
 */
final class Transport {
  private long anchor;
  private long anchoredAt = System.nanoTime();
  private boolean playing;
  private boolean awaitsSound;
  private boolean hasSound;
  private boolean soundEnded = true;
  private boolean closed;
  private double speed = 1;

  /** Changes whenever the sound must start afresh. */
  private long epoch;

  private long seekTarget;
  private int steps;
  volatile double volume = 1;
  volatile boolean loop;

  synchronized long position() {
    return playing && !awaitsSound
        ? anchor + (long) ((System.nanoTime() - anchoredAt) * speed)
        : anchor;
  }

  synchronized boolean isPlaying() {
    return playing;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  synchronized double speed() {
    return speed;
  }

  synchronized long epoch() {
    return epoch;
  }

  synchronized boolean hasSoundEnded() {
    return soundEnded;
  }

  synchronized void setHasSound(boolean present) {
    hasSound = present;
    restart(position());
  }

  synchronized void setPlaying(boolean now) {
    if (playing != now) {
      long position = position();
      playing = now;
      restart(position);
    }
  }

  synchronized void setSpeed(double factor) {
    long position = position();
    speed = factor;
    restart(position);
  }

  synchronized void seek(long time) {
    seekTarget = time;
    steps = 0;
    restart(time);
  }

  synchronized void step(int frames) {
    setPlaying(false);
    steps += frames;
    notifyAll();
  }

  /** Moves the clock to a frame that was stepped to, unless something else was asked meanwhile. */
  synchronized void settleAt(long time) {
    if (!playing && seekTarget < 0) {
      restart(time);
    }
  }

  private void restart(long position) {
    anchor = position;
    anchoredAt = System.nanoTime();
    awaitsSound = hasSound;
    soundEnded = !hasSound;
    epoch++;
    notifyAll();
  }

  /** Returns the time that was asked for since the last call, or -1. */
  synchronized long takeSeek() {
    long target = seekTarget;
    seekTarget = -1;
    return target;
  }

  /** Returns -1, 0 or 1. */
  synchronized int takeStep() {
    int direction = Integer.signum(steps);
    steps -= direction;
    return direction;
  }

  /** Sets the clock to the time that is being heard, unless the sound has been restarted since. */
  synchronized void syncToSound(long ofEpoch, long time) {
    if (ofEpoch == epoch) {
      anchor = time;
      anchoredAt = System.nanoTime();
      awaitsSound = false;
    }
  }

  synchronized void endSound(long ofEpoch) {
    syncToSound(ofEpoch, position());
    soundEnded |= ofEpoch == epoch;
  }

  /** Waits until the state changes, for at most this long. */
  synchronized void awaitChange(long nanos) throws InterruptedException {
    if (!closed) {
      TimeUnit.NANOSECONDS.timedWait(this, nanos);
    }
  }

  synchronized void close() {
    closed = true;
    playing = false;
    notifyAll();
  }
}
