package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRAP16LE;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRP16LE;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Offload;
import io.kinema.internal.image.IccConversion;
import io.kinema.internal.image.IccProfile;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.soabase.recordbuilder.core.RecordBuilder;

/**
 * How a decoded picture becomes what a player shows, in a given format: deinterlaced, scaled, in
 * sRGB and upright. {@link #filters} does that to a stream and {@link #apply} to one picture, by
 * the same steps.
 *
 * @param size of the upright picture
 * @param canvas at least that size; the rest is black bars
 * @param matrix of the result, if that is YUV; likewise {@code range}
 * @param keepsGamut whether SDR stays in a wide gamut, or under its ICC profile
 * @param keepsFields whether a picture that is not scaled may stay interlaced
 * @param background what shows through alpha where the format has none, as 0xRRGGBB
 */
@RecordBuilder
public record PictureCorrection(
    Size size,
    Size canvas,
    Rational pixelAspect,
    int format,
    int matrix,
    int range,
    boolean keepsHdr,
    boolean keepsGamut,
    boolean keepsFields,
    int background)
    implements PictureCorrectionBuilder.With {
  /** The deinterlacer needs four lines in each plane. */
  private static final int FEWEST_INTERLACED_LINES = 8;

  /** Without these, a conversion from or to RGB is several levels off. */
  public static final String PRECISE = "flags=bicubic+accurate_rnd+full_chroma_inp+full_chroma_int";

  /** Returns the correction for a screen: square pixels in an RGB format. */
  public static PictureCorrection toRgb(Size size, int format) {
    return new PictureCorrection(
        size, size, Rational.ONE, format, AVCOL_SPC_RGB, Colors.FULL, false, false, false, 0);
  }

  /**
   * Returns the size inside a canvas at which a picture keeps its shape. Nobody sees two percent,
   * or two pixels, so then that is the canvas.
   */
  public static Size within(Size shown, Size canvas, Rational pixelAspect) {
    Size canvasShown = canvas.displayed(pixelAspect, Orientation.UPRIGHT);
    double stretch =
        ((double) shown.width() / shown.height())
            / ((double) canvasShown.width() / canvasShown.height());
    if (Math.abs(stretch - 1) <= 0.02 + 2.0 / Math.min(canvas.width(), canvas.height())) {
      return canvas;
    }
    return Size.of(
        Math.min(canvas.width(), even(canvas.width() * stretch)),
        Math.min(canvas.height(), even(canvas.height() / stretch)));
  }

  public static int even(double side) {
    return Math.max(2, (int) Math.round(side) & ~1);
  }

  /**
   * Returns the filters for a stream of frames like this one; none if they are right as they are.
   * No filter applies an ICC profile.
   */
  public String filters(NativeFrame frame) {
    FrameParameters source = frame.params();
    Size stored = size.displayed(Rational.ONE, source.orientation());
    // An odd last row or column is cut off, which is sharper than scaling it away.
    int spareWidth = source.width() - stored.width();
    int spareHeight = source.height() - stored.height();
    boolean scaled = Math.min(spareWidth, spareHeight) < 0 || Math.max(spareWidth, spareHeight) > 1;
    String sides = stored.width() + ":" + stored.height();
    String crop = scaled || spareWidth + spareHeight == 0 ? "" : "crop=" + sides + ":0:0";
    String before = GraphSpec.chain(beforeScaling(frame, scaled), crop);
    String inRgb =
        GraphSpec.chain(unpremultiply(source, scaled), mapColour(source), flatten(source));
    String turn = DisplayMatrix.filters(source.orientation());
    boolean colourFits =
        !Pixels.isYuv(format) || (source.matrix() == matrix && source.range() == range);
    if (!scaled
        && (before + inRgb + turn).isEmpty()
        && source.format() == format
        && colourFits
        && size.equals(canvas)
        && source.effectiveAspect().equals(pixelAspect)) {
      return "";
    }
    boolean precise = !Pixels.isYuv(source.format()) || !inRgb.isEmpty();
    return GraphSpec.chain(
        before,
        "scale=" + sides + (precise ? ":" + PRECISE : ""),
        inRgb,
        turn,
        inRgb.isEmpty() ? "" : "scale=" + PRECISE,
        Colors.formatFilter(format, matrix, range),
        Refilter.bars(size, canvas),
        Refilter.pixelAspect(pixelAspect));
  }

  /** Tells whether a frame has an ICC profile, which only {@link #apply} converts from. */
  public boolean convertsProfile(NativeFrame frame) {
    return !keepsGamut && !frame.params().isHdr() && IccProfile.needsConversion(frame.iccProfile());
  }

  /**
   * Returns one corrected picture, without bars, with the source's times but none of its tags. Most
   * need only libswscale, which spares loading libavfilter and building a graph.
   */
  public NativeFrame apply(NativeFrame frame) {
    return Offload.call(() -> correct(frame));
  }

  private NativeFrame correct(NativeFrame frame) {
    FrameParameters source = frame.params();
    Size stored = size.displayed(Rational.ONE, source.orientation());
    boolean resized = !stored.equals(source.size());
    boolean profiled = convertsProfile(frame);
    // The deinterlacer uses one field alone for the first of several frames, but weaves a lone one.
    String before =
        GraphSpec.chain(
            frame.isInterlaced() ? "loop=loop=1:size=1" : "", beforeScaling(frame, resized));
    String colour =
        GraphSpec.chain(unpremultiply(source, resized), profiled ? "" : mapColour(source));
    String last = GraphSpec.chain(flatten(source), DisplayMatrix.filters(source.orientation()));
    int working =
        profiled || !(colour + flatten(source)).isEmpty() ? rgbFormat(source, profiled) : format;
    try (NativeFrame tagged = frame.with(NativeFrame::resolveColor);
        NativeFrame prepared = run(before, tagged, -1);
        NativeFrame scaled = Scaler.show(prepared, stored, working, matrix, range);
        NativeFrame straight = run(profiled ? colour : "", scaled, working);
        NativeFrame managed = profiled ? toSrgb(straight, frame.iccProfile()) : straight.retain();
        NativeFrame finished = run(GraphSpec.chain(profiled ? "" : colour, last), managed, -1)) {
      boolean fits = finished.params().format() == format && working == format;
      NativeFrame shown =
          fits ? finished.retain() : Scaler.show(finished, size, format, matrix, range);
      shown.strip();
      shown.setPixelAspect(pixelAspect);
      shown.setTiming(frame.pts(), frame.duration(), frame.timeBase());
      shown.setGamut(AVCOL_PRI_UNSPECIFIED, AVCOL_TRC_UNSPECIFIED);
      return shown;
    }
  }

  /** A negative {@code result} leaves the pixel format to the filters. */
  private static NativeFrame run(String filters, NativeFrame frame, int result) {
    return filters.isEmpty()
        ? frame.retain()
        : Graph.apply(filters + (result < 0 ? "" : ",format=" + Pixels.name(result)), frame);
  }

  private static NativeFrame toSrgb(NativeFrame rgb, byte[] profile) {
    FrameParameters params = rgb.params();
    byte[] pixels = Pictures.read(rgb, 0);
    IccConversion.toSrgb(pixels, params.size(), profile);
    return Closing.setUp(
        Pictures.allocate(params.size(), params.format()),
        converted -> {
          Pictures.write(converted, 0, pixels, pixels.length / params.height());
          Pictures.copyProperties(rgb, converted);
        });
  }

  /** Scaling mixes neighbours, so the colour of clear pixels must be taken out first. */
  private String beforeScaling(NativeFrame frame, boolean scaled) {
    FrameParameters source = frame.params();
    boolean interlaced = frame.isInterlaced() && source.height() >= FEWEST_INTERLACED_LINES;
    String premultiply = "scale=" + PRECISE + "," + inPlanes(source) + ",premultiply=inplace=1";
    return GraphSpec.chain(
        interlaced && (scaled || !keepsFields) ? "bwdif=mode=send_frame:deint=interlaced" : "",
        scaled && source.hasAlpha() ? premultiply : "");
  }

  private String unpremultiply(FrameParameters source, boolean scaled) {
    return scaled && source.hasAlpha() ? inPlanes(source) + ",unpremultiply=inplace=1" : "";
  }

  /** This follows the scaling, since a picture is more often shrunk than enlarged. */
  private String mapColour(FrameParameters source) {
    if (source.isHdr()) {
      return keepsHdr ? "" : inPlanes(source) + "," + Colors.toneMap(source);
    }
    return Colors.isWideGamut(source) && !keepsGamut
        ? inPlanes(source) + "," + Colors.gamutMap(source)
        : "";
  }

  private String flatten(FrameParameters source) {
    if (!source.hasAlpha() || Pixels.hasAlpha(format)) {
      return "";
    }
    if (background == 0) {
      return inPlanes(source) + ",premultiply=inplace=1";
    }
    return "format=rgba,split[front][copy];[copy]lutrgb=r=%s:g=%s:b=%s:a=255[back];[back][front]overlay=format=rgb"
        .formatted(background >> 16, background >> 8 & 0xff, background & 0xff);
  }

  private static String inPlanes(FrameParameters source) {
    return "format=" + Pixels.name(rgbFormat(source, false));
  }

  /** Returns the format for work on colours: the JDK's, or one deep enough for the filters. */
  private static int rgbFormat(FrameParameters source, boolean packed) {
    if (packed) {
      return source.hasAlpha() ? Pixels.RGBA : Pixels.RGB;
    }
    // In 8 bits, premultiplying would darken even opaque white by a level.
    return source.hasAlpha() ? AV_PIX_FMT_GBRAP16LE : AV_PIX_FMT_GBRP16LE;
  }
}
