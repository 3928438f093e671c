package io.kinema.track.source;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.DescribedSource;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.probe.Dump;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** An open input: what it holds, and its packets. Closing it closes them. */
public record MediaSource(MediaInfo info, PacketSource packets) implements AutoCloseable {

  /** Opens an input with its streams as they are stored. */
  public static MediaSource asStored(InputSpec input) {
    return asStored(new DemuxRequest(input, DemuxRequest.Depth.STREAMS));
  }

  public static MediaSource asStored(DemuxRequest request) {
    DescribedSource source = DescribedSource.open(request);
    return new MediaSource(source.info(), source);
  }

  /** Opens an input, for its main picture, which is one stream even if it is stored in pieces. */
  public static MediaSource whole(InputSpec input, DemuxRequest.Depth depth, ShownSize wanted) {
    MediaSource stored = asStored(new DemuxRequest(input, depth));
    return Closing.onFailure(
        stored, () -> Assembly.of(stored, input, wanted).orElseGet(() -> stored.skimmed(input)));
  }

  private MediaSource skimmed(InputSpec input) {
    Optional<StreamInfo> video = input.skims() ? info.best(MediaType.VIDEO) : Optional.empty();
    return video.isPresent() ? Skimming.of(this, video.get()) : this;
  }

  /**
   * Has FFmpeg log this input and its streams, as its programs do. Up to a count of channels, sound
   * without a layout gets the usual one.
   */
  public void dump(int index, String name, int mostGuessedChannels) {
    Dump.input(packets, info.format(), parameters(), index, name, mostGuessedChannels);
  }

  public String name() {
    return info.name();
  }

  public Damage damage() {
    return packets.damage();
  }

  public boolean has(ContainerTrait trait) {
    return Infos.has(info, trait);
  }

  public List<Parameters> parameters() {
    return info.streams().stream().map(Infos::parameters).toList();
  }

  /**
   * Returns the stream that a specifier picks, or without one the best; an error says what is
   * missing.
   */
  public StreamInfo pick(MediaType type, @Nullable String specifier) {
    boolean unread =
        type == MediaType.VIDEO && has(ContainerTrait.ATTACHMENTS) && !packets.traits().seekable();
    return pick(
        info, type, specifier, unread ? "; cover art at its end needs Input.spooled()" : "");
  }

  /** {@code remedy} ends the error's message. */
  public static StreamInfo pick(
      MediaInfo info, MediaType type, @Nullable String specifier, String remedy) {
    Optional<StreamInfo> found =
        specifier != null
            ? info.select(specifier).stream().filter(stream -> stream.type() == type).findFirst()
            : info.best(type)
                .or(() -> type == MediaType.VIDEO ? info.coverArt() : Optional.empty());
    if (found.isPresent()) {
      return found.get();
    }
    String what =
        switch (type) {
          case VIDEO -> "picture";
          case AUDIO -> "sound";
          default -> "subtitles";
        };
    String where = specifier == null ? "" : " in a stream '" + specifier + "'";
    List<String> kinds =
        info.streams().stream().map(stream -> stream.type().toString()).distinct().toList();
    String held = kinds.isEmpty() ? "" : "; it holds " + String.join(" and ", kinds);
    throw new InvalidMediaException(
        "Cannot read " + info.name() + ": it has no " + what + where + held + remedy);
  }

  /**
   * Returns when a stream ends, as a player counts: by its own length if the file states one, or
   * else by the file's.
   */
  public Optional<Duration> end(StreamInfo stream) {
    return ownEnd(info, stream).or(info::duration);
  }

  /** Returns the number of frames that the header of a video stream states or implies. */
  public OptionalLong estimatedFrameCount(StreamInfo stream) {
    Rational rate = Infos.parameters(stream).frameRate();
    if (stream.frameCount().isPresent() || !Times.isKnown(rate)) {
      return stream.frameCount();
    }
    return stream
        .duration()
        .or(() -> end(stream).map(end -> end.minus(stream.start().orElse(Duration.ZERO))))
        .map(length -> OptionalLong.of(Times.ticks(length, rate.inverse())))
        .orElse(OptionalLong.empty());
  }

  /** Like {@link #end}, but empty unless the file states the stream's own length. */
  public static Optional<Duration> ownEnd(MediaInfo info, StreamInfo stream) {
    Duration start = stream.start().orElse(Duration.ZERO);
    return stream.duration().map(start::plus).or(() -> taggedEnd(info, stream));
  }

  /** Matroska has a stream's length only as a tag, in which FFmpeg writes the last timestamp. */
  private static Optional<Duration> taggedEnd(MediaInfo info, StreamInfo stream) {
    Duration start = stream.start().orElse(Duration.ZERO);
    String clock = stream.tag("DURATION").orElse("");
    if (!Infos.has(info, ContainerTrait.LENGTH_IN_TAGS)
        || !clock.matches("\\d{1,5}:\\d\\d:\\d\\d\\.\\d{1,9}")) {
      return Optional.empty();
    }
    Duration tagged = Duration.parse("PT" + clock.replaceFirst(":", "H").replace(':', 'M') + "S");
    boolean byFfmpeg = info.tag("encoder").orElse("").startsWith("Lavf");
    Duration end = byFfmpeg ? tagged.minus(info.startTime()) : tagged.plus(start);
    boolean withinFile = info.duration().filter(whole -> end.compareTo(whole) <= 0).isPresent();
    return withinFile && end.compareTo(start) > 0 ? Optional.of(end) : Optional.empty();
  }

  @Override
  public void close() {
    packets.close();
  }
}
