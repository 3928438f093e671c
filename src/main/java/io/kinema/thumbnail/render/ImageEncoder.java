package io.kinema.thumbnail.render;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.encode.VideoFit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Encodes an RGB or RGBA frame as an image file. */
final class ImageEncoder {
  private ImageEncoder() {}

  static byte[] encode(
      NativeFrame frame, ImageCodec format, int quality, @Nullable Integer background) {
    if (format == ImageCodec.AVIF) {
      return AvifFile.of(frame, quality);
    }
    Codec codec = Codec.encoder(format.encoder);
    // Without "bitexact", a JPEG would name its encoder in a comment.
    Map<String, String> options =
        format == ImageCodec.JPEG
            ? Map.of("threads", "1", "flags", "+qscale+bitexact")
            : Map.of("threads", "1");
    EncoderSettings plain = EncoderSettings.DEFAULT.withOptions(options);
    EncoderSettings settings = plain.withQuality(quality).withBackground(background);
    List<NativePacket> packets = new ArrayList<>();
    try (NativeFrame fitted =
            new VideoFit(codec, settings, false).correction(frame.params()).apply(frame);
        StreamEncoder encoder =
            new StreamEncoder(settings.toSpec(codec, false), unused -> {}, packets::add)) {
      fitted.setTiming(0, 1, Rational.ONE);
      encoder.encode(fitted, Rational.ONE, true);
      encoder.finish();
      return packets.get(0).data();
    } finally {
      Closing.all(packets);
    }
  }
}
