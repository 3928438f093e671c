package io.kinema.track.audio;

import io.kinema.codec.AudioInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.SampleQueue;
import io.kinema.internal.media.Samples;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.SeekPolicy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reads one audio stream, for one thread. Positions count samples of the output from a player's
 * zero.
 */
public final class AudioTrack implements AutoCloseable {

  private static final int LONGEST_SILENCE = 1 << 14;

  /** The longest gap that is filled in an input of unknown length. */
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

  public final MediaSource input;
  public final StreamInfo stream;
  public final AudioSpec spec;
  private final int inputRate;
  private final boolean ownLayout;
  private final AudioCursor cursor;

  private final Rational sample;
  private final Refilter resampler;
  private final Deque<NativeFrame> ready = new ArrayDeque<>();

  /** The first sample of the stream, in its own rate; the resampler's phase counts from there. */
  private long firstInput = Times.NONE;

  private boolean aligned;
  private long nextOutput = Times.NONE;
  private long position;

  /**
   * Whether the position is one that the caller knows: before the first sample, and without a seek,
   * it is not.
   */
  private boolean placed;

  private boolean ended;

  /**
   * Opens a stream.
   *
   * @param specifier null takes the main audio
   * @param wanted null gives interleaved floats at the stream's own rate and layout
   * @param roughSeeking whether the exact sample may be traded for a quick seek, as in a player
   */
  public static AudioTrack open(
      InputSpec input,
      @Nullable String specifier,
      @Nullable AudioSpec wanted,
      boolean roughSeeking) {
    MediaSource source = MediaSource.asStored(input);
    return Closing.onFailure(
        source,
        () ->
            new AudioTrack(source, source.pick(MediaType.AUDIO, specifier), wanted, roughSeeking));
  }

  private AudioTrack(
      MediaSource input, StreamInfo stream, @Nullable AudioSpec wanted, boolean roughSeeking) {
    this.input = input;
    this.stream = stream;
    AudioInfo stored = stream.audio().orElse(null);
    if (stored == null) {
      throw new InvalidMediaException(
          "Cannot read " + input.name() + ": the rate and channels of its sound are unknown");
    }
    inputRate = stored.sampleRate();
    ownLayout = wanted == null;
    spec = wanted != null ? wanted : floats(stored);
    sample = Rational.of(1, spec.sampleRate());
    resampler =
        Refilter.resampling(spec.format().toString(), spec.sampleRate(), spec.layout().name(), "");
    cursor = new AudioCursor(input, stream, roughSeeking);
  }

  private static AudioSpec floats(AudioInfo stored) {
    ChannelLayout layout = ChannelLayout.of(Layouts.specified(stored.layout().name()));
    return new AudioSpec(stored.sampleRate(), layout, SampleFormat.FLOAT);
  }

  /** Hands this track over to a handle, so that another thread can close it during a call. */
  public Handle<AudioTrack> guarded() {
    return Handle.ofBlocking("audio reader", this, AudioTrack::close, input::close);
  }

  public long position() {
    return position;
  }

  /**
   * Returns up to {@code most} samples as they come from the decoder, with silence for a gap, or
   * null at the end.
   */
  public @Nullable NativeFrame next(int most) {
    NativeFrame frame = peek();
    if (frame == null) {
      return null;
    }
    if (placed && frame.pts() > position && isPause(frame.pts())) {
      return silence((int) Math.min(Math.min(most, LONGEST_SILENCE), frame.pts() - position));
    }
    ready.remove();
    placed = true;
    if (frame.samples() > most) {
      try (NativeFrame whole = frame) {
        ready.addFirst(Samples.slice(whole, most, whole.samples() - most));
        frame = Samples.slice(whole, 0, most);
      }
    }
    position = frame.pts() + frame.samples();
    return frame;
  }

  /** Tells a gap from a damaged timestamp, which could ask for years of silence. */
  private boolean isPause(long until) {
    Duration resumes = Times.duration(until, sample);
    Duration latest =
        input.info().duration().orElse(Times.duration(position, sample).plus(LONGEST_PAUSE));
    boolean pause =
        resumes.compareTo(latest.plusSeconds(1)) <= 0 || until - position < spec.sampleRate();
    if (!pause) {
      String jump = "its sound jumps to " + Times.clock(resumes);
      input.damage().report("Damage in " + input.name() + ": " + jump);
    }
    return pause;
  }

  private NativeFrame silence(int samples) {
    NativeFrame quiet = Silence.of(spec, samples);
    quiet.setPts(position);
    position += samples;
    return quiet;
  }

