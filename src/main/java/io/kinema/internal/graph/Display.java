package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_TOP_FIELD_FIRST;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRAP16LE;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRP16LE;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;

/**
 * Turns a decoded frame into what a player shows: upright, progressive, SDR, with square pixels.
 */
public final class Display {
  private Display() {}

  /**
   * Returns a frame of {@code size} in an RGB {@code format}, with the source's times but none of
   * its tags.
   */
  public static NativeFrame render(NativeFrame source, Size size, int format) {
    FrameParameters params = source.params();
    Size stored = size.displayed(Rational.ONE, params.orientation());
    String turn = DisplayMatrix.filters(params.orientation());
    // Shrinking comes first: turning and tone-mapping then touch few pixels.
    int working =
        !params.isHdr() ? format : params.hasAlpha() ? AV_PIX_FMT_GBRAP16LE : AV_PIX_FMT_GBRP16LE;
    String filters = GraphSpec.chain(params.isHdr() ? Colors.toneMap(params) : "", turn);
    try (NativeFrame progressive = deinterlace(source, stored);
        NativeFrame scaled = Scaler.show(progressive, stored, working)) {
      NativeFrame shown =
          filters.isEmpty()
              ? scaled.retain()
              : Graph.apply(filters + ",format=" + Pixels.name(format), scaled);
      shown.strip();
      shown.setPixelAspect(Rational.ONE);
      shown.setTiming(source.pts(), source.duration(), source.timeBase());
      shown.run(
          frame -> frame.color_primaries(AVCOL_PRI_UNSPECIFIED).color_trc(AVCOL_TRC_UNSPECIFIED));
      return shown;
    }
  }

  private static NativeFrame deinterlace(NativeFrame source, Size target) {
    NativeFrame tagged = source.with(NativeFrame::resolveColor);
    int height = source.params().height();
    if (!source.isInterlaced() || height < 4) {
      return tagged;
    }
    try (tagged) {
      boolean topFirst = source.call(frame -> (frame.flags() & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0);
      // One field has all the lines that a picture of half the height can show.
      return Graph.apply(
          target.height() * 2L <= height
              ? "field=" + (topFirst ? "top" : "bottom")
              : "estdif=mode=frame",
          tagged);
    }
  }

  /** Returns an RGBA frame laid over an opaque colour, given as 0xRRGGBB, as RGB. */
  public static NativeFrame flatten(NativeFrame picture, int background) {
    try (NativeFrame behind = Pictures.filled(picture.params().size(), Pixels.RGB, background)) {
      behind.setTiming(picture.pts(), picture.duration(), picture.timeBase());
      behind.setPixelAspect(Rational.ONE);
      return Graph.apply("overlay=format=rgb,format=rgb24", behind, picture);
    }
  }
}
