package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.edit.Span;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.Stills;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Looks at a job's inputs before it runs. */
public final class Survey {
  /**
   * In microseconds: how much of a file's end is read, and how far its stated length may be from
   * what is found there.
   */
  private static final long TAIL = 5_000_000;

  private static final long TOLERANCE = 250_000;

  private Survey() {}

  public static List<MediaInfo> inputs(Job job) {
    List<Timeline> opened = Run.open(job);
    Closing.all(opened);
    return opened.stream().map(Timeline::info).toList();
  }

  /**
   * Returns where a source's picture and sound really end on the job's clock, or {@link Times#NONE}
   * if that cannot be found out. Files that are cut short or stitched together state another
   * length, and recordings none.
   */
  public static long length(Job job, SourceSpec source) {
    long stated;
    long from;
    try (Timeline whole = Timeline.open(job, source)) {
      MediaInfo info = whole.info();
      PacketSource.Traits traits = whole.traits();
      if (source.isJoin()
          || whole.isLive()
          || traits.ownIo()
          || Stills.isStill(info)
          || ContainerTraits.of(info.format()).has(ContainerTrait.GENERATED)) {
        return Times.NONE;
      }
      stated = info.duration().map(Times::micros).orElse(0L);
      from = traits.indexed() && traits.seekable() ? Math.max(0, stated - TAIL) : 0;
    }
    long enough =
        source.duration() == Times.NONE || source.loops() != 0
            ? Span.OPEN
            : Math.max(0, source.seek()) + source.duration() + TAIL;
    long found =
        lastEnd(
            job,
            SourceSpec.of(source.clips()).withReadRate(0).withSeek(from).withOffset(from),
            enough);
    return source.end(Math.abs(found - stated) <= TOLERANCE ? stated : found);
  }

  private static long lastEnd(Job job, SourceSpec tail, long enough) {
    try (Timeline timeline = Timeline.open(job, tail)) {
      timeline.begin(
          timeline.info().streams().stream()
              .filter(
                  stream ->
                      (stream.type() == MediaType.VIDEO || stream.type() == MediaType.AUDIO)
                          && !stream.isCoverArt())
              .map(StreamInfo::index)
              .collect(Collectors.toSet()),
          Set.of());
      long end = 0;
      for (Item next; end < enough && (next = timeline.next()) != null; ) {
        try (Item item = next) {
          NativePacket packet = item.packet();
          long shown = packet.pts() == Times.NONE ? item.start() : packet.micros(packet.pts());
          end = packet.isHidden() ? end : Math.max(end, shown + item.end() - item.start());
        }
      }
      return end;
    }
  }
}
