package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.encode.VideoFit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Encodes an RGB or RGBA frame as an image file. */
final class ImageEncoder {
  /** The codes for sRGB in ITU-T H.273, which FFmpeg uses too. */
  private static final int SRGB_PRIMARIES = 1;

  private static final int SRGB_TRANSFER = 13;

  private ImageEncoder() {}

  static byte[] encode(
      NativeFrame frame, ImageCodec format, int quality, @Nullable Integer background) {
    if (format == ImageCodec.AVIF) {
      return avif(frame, quality);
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

  /** AVIF has the colours and the alpha in two AV1 streams. */
  private static byte[] avif(NativeFrame picture, int quality) {
    FrameParameters params = picture.params();
    OutputSpec output = OutputSpec.memory("avif");
    try (DeferredMuxer muxer = new DeferredMuxer(output, params.hasAlpha() ? 2 : 1, header -> {})) {
      try (NativeFrame colours =
          Scaler.show(picture, params.size(), Pixels.id("yuv420p"), Colors.BT601, Colors.FULL)) {
        colours.setGamut(SRGB_PRIMARIES, SRGB_TRANSFER);
        addAv1(muxer, 0, colours, quality);
      }
      if (params.hasAlpha()) {
        try (NativeFrame alpha = Graph.apply("alphaextract", picture)) {
          alpha.setColor(Colors.UNSPECIFIED, Colors.FULL);
          // Noise in the alpha would show as a veil around the picture.
          addAv1(muxer, 1, alpha, 100);
        }
      }
      muxer.flush();
      muxer.sink().commit();
    }
    return requireNonNull(output.result().get());
  }

  private static void addAv1(DeferredMuxer muxer, int stream, NativeFrame frame, int quality) {
    Map<String, String> options = Map.of("still-picture", "1", "usage", "allintra");
    EncoderSettings settings = EncoderSettings.DEFAULT.withQuality(quality).withOptions(options);
    EncoderSpec spec = settings.toSpec(Codec.encoder(ImageCodec.AVIF.encoder), true);
    try (StreamEncoder encoder = muxer.encoder(stream, spec)) {
      frame.setTiming(0, 1, Rational.ONE);
      encoder.encode(frame, Rational.ONE, true);
      encoder.finish();
    }
  }
}
