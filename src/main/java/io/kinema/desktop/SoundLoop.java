package io.kinema.desktop;

import io.kinema.filter.FilterGraph;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Handle;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.audio.AudioTrack;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.SourceDataLine;

/** Feeds a line from an audio reader, and tells the clock what is being heard. */
final class SoundLoop {
  static final AudioSpec SPEC = new AudioSpec(48000, ChannelLayout.STEREO, SampleFormat.S16);
  static final AudioFormat FORMAT =
      new AudioFormat(48000, 16, 2, true, ByteOrder.nativeOrder().equals(ByteOrder.BIG_ENDIAN));
  static final int BUFFER_BYTES = 48000 * 4 / 5;
  private static final int CHUNK = 480;
  private static final long POLL = 4_000_000;

  private final Handle<AudioTrack> reader;
  private final SourceDataLine line;
  private final Transport transport;
  private long epoch;
  private long start;
  private double speed;
  private long firstFrame;
  private long written;
  private long played;

  SoundLoop(Handle<AudioTrack> reader, SourceDataLine line, Transport transport) {
    this.reader = reader;
    this.line = line;
    this.transport = transport;
  }

  void run() throws InterruptedException {
    while (!transport.isClosed()) {
      epoch = transport.epoch();
      if (transport.isPlaying()) {
        play();
      }
      line.stop();
      line.flush();
      while (isCurrent()) {
        transport.awaitChange(50_000_000);
      }
    }
  }

  private boolean isCurrent() {
    return transport.epoch() == epoch && !transport.isClosed();
  }

  private void play() throws InterruptedException {
    start = transport.position();
    speed = transport.speed();
    reader.run(track -> track.seek(Duration.ofNanos(start)));
    firstFrame = line.getLongFramePosition();
    written = 0;
    played = 0;
    // Two stages, since one cannot go below half speed.
    String tempo = speed == 1 ? "" : ("atempo=" + Math.sqrt(speed) + ",").repeat(2);
    try (FilterGraph effects =
        FilterGraph.of(tempo + "volume=1,aformat=s16", Map.of("threads", "1"))) {
      double volume = 1;
      boolean begun = false;
      for (Duration expected = Duration.ofNanos(start); isCurrent(); ) {
        Optional<NativeFrame> next = reader.call(track -> Optional.ofNullable(track.chunk(CHUNK)));
        if (next.isEmpty()) {
          break;
        }
        try (AudioFrame chunk = FrameAccess.audio(next.get())) {
          double silence = Times.seconds(chunk.time().minus(expected)) * SPEC.sampleRate() / speed;
          for (long gap = (long) silence; gap > CHUNK && isCurrent(); gap -= CHUNK) {
            write(new byte[4 * CHUNK]);
          }
          expected = chunk.time().plus(chunk.duration());
          effects.send(chunk);
          begun = true;
        }
        if (volume != transport.volume) {
          volume = transport.volume;
          effects.command("volume", "volume", Double.toString(volume));
        }
        drain(effects);
      }
      if (begun) {
        effects.end();
        drain(effects);
      }
    }
    // Some devices never report their last few samples as played.
    long giveUp = System.nanoTime() + 500_000_000;
    while (isCurrent() && played < written && System.nanoTime() < giveUp) {
      transport.awaitChange(POLL);
      reportPosition();
    }
    transport.endSound(epoch);
  }

  private void drain(FilterGraph effects) throws InterruptedException {
    for (Optional<AudioFrame> next = effects.receiveAudio();
        next.isPresent();
        next = effects.receiveAudio()) {
      try (AudioFrame frame = next.get()) {
        write(frame.plane(0));
      }
    }
  }

  /** Writes only what fits, so that a seek or a pause never waits for the device. */
  private void write(byte[] bytes) throws InterruptedException {
    for (int at = 0; at < bytes.length && isCurrent(); reportPosition()) {
      int count = line.write(bytes, at, Math.min(bytes.length - at, line.available() & ~3));
      if (written == 0 && count > 0) {
        line.start();
      }
      at += count;
      written += count / 4;
      if (count == 0) {
        transport.awaitChange(POLL);
      }
    }
  }

  private void reportPosition() {
    long now = line.getLongFramePosition() - firstFrame;
    if (now > played) {
      played = now;
      transport.syncToSound(epoch, start + (long) (played * speed * 1e9 / SPEC.sampleRate()));
    }
  }
}
