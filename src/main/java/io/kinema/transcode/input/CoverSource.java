package io.kinema.transcode.input;

import static java.util.Objects.requireNonNull;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.OnePacket;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An image file as a source whose one stream is cover art. */
final class CoverSource {
  private CoverSource() {}

  static MediaSource open(InputSpec input) {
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
}
