package io.kinema.transcode.engine;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Continuity;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An input's packets on the job's clock: from the seek point on, offset, looped and reconnected,
 * with times that keep rising. For one thread; {@link #close} comes after it has ended.
 */
final class Timeline implements AutoCloseable {
  /** Lets audio decoders settle before the first sample that is kept. */
  private static final long PRE_ROLL = 500_000;

  /** What the ffmpeg program allows for frames that are stored before they are shown. */
  private static final long REORDERING = 3_000_000 / 23;

  private static final long LONGEST_CUE = 30_000_000;

  private final Job job;
  private final SourceSpec plan;
  private final Deque<NativePacket> ahead = new ArrayDeque<>();
  private final Deque<NativePacket> standingCues = new ArrayDeque<>();
  private final List<Parameters> streams;
  private final MediaInfo info;
  private final Damage damage;
  private MediaSource input;
  private Continuity continuity;
  private Set<Integer> selected = Set.of();
  private Set<Integer> copied = Set.of();
  private boolean copies;
  private boolean onlySparse;
  private final long origin;
  private final long seekPoint;
  private long offset;
  private int loopsLeft;
  private long firstShown = Long.MAX_VALUE;
  private long lastEnd = Long.MIN_VALUE;
  private boolean sawPacket;
  private boolean looped;
  private boolean collectedCues;

  Timeline(Job job, SourceSpec plan, MediaSource input) {
    this.job = job;
    this.plan = plan;
    this.input = input;
    info = input.info();
    damage = input.packets().damage();
    streams = input.parameters();
    continuity =
        new Continuity(streams, input.packets().traits().discontinuous() && !job.keepTimestamps());
    loopsLeft = plan.loops();
    origin =
        job.rules().playerClock() ? Times.micros(info.startTime()) : input.packets().startMicros();
    if (plan.seek() != Times.NONE && plan.seek() < 0 && info.duration().isEmpty()) {
      throw new UnsupportedMediaException(
          "Cannot seek from the end of " + info.name() + ": its length is not known");
    }
    long skipped = plan.skipped(info);
    seekPoint = plan.seekIsTimestamp() && plan.seek() >= 0 ? skipped : origin + skipped;
    offset = plan.offset() - (!job.keepTimestamps() ? seekPoint : job.startAtZero() ? origin : 0);
  }

  MediaInfo info() {
    return info;
  }

  Damage damage() {
    return damage;
  }

  boolean isLive() {
    return input.packets().traits().live() || plan.first().lowLatency();
  }

  /** Returns where the wanted part begins, on the job's clock. */
  long start() {
    return job.keepTimestamps()
        ? seekPoint + plan.offset() - (job.startAtZero() ? origin : 0)
        : plan.offset();
  }

  /** Returns how much will be read, or {@link Times#NONE}. */
  long expectedLength() {
    long once = info.duration().map(Times::micros).orElse(Times.NONE);
    long whole =
        once == Times.NONE || plan.loops() < 0
            ? Times.NONE
            : Math.max(0, (long) (once * (plan.loops() + 1.0)) - (seekPoint - origin));
    return whole == Times.NONE
        ? plan.duration()
        : plan.duration() == Times.NONE ? whole : Math.min(whole, plan.duration());
  }

  void begin(Set<Integer> used, Set<Integer> copiedStreams) {
    copied = copiedStreams;
    boolean anyCopied = !copied.isEmpty();
    selected = used;
    copies = anyCopied;
    onlySparse = used.stream().allMatch(stream -> streams.get(stream).type() == MediaType.SUBTITLE);
    input.packets().select(used);
    if (!job.rules().playerClock()
        && input.packets().traits().discontinuous()
        && !job.keepTimestamps()) {
      // In a broadcast, time starts with the first stream that is used.
      long firstUsed =
          used.stream()
              .flatMap(stream -> info.streams().get(stream).start().stream())
              .mapToLong(start -> Times.micros(start.plus(info.startTime())))
              .min()
              .orElse(seekPoint);
      offset = plan.offset() - Math.max(seekPoint, firstUsed);
    }
    if (plan.seek() == Times.NONE || (seekPoint == origin && job.rules().verifiesSeeks())) {
      return;
    }
    if (!job.rules().verifiesSeeks()) {
      boolean reorders =
          !input.has(ContainerTrait.SEEKS_BY_PTS)
              && streams.stream().anyMatch(stream -> stream.reorderDepth() > 0);
      input.packets().seek(-1, seekPoint - (reorders ? REORDERING : 0));
      return;
    }
    if (anyCopied
        && input.packets().traits().indexed()
        && plan.loops() == 0
        && info.duration()
            .filter(length -> seekPoint - origin >= Times.micros(length))
            .isPresent()) {
      throw new InvalidMediaException(
          "Cannot copy from " + info.name() + ": it ends before the start time");
    }
    collectStandingCues();
    for (long back = anyCopied ? 0 : PRE_ROLL;
        !landsBy(seekPoint - back);
        back = back * 4 + 1_000_000) {
      Closing.all(ahead);
      ahead.clear();
    }
  }

  /** Matroska stores a cue where it starts, so a seek would pass one that is still on screen. */
  private void collectStandingCues() {
    boolean wanted =
        input.has(ContainerTrait.INTERLEAVED_CUES)
            && selected.stream()
                .anyMatch(stream -> streams.get(stream).type() == MediaType.SUBTITLE);
    if (!wanted || !input.packets().traits().seekable()) {
      return;
    }
    sawPacket = true;
    collectedCues = true;
    if (seekPoint - LONGEST_CUE > origin) {
      input.packets().seek(-1, seekPoint - LONGEST_CUE);
    }
    for (NativePacket next; (next = input.packets().read()) != null; ) {
      try (NativePacket packet = next) {
        if (Times.rescale(packet.shown(), packet.timeBase(), Times.MICROS) > seekPoint + PRE_ROLL) {
          return;
        }
        if (isStandingCue(packet)) {
          standingCues.add(packet.retain());
        }
      }
    }
  }

  private boolean isStandingCue(NativePacket packet) {
    return streams.get(packet.stream()).type() == MediaType.SUBTITLE
        && packet.shown() != Times.NONE
        && Times.rescale(packet.shown(), packet.timeBase(), Times.MICROS) < seekPoint
        && Times.rescale(packet.shown() + packet.duration(), packet.timeBase(), Times.MICROS)
            > seekPoint;
  }

  private @Nullable NativePacket read() {
    NativePacket packet = standingCues.poll();
    while (packet == null) {
      packet = ahead.isEmpty() ? input.packets().read() : ahead.remove();
      if (packet == null || !collectedCues || looped || !isStandingCue(packet)) {
        break;
      }
      packet.close();
      packet = null;
    }
    return packet;
  }

  /**
   * Seeks, and tells whether each video stream then has a key frame in time: demuxers may
   * overshoot.
   */
  private boolean landsBy(long aim) {
    if (aim <= origin || !input.packets().seek(-1, aim)) {
      if (sawPacket) {
        input.packets().rewind();
      }
      return true;
    }
    sawPacket = true;
    Set<Integer> unseen =
        selected.stream()
            .filter(
                stream ->
                    streams.get(stream).type() == MediaType.VIDEO
                        && !info.streams().get(stream).isCoverArt())
            .collect(Collectors.toCollection(HashSet::new));
    for (NativePacket packet; !unseen.isEmpty() && ahead.size() < 2000; ) {
      packet = input.packets().read();
      if (packet == null) {
        return false;
      }
      ahead.add(packet);
      if (unseen.contains(packet.stream())
          && Times.rescale(
                  packet.isKey() ? packet.shown() : packet.order(), packet.timeBase(), Times.MICROS)
              > seekPoint) {
        return false;
      }
      if (packet.isKey()) {
        unseen.remove(packet.stream());
      }
    }
    return true;
  }

  /** Returns the next packet, a {@code RESTART}, or null at the end. */
  @Nullable Item next() {
    NativePacket packet;
    try {
      packet = read();
    } catch (MediaIOException | MediaTimeoutException lost) {
      if (!reconnect(lost.getMessage())) {
        throw lost;
      }
      return Item.signal(Item.Kind.RESTART);
    }
    if (packet == null) {
      return loop() || reconnect("the source ended") ? Item.signal(Item.Kind.RESTART) : null;
    }
    if (copies
        && looped
        && packet.isHidden()
        && streams.get(packet.stream()).type() == MediaType.AUDIO) {
      // In the middle of a file, nothing would hide the encoder's delay.
      packet.close();
      return next();
    }
    sawPacket = true;
    long time = continuity.correct(packet);
    MediaType type = streams.get(packet.stream()).type();
    if ((type == MediaType.VIDEO || type == MediaType.AUDIO)
        && !info.streams().get(packet.stream()).isCoverArt()
        && (copies || !packet.isHidden())) {
      long shown =
          packet.pts() == Times.NONE
              ? time
              : Times.rescale(packet.pts(), packet.timeBase(), Times.MICROS);
      firstShown =
          Math.min(
              firstShown,
              copies && (!job.rules().playerClock() || type == MediaType.VIDEO)
                  ? shown
                  : Math.max(shown, origin));
      lastEnd =
          Math.max(
              lastEnd,
              shown
                  + Math.max(1, Times.rescale(packet.duration(), packet.timeBase(), Times.MICROS)));
    }
    if (onlySparse) {
      long cueEnd = time + Times.rescale(packet.duration(), packet.timeBase(), Times.MICROS);
      lastEnd =
          Math.max(
              lastEnd, Math.max(cueEnd, origin + info.duration().map(Times::micros).orElse(1L)));
    }
    packet.shift(Times.rescale(offset, Times.MICROS, packet.timeBase()));
    return Item.of(packet, time + offset);
  }

  private boolean loop() {
    if (loopsLeft == 0 || lastEnd == Long.MIN_VALUE) {
      return false;
    }
    if (!input.packets().rewind()) {
      throw new UnsupportedMediaException(
          "Cannot loop "
              + info.name()
              + ": it reads forwards only; a stream needs Input.spooled(), and a URL a server that takes ranges");
    }
    looped = true;
    loopsLeft -= loopsLeft > 0 ? 1 : 0;
    startOver(Math.min(firstShown, origin));
    return true;
  }

  private boolean reconnect(@Nullable String why) {
    InputSpec spec = plan.first();
    if (spec.reconnectFor().isZero() || !isLive() || !spec.isRepeatable()) {
      return false;
    }
    input.close();
    MediaSource again = Reconnection.open(spec, info);
    if (again == null) {
      return false;
    }
    input = again;
    Reconnection.requireAlike(info, again.info(), copied);
    input.packets().select(selected);
    damage.note("Reconnected to " + info.name() + " after: " + why);
    // The margin keeps the first decoding time of the new packets after the last of the old.
    lastEnd = (lastEnd == Long.MIN_VALUE ? origin : lastEnd) + 100_000;
    startOver(Times.micros(input.info().startTime()));
    return true;
  }

  private void startOver(long newStart) {
    offset += lastEnd - newStart;
    lastEnd = Long.MIN_VALUE;
    continuity =
        new Continuity(streams, input.packets().traits().discontinuous() && !job.keepTimestamps());
  }

  @Override
  public void close() {
    Closing.all(standingCues);
    Closing.all(ahead);
    input.close();
  }
}
