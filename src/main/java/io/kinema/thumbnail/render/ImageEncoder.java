package io.kinema.thumbnail.render;

import io.kinema.codec.Codec;
import io.kinema.core.ImageFormat;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.encode.EncoderPlan;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.encode.VideoFit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Encodes an RGB or RGBA frame as an image file. */
public final class ImageEncoder {
  private ImageEncoder() {}

  static byte[] encode(
      NativeFrame frame, ImageFormat format, int quality, @Nullable Integer background) {
    Codec codec =
        Codec.encoder(
            switch (format) {
              case JPEG -> "mjpeg";
              case PNG -> "png";
              case WEBP -> "libwebp";
            });
    // Without "bitexact", a JPEG would name its encoder in a comment.
    Map<String, String> options =
        format == ImageFormat.JPEG
            ? Map.of("threads", "1", "flags", "+qscale+bitexact")
            : Map.of("threads", "1");
    EncoderSettings settings =
        EncoderSettings.DEFAULT
            .withQuality(quality)
            .withBackground(background)
            .withOptions(options);
    List<NativePacket> packets = new ArrayList<>();
    try (NativeFrame fitted =
            new VideoFit(codec, settings, false).correction(frame.params()).apply(frame);
        StreamEncoder encoder =
            new StreamEncoder(
                EncoderPlan.tuned(codec, settings, false), unused -> {}, packets::add)) {
      fitted.setTiming(0, 1, Rational.ONE);
      encoder.encode(fitted, Rational.ONE, true);
      encoder.finish();
      return packets.get(0).data();
    } finally {
      Closing.all(packets);
    }
  }

  /** Returns the format that an output names or implies. */
  public static ImageFormat formatOf(OutputSpec output) {
    return ImageFormat.ofFileName(output.format() != null ? output.format() : output.extension())
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "Cannot tell an image format from "
                        + (output.format() != null ? output.format() : output.name())
                        + "; use .jpg, .png or .webp"));
  }
}
