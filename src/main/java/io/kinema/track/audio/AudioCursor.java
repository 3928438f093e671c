package io.kinema.track.audio;

import io.kinema.codec.AudioInfo;
import io.kinema.core.Rational;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Samples;
import io.kinema.track.source.Continuity;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.SeekPolicy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decodes an audio stream into frames whose positions, counted in samples from a player's zero, do
 * not depend on where it began.
 */
final class AudioCursor implements AutoCloseable {

  /** How late a seek may land: a frame or two, which the pre-roll has to spare. */
  private static final long LATEST_LANDING_MICROS = 100_000;

  private final MediaSource input;
  private final StreamInfo stream;
  private final PacketSource source;
  private final boolean exact;
  private final boolean tolerant;
  private NativeDecoder decoder;
  private final Deque<NativeFrame> decoded = new ArrayDeque<>();
  private Continuity continuity;
  private boolean ended;
  private boolean fresh = true;

  /** Where the second frame starts, and its length: the first may have lost the encoder's delay. */
  private long gridStart = Times.NONE;

  private int gridStep;
  private int framesFromStart;
  private long correction;

  /**
   * A {@code tolerant} cursor seeks wherever it can, and may then be off by one tick of the
   * container's clock.
   */
  AudioCursor(MediaSource input, StreamInfo stream, boolean tolerant) {
    this.input = input;
    this.stream = stream;
    this.tolerant = tolerant;
    source = input.packets();
    source.select(Set.of(stream.index()));
    int rate = stream.audio().map(AudioInfo::sampleRate).orElse(Integer.MAX_VALUE);
    exact =
        input.has(ContainerTrait.SAMPLE_EXACT)
            && stream.parameters().timeBase().toDouble() * rate <= 1.000001;
    continuity = new Continuity(input.parameters(), source.traits().discontinuous());
    decoder = new NativeDecoder(Infos.decoding(stream), this::report);
  }

  private void report(String what) {
    // The first packets after a seek may lack the bits that earlier ones held for them.
    if (framesFromStart >= 0) {
      source.damage().report(what);
    }
  }

  /** Returns the next frame, which the caller closes, or null at the end. */
  @Nullable NativeFrame next() {
    for (NativeFrame frame; (frame = peek()) != null; ) {
      decoded.remove();
      Rational sample = frame.timeBase();
      frame.setPts(frame.pts() + correction - Times.ticks(input.info().startTime(), sample));
      if (framesFromStart >= 0 && framesFromStart < 2 && ++framesFromStart == 2) {
        gridStart = frame.pts();
        gridStep = frame.samples();
      }
      NativeFrame kept = Samples.trim(frame, 0, statedEnd(frame));
      if (kept != null) {
        return kept;
      }
    }
    return null;
  }

  /** MP4 states the true length, and FFmpeg leaves the last frame's padding in. */
  private long statedEnd(NativeFrame frame) {
    if (!input.has(ContainerTrait.SAMPLE_TABLE) || stream.duration().isEmpty()) {
      return Long.MAX_VALUE;
    }
    Duration start = stream.start().orElse(Duration.ZERO);
    long end = Times.ticks(start.plus(stream.duration().orElseThrow()), frame.timeBase());
    if (frame.pts() >= end || frame.pts() + frame.samples() <= end) {
      return Long.MAX_VALUE;
    }
    return Closing.onFailure(frame, this::peek) == null ? end : Long.MAX_VALUE;
  }

  private @Nullable NativeFrame peek() {
    while (decoded.isEmpty() && !ended) {
      fresh = false;
      try (NativePacket packet = source.read()) {
        ended = packet == null;
        if (packet != null) {
          continuity.correct(packet);
        }
        decoded.addAll(packet == null ? decoder.finish() : decoder.decode(packet));
      }
    }
    return decoded.peek();
  }

  /** Goes to a time in microseconds, or before it. */
  void seekBefore(long time) {
    if (!SeekPolicy.seekBefore(time, 0, 1_000_000, aim -> land(aim, time))) {
      rewind();
    }
  }

  /** Tries one seek. It succeeds only if the exact sample position after it is known. */
  private SeekPolicy.Landing land(long micros, long latest) {
    boolean onGrid =
        !exact
            && CodecTrait.EVEN_FRAMES.appliesTo(Infos.parameters(stream))
            && (source.traits().indexed() || source.traits().ownIo());
    if (!(exact || onGrid || tolerant)) {
      return SeekPolicy.Landing.REFUSED;
    }
    if (onGrid && gridStart == Times.NONE) {
      rewind();
      for (NativeFrame frame; gridStart == Times.NONE && (frame = next()) != null; ) {
        frame.close();
      }
    }
    Duration aim = Times.ofMicros(micros).plus(input.info().startTime());
    // Many containers index only their video, so the seek goes by all streams.
    Rational clock = exact ? stream.parameters().timeBase() : Times.MICROS;
    if (!source.seek(exact ? stream.index() : -1, Times.ticks(aim, clock))) {
      return SeekPolicy.Landing.REFUSED;
    }
    restart(-1);
    long deadline = Times.micros(input.info().startTime()) + latest + LATEST_LANDING_MICROS;
    NativeFrame first = peek();
    if (first == null || first.startMicros() > deadline) {
      return SeekPolicy.Landing.TOO_LATE;
    }
    boolean known = (onGrid && gridStep != 0) ? snapToGrid(first) : exact;
    return known || tolerant ? SeekPolicy.Landing.IN_TIME : SeekPolicy.Landing.REFUSED;
  }

  private boolean snapToGrid(NativeFrame first) {
    // The clock is coarser than a sample, but frames of one length can only start at certain
    // samples.
    long end =
        first.pts() + first.samples() - Times.ticks(input.info().startTime(), first.timeBase());
    long offset = Math.round((double) (end - gridStart) / gridStep) * gridStep + gridStart - end;
    long tick = Times.ceil(1, stream.parameters().timeBase(), first.timeBase());
    boolean fits = Math.abs(offset) <= Math.min(gridStep / 4, 2 * tick);
    correction = fits ? offset : 0;
    return fits;
  }

  private void rewind() {
    if (!fresh && !source.rewind()) {
      throw Errors.forwardsOnly("go back in " + input.name());
    }
    restart(0);
    // Some decoders drop the encoder's delay only once in their life.
    decoder.close();
    decoder = new NativeDecoder(Infos.decoding(stream), this::report);
    fresh = true;
  }

  private void restart(int frames) {
    Closing.all(decoded);
    decoded.clear();
    decoder.reset();
    continuity = new Continuity(input.parameters(), source.traits().discontinuous());
    ended = false;
    fresh = false;
    framesFromStart = frames;
    correction = 0;
  }

  @Override
  public void close() {
    Closing.all(decoded);
    decoder.close();
  }
}
