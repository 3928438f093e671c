package io.kinema.transcode.input;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.timing.Span;
import org.jspecify.annotations.Nullable;

/**
 * Where an input lies on the job's clock, in microseconds.
 *
 * @param origin the timestamp at which the input begins
 * @param seekPoint the timestamp at which its wanted part begins
 * @param offset what is added to its timestamps
 * @param expectedLength how much will be read, or {@link Times#NONE}
 */
public record InputClock(long origin, long seekPoint, long offset, long expectedLength) {
  static InputClock of(Job job, SourceSpec spec, MediaSource input) {
    MediaInfo info = input.info();
    if (spec.seek() != Times.NONE && spec.seek() < 0 && info.duration().isEmpty()) {
      throw new UnsupportedMediaException(
          "Cannot seek from the end of " + info.name() + ": its length is not known");
    }
    long origin =
        job.follows(Rule.PLAYER_CLOCK)
            ? Times.micros(info.startTime())
            : input.packets().startMicros();
    long seekPoint = (spec.seekIsTimestamp() && spec.seek() >= 0 ? 0 : origin) + spec.skipped(info);
    long keptZero = job.startAtZero() ? origin : 0;
    long offset = spec.offset() - (job.keepTimestamps() ? keptZero : seekPoint);
    if (info.duration().isEmpty() || spec.loops() < 0) {
      return new InputClock(origin, seekPoint, offset, spec.duration());
    }
    long all = (long) (Times.micros(info.duration().orElseThrow()) * (spec.loops() + 1.0));
    long rest = Math.max(0, all - (seekPoint - origin));
    return new InputClock(origin, seekPoint, offset, Math.min(rest, spec.limit()));
  }

  /** Returns the clock by which to seek for a piece, which may begin later than the wanted part. */
  InputClock seekingFor(@Nullable Span piece) {
    long point = piece == null ? seekPoint : Math.max(seekPoint, piece.start() - offset);
    return new InputClock(origin, point, offset, expectedLength);
  }

  /** Returns where the wanted part begins, on the job's clock. */
  public long start() {
    return seekPoint + offset;
  }
}
