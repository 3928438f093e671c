package io.kinema.transcode.production;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.StreamEnd;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.Playback;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.timing.Span;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Measures how long a clip really is, before its job runs. */
final class ClipLength {
  /** How much of a file's end is read, in microseconds. */
  private static final long TAIL = 5_000_000;

  /** How many microseconds its stated length may be from what is found there. */
  private static final long TOLERANCE = 250_000;

  private ClipLength() {}

  /**
   * Returns where the picture and sound that a job takes from its first source really end on the
   * job's clock, or {@link Times#NONE} if that cannot be found out. Files that are cut short or
   * stitched together state another length, and recordings none.
   */
  static long measure(TranscodeSpec spec, Goal goal) {
    Job job = spec.toJob();
    SourceSpec source = spec.source();
    MediaInfo info;
    boolean seeks;
    try (Timeline whole = Timeline.open(job, source)) {
      info = whole.info();
      PacketSource.Traits traits = whole.traits();
      if (source.isJoin()
          || whole.isLive()
          || traits.ownIo()
          || Playback.isStill(info)
          || Infos.has(info, ContainerTrait.GENERATED)) {
        return Times.NONE;
      }
      seeks = traits.indexed() && traits.seekable();
    }
    List<StreamInfo> playing = Playback.playing(info);
    List<StreamInfo> taken = playing.size() > 1 ? taken(spec, goal, playing) : playing;
    Optional<Long> stated = Playback.statedLength(info, taken);
    long from = seeks ? Math.max(0, stated.orElseGet(() -> Infos.micros(info, 0)) - TAIL) : 0;
    long enough =
        source.duration() == Times.NONE || source.loops() != 0
            ? Span.OPEN
            : Math.max(0, source.seek()) + source.duration() + TAIL;
    long found = lastEnd(job, source, taken, from, enough);
    long end = found == 0 && from > 0 ? lastEnd(job, source, taken, 0, enough) : found;
    return source.end(stated.filter(length -> Math.abs(end - length) <= TOLERANCE).orElse(end));
  }

  /** Returns the streams that reach an output, or all if none does. */
  private static List<StreamInfo> taken(TranscodeSpec spec, Goal goal, List<StreamInfo> playing) {
    // The choice of streams does not depend on the length, and every edit fits into this one.
    Job endless = spec.withLength(Span.OPEN / 1024).toJob();
    List<StreamInfo> taken =
        playing.stream().filter(goal.uses(endless, Timeline.describeAll(endless))).toList();
    return taken.isEmpty() ? playing : taken;
  }

  private static long lastEnd(
      Job job, SourceSpec source, List<StreamInfo> streams, long from, long enough) {
    SourceSpec tail = SourceSpec.of(source.clips()).withReadRate(0).withSeek(from).withOffset(from);
    try (Timeline timeline = Timeline.open(job, tail)) {
      Map<Integer, StreamEnd> ends = new HashMap<>();
      streams.forEach(stream -> ends.put(stream.index(), new StreamEnd()));
      timeline.begin(ends.keySet(), Set.of());
      long shown = 0;
      for (Item next; shown < enough && (next = timeline.next()) != null; ) {
        try (Item item = next) {
          NativePacket packet = item.packet();
          StreamEnd end = ends.get(packet.stream());
          if (end != null && !packet.isHidden()) {
            shown = packet.pts() == Times.NONE ? item.start() : packet.micros(packet.pts());
            end.add(shown, packet);
          }
        }
      }
      return ends.values().stream().mapToLong(StreamEnd::end).reduce(0, Math::max);
    }
  }
}
