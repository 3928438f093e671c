package io.kinema.track.video;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads one video stream, for one thread. Frames that it returns are the caller's, with a player's
 * times.
 */
public final class VideoTrack implements AutoCloseable {
  public final StreamInfo stream;
  public final MediaSource input;
  private final Rational timeBase;
  private final long origin;
  private final VideoPackets packets;
  private final VideoDecoding decoding;
  private final VideoCursor cursor;
  private final VideoSeeker seeker;
  private final KeyFrameSeeker keyFrames;
  private final VideoScan scan;
  private final FrameTimes times;

  /** The time of the frame that was last handed out, which {@link #next} follows. */
  private long position = Times.NONE;

  private boolean repeatCurrent;
  private long seeks;

  /**
   * Takes over an input, and closes it if it has no such stream.
   *
   * @param specifier null takes the main video, or else the cover art
   */
  public static VideoTrack of(MediaSource input, @Nullable String specifier, ShownSize wanted) {
    return Closing.onFailure(
        input, () -> new VideoTrack(input, input.pick(MediaType.VIDEO, specifier), wanted));
  }

  /** Opens the main video, or else the cover art, as quickly as possible. */
  public static VideoTrack open(InputSpec input, ShownSize wanted) {
    return of(MediaSource.whole(input, DemuxRequest.Depth.TIMES, wanted), null, wanted);
  }

  private VideoTrack(MediaSource input, StreamInfo stream, ShownSize wanted) {
    this.input = input;
    this.stream = stream;
    timeBase = stream.parameters().timeBase();
    origin = stream.isCoverArt() ? 0 : Times.ticks(input.info().startTime(), timeBase);
    packets = new VideoPackets(input, stream.index());
    decoding = new VideoDecoding(input, stream, wanted);
    cursor = new VideoCursor(packets, decoding);
    SeekTraits traits = SeekTraits.of(input, packets, origin, timeBase);
    seeker = new VideoSeeker(packets, cursor, traits);
    keyFrames = new KeyFrameSeeker(packets, cursor, traits, seeker);
    scan = new VideoScan(packets, cursor, traits);
    times = new FrameTimes(packets, cursor, seeker);
  }

  public Optional<NativeFrame> next() {
    NativeFrame current = cursor.current();
    if (cursor.needsRestart()
        || (current == null ? position != Times.NONE : current.pts() != position)) {
      if (position == Times.NONE) {
        cursor.rewind();
      } else {
        current = seeker.frameAt(position);
      }
    }
    if (repeatCurrent) {
      return Optional.ofNullable(current).map(this::publish);
    }
    boolean coverWasRead = stream.isCoverArt() && position != Times.NONE;
    return Optional.ofNullable(coverWasRead ? null : cursor.take()).map(this::publish);
  }

  /**
   * Returns the next frame, unless it is outside a span of time. The first one after a seek is
   * outside if the video ends before the span starts.
   */
  public Optional<NativeFrame> nextBetween(Duration start, Duration end, boolean isFirst) {
    try (NativeFrame frame = next().orElse(null)) {
      if (frame == null) {
        return Optional.empty();
      }
      Duration time = Times.optional(frame.pts(), frame.timeBase()).orElse(Duration.ZERO);
      Duration length = Times.duration(frame.duration(), frame.timeBase());
      boolean over =
          isFirst && !length.isZero() && start.compareTo(time.plus(length)) >= 0 && isAtEnd();
      boolean inside = time.compareTo(end) < 0 && !start.equals(end) && !over;
      return inside ? Optional.of(frame.retain()) : Optional.empty();
    }
  }

  public boolean isAtEnd() {
    return cursor.peek() == null;
  }

  /** Rewinds, unless the last call was a seek. */
  public void beginLoop() {
    if (!repeatCurrent) {
      cursor.rewind();
      position = Times.NONE;
    }
  }

  /** Returns how often {@link #seek} was called. */
  public long seeks() {
    return seeks;
  }

  public void seek(Duration time) {
    seeks++;
    position = locate(time).pts();
    repeatCurrent = true;
  }

  public NativeFrame frameAt(Duration time) {
    return publish(locate(time));
  }

  public NativeFrame keyFrameAt(Duration time) {
    try (NativeFrame key =
        stream.isCoverArt() ? locate(time).retain() : keyFrames.keyFrameAt(tick(time))) {
      return publish(key);
    }
  }

  /** Lets a distant input fetch the key frame for a time while others are decoded. */
  public void expect(Duration time) {
    input.packets().expectKeyFrame(stream.index(), tick(time));
  }

  private NativeFrame locate(Duration time) {
    long target = tick(time);
    if (!stream.isCoverArt()) {
      return seeker.frameAt(target);
    }
    NativeFrame cover = cursor.current() != null ? cursor.current() : cursor.take();
    if (cover == null) {
      throw packets.nothingDecodable();
    }
    return cover;
  }

  private long tick(Duration time) {
    long ticks = Times.tickAt(Times.requireNotNegative(time, "A time"), timeBase);
    return origin + Math.min(Long.MAX_VALUE / 4, ticks);
  }

  public Optional<NativeFrame> frame(int index) {
    if (index < 0) {
      throw new IndexOutOfBoundsException("A frame's index must not be negative: " + index);
    }
    return Optional.ofNullable(times.frame(index)).map(this::publish);
  }

  public List<Duration> keyFrameTimes() {
    return stream.isCoverArt()
        ? List.of(Duration.ZERO)
        : scan.keyFrameTimes().mapToObj(time -> Times.duration(time - origin, timeBase)).toList();
  }

  public int frameCount() {
    return times.count();
  }

  public Duration duration() {
    PacketSource.Traits traits = input.packets().traits();
    Optional<Duration> stated = input.end(stream);
    // Such formats only estimate their length, from the bit rate or from the last timestamp.
    boolean estimated =
        (traits.discontinuous() || traits.untimed()) && !traits.ownIo() && traits.seekable();
    if (stream.isCoverArt() || (stated.isPresent() && !estimated)) {
      return stated.orElse(Duration.ZERO);
    }
    if (!traits.seekable() || input.has(ContainerTrait.GENERATED)) {
      throw new UnsupportedMediaException(
          "Cannot tell how long %s is before it has ended; a stream needs Input.spooled(), and a URL a server that takes ranges"
              .formatted(input.name()));
    }
    return Times.duration(Math.max(0, scan.scanToEnd() - origin), timeBase);
  }

  /**
   * Like {@link #duration}, but checked: a file that is cut short, or whose sound goes on, states
   * more than its pictures fill.
   */
  public Duration picturesEnd() {
    Duration stated = duration();
    if (stream.isCoverArt() || !packets.isSeekable() || stated.isZero()) {
      return stated;
    }
    Duration found = Times.duration(Math.max(0, scan.lastEnd(tick(stated)) - origin), timeBase);
    // The last frame's length is often missing or rounded.
    double slack = Math.min(1, 0.05 * Times.seconds(stated));
    return found.isZero() || Math.abs(Times.seconds(stated.minus(found))) < slack ? stated : found;
  }

  /** Returns when the first picture is shown. */
  public Duration picturesStart() {
    return stream.start().filter(start -> !start.isNegative()).orElse(Duration.ZERO);
  }

  private NativeFrame publish(NativeFrame frame) {
    position = frame.pts();
    repeatCurrent = false;
    return frame.with(copy -> copy.setPts(position - origin));
  }

  @Override
  public void close() {
    Closing.all(cursor, decoding, packets, input);
  }
}
