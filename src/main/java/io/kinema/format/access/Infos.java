package io.kinema.format.access;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Disposition;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.Parameters;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Converts between the public descriptions of media and the specs that decoders are opened with.
 */
public final class Infos {
  private Infos() {}

  public static DecoderSpec decoding(StreamInfo stream) {
    return CodecAccess.decoding(stream.parameters());
  }

  public static Parameters parameters(StreamInfo stream) {
    return decoding(stream).stream();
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
