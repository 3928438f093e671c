package io.kinema.transcode.plan;

import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.timing.Span;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One input of a job.
 *
 * @param clips several are joined end to end
 * @param parts what is used of each clip, or nothing if they are all whole
 * @param seek negative counts back from the end
 * @param seekIsTimestamp whether {@code seek} is a timestamp rather than a time from the start
 * @param loops repeats after the first time; -1 is for ever
 * @param readRate media seconds read per second; 0 is as fast as possible
 * @param burst how much is read at once before that rate applies
 * @param piece of all that is wanted, the only frames that this run makes; on the job's clock
 * @param bitstreamFilters for the packets as they are read, by stream specifier; the last that
 *     matches counts
 * @param asCover whether it is a JPEG or PNG file, to be taken as cover art
 * @param photosOnce whether a photo of a join is one long frame, rather than repeated
 * @param unturned whether a typed job leaves its pictures as they are stored
 */
@RecordBuilder
public record SourceSpec(
    List<InputSpec> clips,
    List<Span> parts,
    long seek,
    boolean accurateSeek,
    boolean seekIsTimestamp,
    long duration,
    long offset,
    int loops,
    double readRate,
    long burst,
    boolean unturned,
    boolean asCover,
    boolean photosOnce,
    @Nullable Span piece,
    Map<String, String> bitstreamFilters)
    implements SourceSpecBuilder.With {
  public static SourceSpec of(List<InputSpec> clips) {
    return SourceSpecBuilder.builder()
        .clips(clips)
        .parts(List.of())
        .seek(Times.NONE)
        .accurateSeek(true)
        .duration(Times.NONE)
        .readRate(clips.get(0).paced() ? 1 : 0)
        .bitstreamFilters(Map.of())
        .build();
  }

  public InputSpec first() {
    return clips.get(0);
  }

  public boolean isJoin() {
    return clips.size() > 1 || !parts.isEmpty();
  }

  /** Tells whether it is one clip that is neither looped, offset nor paced. */
  public boolean isPlain() {
    return !isJoin() && loops == 0 && offset == 0 && readRate == 0;
  }

  /** Returns the most that is read. */
  public long limit() {
    return duration == Times.NONE ? Long.MAX_VALUE : duration;
  }

  public Span part(int clip) {
    return parts.isEmpty() ? Span.ALL : parts.get(clip);
  }

  /**
   * Returns where the wanted part ends on the job's clock if the input has a length, which may be
   * {@link Times#NONE}.
   */
  public long end(long inputLength) {
    if (inputLength == Times.NONE || loops < 0) {
      return duration == Times.NONE ? Times.NONE : duration + offset;
    }
    long rest = Math.max(0, inputLength * (loops + 1L) - Math.max(0, seek));
    return Math.max(0, Math.min(rest, limit()) + offset);
  }

  /** Like {@link #end}, by the length that an input states. */
  public long statedLength(MediaInfo input) {
    return end(input.isDurationEstimated() ? Times.NONE : Infos.micros(input, Times.NONE));
  }

  /** Returns a source that reads only a window of this one's clock, and keeps that clock. */
  public SourceSpec narrowed(Span window) {
    long end = Math.min(limit(), window.end());
    SourceSpec late =
        window.start() == 0
            ? this
            : withSeek(Math.max(0, seek) + window.start()).withOffset(window.start());
    return late.withDuration(end >= Span.OPEN ? Times.NONE : Math.max(1, end - window.start()));
  }

  /**
   * Returns a source for a file that is timed like this one's input, and so is trimmed and moved
   * like it.
   */
  public SourceSpec companion(InputSpec file) {
    long skipped = Math.max(0, seek);
    return of(List.of(file))
        .withOffset(offset - skipped)
        .withDuration(duration == Times.NONE ? duration : skipped + duration);
  }

  /** Returns how much of an input lies before the wanted part. */
  public long skipped(MediaInfo input) {
    if (seek == Times.NONE) {
      return 0;
    }
    return seek < 0 ? Math.max(0, Infos.micros(input, 0) + seek) : seek;
  }
}
