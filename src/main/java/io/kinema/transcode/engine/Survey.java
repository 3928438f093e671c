package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.StreamEnd;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.edit.Span;
import io.kinema.transcode.plan.Goal;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.Stills;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.plan.TranscodeSpec;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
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
   * Returns where the picture and sound that a job takes from its first source really end on the
   * job's clock, or {@link Times#NONE} if that cannot be found out. Files that are cut short or
   * stitched together state another length, and recordings none.
   */
  public static long length(TranscodeSpec spec) {
    Job job = spec.toJob(progress -> {});
    SourceSpec source = spec.sources().get(0);
    MediaInfo info;
    boolean seeks;
    try (Timeline whole = Timeline.open(job, source)) {
      info = whole.info();
      PacketSource.Traits traits = whole.traits();
      if (source.isJoin()
          || whole.isLive()
          || traits.ownIo()
          || Stills.isStill(info)
          || ContainerTraits.of(info.format()).has(ContainerTrait.GENERATED)) {
        return Times.NONE;
      }
      seeks = traits.indexed() && traits.seekable();
    }
    List<StreamInfo> playing = playing(info);
    List<StreamInfo> taken = playing.size() > 1 ? taken(spec, playing) : playing;
    Optional<Long> stated = statedLength(info, taken);
    long from =
        seeks
            ? Math.max(0, stated.or(() -> info.duration().map(Times::micros)).orElse(0L) - TAIL)
            : 0;
    long enough =
        source.duration() == Times.NONE || source.loops() != 0
            ? Span.OPEN
            : Math.max(0, source.seek()) + source.duration() + TAIL;
    long found = lastEnd(job, source, taken, from, enough);
    long end = found == 0 && from > 0 ? lastEnd(job, source, taken, 0, enough) : found;
    return source.end(stated.filter(length -> Math.abs(end - length) <= TOLERANCE).orElse(end));
  }

  static List<StreamInfo> playing(MediaInfo info) {
    return info.streams().stream()
        .filter(
            stream ->
                (stream.type() == MediaType.VIDEO || stream.type() == MediaType.AUDIO)
                    && !stream.isCoverArt())
        .toList();
  }

  /** Returns the streams that reach an output, or all if none does. */
  private static List<StreamInfo> taken(TranscodeSpec spec, List<StreamInfo> playing) {
    // The choice of streams does not depend on the length, and every edit fits into this one.
    Job endless = spec.withLength(Span.OPEN / 1024).toJob(progress -> {});
    List<MediaInfo> inputs = inputs(endless);
    Predicate<StreamInfo> isTaken;
    if (spec.targets().get(0).goal() instanceof Goal.Ladder) {
      isTaken = stream -> isMainOrSound(inputs.get(0), stream);
    } else {
      JobPlan plan = endless.planner().plan(inputs, Set.of());
      isTaken =
          stream ->
              plan.graph() != null
                  || plan.outputs().stream()
                      .anyMatch(
                          output ->
                              output.uses(
                                      new StreamRef(0, inputs.get(0).streams().get(stream.index())))
                                  > 0);
    }
    List<StreamInfo> taken = playing.stream().filter(isTaken).toList();
    return taken.isEmpty() ? playing : taken;
  }

  /** Tells whether a join or a ladder, which have one picture, may take a stream. */
  static boolean isMainOrSound(MediaInfo info, StreamInfo stream) {
    return stream.type() == MediaType.AUDIO
        || info.best(MediaType.VIDEO).filter(main -> main.index() == stream.index()).isPresent();
  }

  /** Returns the microseconds for which a file says that some of its streams play. */
  static Optional<Long> statedLength(MediaInfo info, List<StreamInfo> some) {
    if (some.size() == playing(info).size()) {
      return info.duration().map(Times::micros);
    }
    List<Duration> ends =
        some.stream().flatMap(stream -> MediaSource.ownEnd(info, stream).stream()).toList();
    return ends.size() < some.size()
        ? Optional.empty()
        : ends.stream().max(Comparator.naturalOrder()).map(Times::micros);
  }

  private static long lastEnd(
      Job job, SourceSpec source, List<StreamInfo> streams, long from, long enough) {
    SourceSpec tail = SourceSpec.of(source.clips()).withReadRate(0).withSeek(from).withOffset(from);
    try (Timeline timeline = Timeline.open(job, tail)) {
      Map<Integer, StreamEnd> ends =
          streams.stream().collect(Collectors.toMap(StreamInfo::index, stream -> new StreamEnd()));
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
