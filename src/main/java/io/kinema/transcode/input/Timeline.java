package io.kinema.transcode.input;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.StreamEnd;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.source.Continuity;
import io.kinema.track.source.FilteredPackets;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.OnePacket;
import io.kinema.track.source.ShownSize;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.join.JoinedSource;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.SourceSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An input's packets on the job's clock, with times that keep rising across jumps, loops and
 * reconnections. For one thread; {@link #close} comes after it has ended.
 */
public final class Timeline implements AutoCloseable {
  /** Keeps the first decoding time after a reconnection later than the last one before it. */
  private static final long RECONNECTION_GAP = 100_000;

  public final InputClock clock;
  private final Job job;
  private final SourceSpec spec;
  private final List<Parameters> streams;
  private final MediaInfo info;
  private final Damage damage;
  private MediaSource input;
  private Continuity continuity;

  /** Null once the input has started over. */
  private @Nullable StartSeek start;

  private Set<Integer> selected = Set.of();
  private Set<Integer> copied = Set.of();
  private boolean onlySubtitles;
  private long offset;
  private long loops;

  /** The span of what was read since the input last started, which the next round must follow. */
  private long firstShown = Long.MAX_VALUE;

  private long lastEnd = Long.MIN_VALUE;
  private final Map<Integer, StreamEnd> ends = new HashMap<>();

  /** Opens each source of a job, lends them to {@code user}, and closes them. */
  public static <R> R withAll(Job job, Function<List<Timeline>, R> user) {
    Natives.load();
    List<Timeline> inputs =
        Closing.collect(all -> job.sources().forEach(source -> all.add(open(job, source))));
    try {
      return user.apply(inputs);
    } finally {
      Closing.all(inputs);
    }
  }

  /** Opens the sources of a job just to see what they hold. */
  public static List<MediaInfo> describeAll(Job job) {
    return withAll(job, Timeline::infos);
  }

  public static List<MediaInfo> infos(List<Timeline> inputs) {
    return inputs.stream().map(Timeline::info).toList();
  }

  public static Timeline open(Job job, SourceSpec source) {
    MediaSource opened = openSource(job, source);
    return Closing.onFailure(opened, () -> new Timeline(job, source, opened));
  }

  private static MediaSource openSource(Job job, SourceSpec source) {
    if (source.isJoin()) {
      return JoinedSource.open(source);
    }
    if (source.asCover()) {
      return openCover(source.first());
    }
    if (job.follows(Rule.WHOLE_PICTURES)) {
      return MediaSource.whole(source.first(), DemuxRequest.Depth.STREAMS, ShownSize.NONE);
    }
    DemuxRequest stored = new DemuxRequest(source.first(), DemuxRequest.Depth.STORED);
    return FilteredPackets.of(MediaSource.asStored(stored), source.bitstreamFilters());
  }

  /** Opens an image file as a source whose one stream is cover art. */
  private static MediaSource openCover(InputSpec input) {
    try (MediaSource image = MediaSource.asStored(input);
        NativePacket packet = image.packets().read()) {
      MediaInfo info = image.info();
      byte[] file = requireNonNull(packet).data();
      StreamInfo stream =
          Infos.cover(DecoderSpec.of(image.parameters().get(0).withCover(file), input));
      NativePacket picture = NativePacket.of(file);
      picture.setTiming(0, 0, 0, Times.MICROS);
      return new MediaSource(
          Infos.media(
              info.name(), info.format(), Optional.empty(), info.size(), Map.of(), List.of(stream)),
          new OnePacket(new Damage(false), picture));
    }
  }

  private Timeline(Job job, SourceSpec spec, MediaSource input) {
    this.job = job;
    this.spec = spec;
    this.input = input;
    info = input.info();
    damage = input.packets().damage();
    streams = input.parameters();
    continuity = new Continuity(streams, mendsJumps());
    clock = InputClock.of(job, spec, input);
    offset = clock.offset();
  }

  public MediaInfo info() {
    return info;
  }

  public Damage damage() {
    return damage;
  }

  public boolean isLive() {
    return traits().live() || spec.first().lowLatency();
  }

  /**
   * Returns when the key frame is shown that a seek to a time leads to, or {@link Times#NONE}. Only
   * for a timeline that is not read.
   */
  public long keyFrameBefore(int stream, long time) {
    input.packets().select(Set.of(stream));
    long ticks = Times.ticks(time - offset, streams.get(stream).timeBase());
    try (NativePacket key = input.packets().seek(stream, ticks) ? input.packets().read() : null) {
      return key == null || !key.isKey() || key.pts() == Times.NONE
          ? Times.NONE
          : key.micros(key.pts() + Times.ticks(offset, key.timeBase()));
    }
  }

  public MediaSource source() {
    return input;
  }

  public PacketSource.Traits traits() {
    return input.packets().traits();
  }

  private boolean mendsJumps() {
    return traits().discontinuous() && !job.keepTimestamps();
  }

  public void begin(Set<Integer> used, Set<Integer> copiedStreams) {
    selected = used;
    copied = copiedStreams;
    onlySubtitles =
        used.stream().allMatch(stream -> streams.get(stream).type() == MediaType.SUBTITLE);
    input.packets().select(used);
    if (!job.follows(Rule.PLAYER_CLOCK) && mendsJumps()) {
      // In a broadcast, time starts with the first stream that is used.
      long firstUsed =
          used.stream()
              .flatMap(stream -> info.streams().get(stream).start().stream())
              .mapToLong(time -> Times.micros(time.plus(info.startTime())))
              .min()
              .orElse(clock.seekPoint());
      offset = spec.offset() - Math.max(clock.seekPoint(), firstUsed);
    }
    start = new StartSeek(input, clock.seekingFor(spec.piece()), used);
    long skipped = clock.seekingFor(spec.piece()).seekPoint() - clock.origin();
    if (spec.seek() != Times.NONE && !job.follows(Rule.VERIFY_SEEKS)) {
      start.trusting();
    } else if (skipped != 0) {
      boolean pastEnd = skipped >= Infos.micros(info, Long.MAX_VALUE);
      if (pastEnd && !copied.isEmpty() && traits().indexed() && spec.loops() == 0) {
        throw new InvalidMediaException(
            "Cannot copy from " + info.name() + ": it ends before the start time");
      }
      start.verified(!copied.isEmpty() || spec.piece() != null);
    }
  }

  /** Returns the next packet, a {@code RESTART}, or null at the end. */
  public @Nullable Item next() {
    NativePacket packet;
    try {
      packet = start != null ? start.read() : input.packets().read();
    } catch (MediaIOException | MediaTimeoutException lost) {
      if (!reconnect(lost.getMessage())) {
        throw lost;
      }
      return Item.signal(Item.Kind.RESTART);
    }
    if (packet == null) {
      return loop() || reconnect("the source ended") ? Item.signal(Item.Kind.RESTART) : null;
    }
    boolean hiddenAgain = !copied.isEmpty() && loops > 0 && packet.isHidden();
    if (hiddenAgain && streams.get(packet.stream()).type() == MediaType.AUDIO) {
      // In the middle of a file, nothing would hide the encoder's delay.
      packet.close();
      return next();
    }
    long time = continuity.correct(packet);
    measure(packet, time);
    packet.shift(Times.ticks(offset, packet.timeBase()));
    return Item.of(packet, time + offset);
  }

  private void measure(NativePacket packet, long time) {
    StreamInfo stream = info.streams().get(packet.stream());

    boolean copies = !copied.isEmpty();
    long length = packet.micros(packet.duration());
    if (Infos.isPlaying(stream) && (copies || !packet.isHidden())) {
      long shown = packet.pts() == Times.NONE ? time : packet.micros(packet.pts());
      // What lies before the origin takes time only where it is copied, and so not cut off.
      boolean keepsLeadIn = copies && (Infos.isVideo(stream) || !job.follows(Rule.PLAYER_CLOCK));
      firstShown = Math.min(firstShown, keepsLeadIn ? shown : Math.max(shown, clock.origin()));
      lastEnd = Math.max(lastEnd, shown + Math.max(1, length));
      if (job.follows(Rule.PLAYER_CLOCK)) {
        ends.computeIfAbsent(packet.stream(), index -> new StreamEnd()).add(shown, packet);
      }
    }
    if (onlySubtitles) {
      long statedEnd = clock.origin() + Infos.micros(info, 1);
      lastEnd = Math.max(lastEnd, Math.max(time + length, statedEnd));
    }
  }

  private boolean loop() {
    if (loops == spec.loops() || lastEnd == Long.MIN_VALUE) {
      return false;
    }
    if (!input.packets().rewind()) {
      throw Errors.forwardsOnly("loop " + info.name());
    }
    loops++;
    lastEnd = ends.values().stream().mapToLong(StreamEnd::end).reduce(lastEnd, Math::max);
    startOver(Math.min(firstShown, clock.origin()));
    return true;
  }

  private boolean reconnect(@Nullable String why) {
    InputSpec source = spec.first();
    if (source.reconnectFor().isZero() || !isLive() || !source.isRepeatable()) {
      return false;
    }
    input.close();
    MediaSource again = Reconnection.open(source, info);
    if (again == null) {
      return false;
    }
    input = again;
    Reconnection.requireAlike(info, again.info(), copied);
    input.packets().select(selected);
    damage.note(Loss.Reason.DAMAGE, "Reconnected to " + info.name() + " after: " + why);
    lastEnd = (lastEnd == Long.MIN_VALUE ? clock.origin() : lastEnd) + RECONNECTION_GAP;
    startOver(Times.micros(input.info().startTime()));
    return true;
  }

  private void startOver(long newStart) {
    Closing.all(start);
    start = null;
    offset += lastEnd - newStart;
    ends.clear();
    lastEnd = Long.MIN_VALUE;
    continuity = new Continuity(streams, mendsJumps());
  }

  @Override
  public void close() {
    Closing.all(start, input);
  }
}
