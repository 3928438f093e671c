package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Disposition;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.OnePacket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** An image file as a source whose one stream is cover art. */
final class CoverSource {
  private CoverSource() {}

  static MediaSource open(InputSpec input) {
    try (MediaSource image = MediaSource.asStored(input);
        NativePacket packet = image.packets().read()) {
      MediaInfo info = image.info();
      byte[] file = requireNonNull(packet).data();
      CodecParameters cover =
          CodecAccess.wrap(DecoderSpec.of(image.parameters().get(0).withCover(file), input));
      StreamInfo stream =
          new StreamInfo(
              0,
              0,
              cover,
              Optional.empty(),
              Optional.empty(),
              OptionalLong.empty(),
              Map.of("comment", "Cover (front)"),
              Set.of(Disposition.ATTACHED_PIC));
      NativePacket picture = NativePacket.of(file);
      picture.setTiming(0, 0, 0, Times.MICROS);
      return new MediaSource(
          new MediaInfo(
              info.name(),
              info.format(),
              Duration.ZERO,
              Optional.empty(),
              info.size(),
              OptionalLong.empty(),
              Map.of(),
              List.of(stream),
              List.of(),
              List.of(),
              Optional.empty()),
          new OnePacket(new Damage(false), picture));
    }
  }
}
