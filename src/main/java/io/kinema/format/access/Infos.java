package io.kinema.format.access;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.media.Parameters;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Queries and builds the public descriptions of media. */
public final class Infos {
  private Infos() {}

  public static DecoderSpec decoding(StreamInfo stream) {
    return CodecAccess.decoding(stream.parameters());
  }

  public static Parameters parameters(StreamInfo stream) {
    return decoding(stream).stream();
  }

  /** Returns the streams of one type. Cover art counts as video. */
  public static List<StreamInfo> streams(MediaInfo info, MediaType type) {
    return info.streams().stream().filter(stream -> stream.type() == type).toList();
  }

  /** Returns the stated duration in microseconds, or {@code unknown} if there is none. */
  public static long micros(MediaInfo info, long unknown) {
    return info.duration().map(Times::micros).orElse(unknown);
  }

  /** Tells whether a stream is audio or video, and not cover art. */
  public static boolean isPlaying(StreamInfo stream) {
    return (stream.type() == MediaType.VIDEO || stream.type() == MediaType.AUDIO)
        && !stream.isCoverArt();
  }

  /** Tells whether a stream is video, and not cover art. */
  public static boolean isVideo(StreamInfo stream) {
    return stream.type() == MediaType.VIDEO && !stream.isCoverArt();
  }

  /** Tells whether the container of an input has a trait. */
  public static boolean has(MediaInfo info, ContainerTrait trait) {
    return ContainerTraits.of(info.format()).has(trait);
  }

  /** Describes a stream that Kinema makes itself, and that starts at zero. */
  public static StreamInfo stream(
      int index, DecoderSpec decoding, Optional<Duration> duration, OptionalLong frameCount) {
    return new StreamInfo(
        index,
        0,
        CodecAccess.wrap(decoding),
        Optional.of(Duration.ZERO),
        duration,
        frameCount,
        Map.of(),
        Set.of());
  }

  /** Describes a picture as the front cover, and the only stream of its input. */
  public static StreamInfo cover(DecoderSpec decoding) {
    return new StreamInfo(
        0,
        0,
        CodecAccess.wrap(decoding),
        Optional.empty(),
        Optional.empty(),
        OptionalLong.empty(),
        Map.of("comment", "Cover (front)"),
        Set.of(Disposition.ATTACHED_PIC));
  }

  /** Returns a stream's description with other codec parameters, tags and dispositions. */
  public static StreamInfo with(
      StreamInfo stream,
      Parameters parameters,
      Map<String, String> tags,
      Set<Disposition> dispositions) {
    return new StreamInfo(
        stream.index(),
        stream.id(),
        CodecAccess.wrap(decoding(stream).withStream(parameters)),
        stream.start(),
        stream.duration(),
        stream.frameCount(),
        tags,
        dispositions);
  }

  /** Describes media that Kinema makes itself, and that starts at zero. */
  public static MediaInfo media(
      String name,
      String format,
      Optional<Duration> duration,
      OptionalLong size,
      Map<String, String> tags,
      List<StreamInfo> streams) {
    return new MediaInfo(
        name,
        format,
        Duration.ZERO,
        duration,
        size,
        OptionalLong.empty(),
        tags,
        streams,
        List.of(),
        List.of(),
        Optional.empty());
  }
}
