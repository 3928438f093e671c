package io.kinema.thumbnail.render;

import io.kinema.codec.Encoder;
import io.kinema.core.ImageFormat;
import io.kinema.core.Rational;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.graph.Display;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.kinema.track.encode.Tuning;
import java.util.ArrayList;
import java.util.List;

/** Encodes an RGB or RGBA frame as an image file. */
public final class ImageEncoder {
  public static final int DEFAULT_QUALITY = 80;

  private ImageEncoder() {}

  static byte[] encode(NativeFrame frame, ImageFormat format, int quality, int background) {
    Encoder.Builder builder =
        Encoder.named(
                switch (format) {
                  case JPEG -> "mjpeg";
                  case PNG -> "png";
                  case WEBP -> "libwebp";
                })
            .option("threads", "1");
    if (format == ImageFormat.JPEG) {
      Tuning.quantiser(Math.pow(2, (100 - quality) / 12.0)).forEach(builder::option);
      builder.option("flags", "+qscale+bitexact");
    } else {
      builder.option(
          format == ImageFormat.PNG ? "pred" : "quality",
          format == ImageFormat.PNG ? "paeth" : Integer.toString(quality));
    }
    List<Packet> packets = new ArrayList<>();
    try (VideoFrame fitted = FrameAccess.video(fit(frame, format, background));
        Encoder<VideoFrame> encoder = builder.frameRate(Rational.ONE).open(fitted)) {
      packets.addAll(encoder.encode(fitted));
      packets.addAll(encoder.finish());
      return packets.get(0).data();
    } finally {
      Closing.all(packets);
    }
  }

  private static NativeFrame fit(NativeFrame frame, ImageFormat format, int background) {
    FrameParameters params = frame.params();
    if (format == ImageFormat.PNG) {
      return frame.retain();
    }
    if (format == ImageFormat.WEBP) {
      return Scaler.convert(frame, params.size(), Pixels.id("rgb32"));
    }
    try (NativeFrame opaque =
        params.hasAlpha() ? Display.flatten(frame, background) : frame.retain()) {
      return Scaler.convert(
          opaque, params.size(), Pixels.id("yuv420p"), Colors.JPEG_MATRIX, Colors.FULL);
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
