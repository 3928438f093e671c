package io.kinema.transcode.join;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import io.kinema.track.audio.AudioTrack;
import io.kinema.transcode.timing.Span;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One clip's part of a joined audio track, or silence. Times are nanoseconds of the whole. */
final class JoinedSound implements AutoCloseable {
  /** Where the clip's own zero lies, and the end of its used part. */
  private final long origin;

  private final long last;
  private final AudioSpec spec;
  private final Rational sample;
  private final @Nullable AudioTrack track;
  private final Consumer<NativeFrame> taker;
  private @Nullable NativeFrame pending;
  private boolean ended;
  private long samples;

  JoinedSound(
      long start,
      Span part,
      AudioSpec spec,
      @Nullable AudioTrack track,
      Consumer<NativeFrame> taker) {
    origin = start - 1000 * part.start();
    last = start + 1000 * part.length();
    this.spec = spec;
    this.track = track;
    this.taker = taker;
    sample = Rational.of(1, spec.sampleRate());
    samples = toSamples(start);
    ended = track == null;
    if (track != null && part.start() > 0) {
      Closing.runOrClose(track, () -> track.seek(Times.ticks(part.start(), sample)));
    }
  }

  boolean hasEnded() {
    return ended;
  }

  long end() {
    return Times.rescale(samples, sample, Times.NANOS);
  }

  /** Returns where the clip says that this sound ends, or the largest value if it does not say. */
  long statedEnd() {
    Optional<Duration> length = track == null ? Optional.empty() : track.input.end(track.stream);
    return length.map(known -> Math.min(last, origin + Times.nanos(known))).orElse(Long.MAX_VALUE);
  }

  /** Hands on the next samples that lie before {@code limit}. */
  void read(long limit) {
    if (pending == null) {
      pending = samples >= toSamples(last) ? null : requireNonNull(track).next(Integer.MAX_VALUE);
      ended = pending == null;
      if (pending == null) {
        return;
      }
      pending.setPts(pending.pts() + toSamples(origin));
    }
    if (silence(Math.min(pending.pts(), toSamples(last)))) {
      return;
    }
    NativeFrame kept = Samples.trim(pending, samples, toSamples(Math.min(limit, last)));
    pending = null;
    if (kept != null) {
      samples += kept.samples();
      taker.accept(kept);
    }
  }

  /** Hands on some silence towards a time, and tells whether any was needed. */
  boolean fill(long until) {
    return silence(toSamples(until));
  }

  private long toSamples(long time) {
    return Times.rescale(time, Times.NANOS, sample);
  }

  private boolean silence(long until) {
    if (until <= samples) {
      return false;
    }
    NativeFrame quiet = Silence.of(spec, (int) Math.min(4096, until - samples));
    quiet.setPts(samples);
    samples += quiet.samples();
    taker.accept(quiet);
    return true;
  }

  List<Loss> losses() {
    return track == null ? List.of() : track.input.packets().damage().losses();
  }

  @Override
  public void close() {
    Closing.all(pending, track);
  }
}