  private @Nullable NativeFrame peek() {
    while (ready.isEmpty() && !ended) {
      decode();
    }
    return ready.peek();
  }

  /** Returns the next samples before a position, with silence for a gap, or null from there on. */
  public @Nullable NativeFrame nextBefore(long end) {
    NativeFrame coming = position < end ? peek() : null;
    if (coming == null) {
      return null;
    }
    int most = (int) Math.min(LONGEST_SILENCE, end - position);
    return coming.pts() <= position
        ? next(most)
        : silence((int) Math.min(most, coming.pts() - position));
  }

  /** Returns exactly {@code count} samples, or fewer at the end, or null after it. */
  public @Nullable NativeFrame chunk(int count) {
    NativeFrame first = next(count);
    if (first == null || first.samples() == count) {
      return first;
    }
    try (first;
        SampleQueue queue = new SampleQueue(first.params())) {
      queue.add(first);
      for (NativeFrame more;
          queue.size() < count && (more = next(count - queue.size())) != null; ) {
        try (NativeFrame piece = more) {
          queue.add(piece);
        }
      }
      NativeFrame whole = queue.take(count);
      whole.setPts(first.pts());
      return whole;
    }
  }

  private void decode() {
    NativeFrame decoded = cursor.next();
    ended = decoded == null;
    if (decoded != null && ownLayout && decoded.params().channels() > spec.layout().channels()) {
      String loss =
          "The sound of %s grows to %s midway, and is mixed down to %s"
              .formatted(input.name(), decoded.params().layout(), spec.layout());
      input.damage().note(Loss.Reason.CHANNELS, loss);
    }
    try (NativeFrame frame = decoded == null || aligned ? decoded : align(decoded)) {
      if (frame == null && !ended) {
        return;
      }
      for (NativeFrame output :
          frame == null ? resampler.finish() : resampler.apply(frame.retain())) {
        long stamped = Samples.position(output);
        // Counting is exact where timestamps are rounded; only a real gap moves the count.
        boolean gap = Math.abs(stamped - nextOutput) > spec.sampleRate() / 500 + 2;
        long start = gap ? Math.max(stamped, nextOutput) : nextOutput;
        output.setTiming(start, output.samples(), sample);
        nextOutput = start + output.samples();
        keepFromPosition(output);
      }
    }
  }

  /**
   * Drops samples up to one that coincides with a sample of the output, as the stream's first does.
   */
  private @Nullable NativeFrame align(NativeFrame frame) {
    if (firstInput == Times.NONE) {
      firstInput = frame.pts();
    }
    Rational own = frame.timeBase();
    long period = Rational.of(frame.sampleRate(), spec.sampleRate()).numerator();
    long start = frame.pts() + Math.floorMod(firstInput - frame.pts(), period);
    NativeFrame rest = Samples.trim(frame, start, Long.MAX_VALUE);
    aligned = rest != null;
    nextOutput =
        Times.rescale(firstInput, own, sample) + Times.rescale(start - firstInput, own, sample);
    return rest;
  }

  /** Moves to the sample that is nearest to a time. */
  public void seek(Duration time) {
    seek(Times.ticks(time, sample));
  }

  public void seek(long target) {
    boolean near =
        target >= position
            && (target - position < (long) SeekPolicy.SECONDS_WORTH_A_SEEK * spec.sampleRate()
                || !input.packets().traits().seekable());
    if (!near) {
      if (firstInput == Times.NONE) {
        decode();
      }
      // The resampler may drop this many samples to get in phase.
      long period = Rational.of(inputRate, spec.sampleRate()).numerator();
      long alignment = Times.micros(period, Rational.of(1, inputRate));
      long aim = Times.micros(target, sample) - SeekPolicy.AUDIO_PRE_ROLL_MICROS - alignment;
      // A seek past the end finds nothing to check.
      long lastSecond =
          input.info().duration().map(length -> Times.micros(length.minusSeconds(1))).orElse(aim);
      cursor.seekBefore(Math.min(aim, lastSecond));
      Closing.all(resampler.finish());
      Closing.all(ready);
      ready.clear();
      aligned = false;
      ended = false;
    }
    position = target;
    placed = true;
    for (int left = ready.size(); left > 0; left--) {
      keepFromPosition(ready.remove());
    }
  }

  /** Consumes a frame, and queues the part of it that is still to be read. */
  private void keepFromPosition(NativeFrame frame) {
    NativeFrame wanted = Samples.trim(frame, position, Long.MAX_VALUE);
    if (wanted != null) {
      ready.add(wanted);
    }
  }

  @Override
  public void close() {
    Closing.all(ready);
    Closing.all(resampler, cursor, input);
  }
}
