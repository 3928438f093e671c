package io.kinema.internal.graph;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RGB;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRAP16LE;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GBRP16LE;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Locale;

/**
 * How a decoded picture becomes what a player shows, in a given format: deinterlaced, scaled,
 * tone-mapped and upright. {@link #filters} does that to a stream and {@link #apply} to one
 * picture, by the same steps.
 *
 * @param size of the upright picture
 * @param canvas at least that size; the rest is black bars
 * @param matrix of the result, if that is YUV; likewise {@code range}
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
    boolean keepsFields,
    int background)
    implements PictureCorrectionBuilder.With {
  /** The deinterlacer needs four lines in each plane. */
  private static final int FEWEST_INTERLACED_LINES = 8;

  /** Returns the correction for a screen: square pixels in an RGB format. */
  public static PictureCorrection toRgb(Size size, int format) {
    return new PictureCorrection(
        size, size, Rational.ONE, format, AVCOL_SPC_RGB, Colors.FULL, false, false, 0);
  }

  /**
   * Returns the filters for a stream of frames like this one; none if they are right as they are.
   */
  public String filters(NativeFrame frame) {
    FrameParameters source = frame.params();
    Size stored = size.displayed(Rational.ONE, source.orientation());
    // An odd last row or column is cut off, which is sharper than scaling it away.
    int spareWidth = source.width() - stored.width();
    int spareHeight = source.height() - stored.height();
    boolean scaled = Math.min(spareWidth, spareHeight) < 0 || Math.max(spareWidth, spareHeight) > 1;
    String crop =
        scaled || spareWidth + spareHeight == 0
            ? ""
            : "crop=" + stored.width() + ":" + stored.height() + ":0:0";
    String before = GraphSpec.chain(beforeScaling(frame, scaled), crop);
    String after = afterScaling(source);
    boolean colourFits =
        !Pixels.isYuv(format) || (source.matrix() == matrix && source.range() == range);
    if (!scaled
        && before.isEmpty()
        && after.isEmpty()
        && source.format() == format
        && colourFits
        && size.equals(canvas)
        && Times.orElse(source.pixelAspect(), Rational.ONE).equals(pixelAspect)) {
      return "";
    }
    boolean precise = !Pixels.isYuv(source.format()) || toneMaps(source);
    return GraphSpec.chain(
        before,
        "scale="
            + stored.width()
            + ":"
            + stored.height()
            + (precise ? ":flags=bicubic+accurate_rnd+full_chroma_inp+full_chroma_int" : ""),
        after,
        Colors.formatFilter(format, matrix, range),
        size.equals(canvas) ? "" : "pad=" + canvas.width() + ":" + canvas.height() + ":-1:-1",
        Refilter.pixelAspect(pixelAspect));
  }

  /**
   * Returns one corrected picture, without bars, with the source's times but none of its tags. Most
   * need only libswscale, which spares loading libavfilter and building a graph.
   */
  public NativeFrame apply(NativeFrame frame) {
    FrameParameters source = frame.params();
    Size stored = size.displayed(Rational.ONE, source.orientation());
    // The deinterlacer uses one field alone for the first of several frames, but weaves a lone one.
    String before =
        GraphSpec.chain(
            frame.isInterlaced() ? "loop=loop=1:size=1" : "",
            beforeScaling(frame, !stored.equals(source.size())));
    String after = afterScaling(source);
    try (NativeFrame tagged = frame.with(NativeFrame::resolveColor);
        NativeFrame prepared = run(before, tagged);
        NativeFrame scaled =
            Scaler.show(
                prepared, stored, toneMaps(source) ? hdrFormat(source) : format, matrix, range)) {
      NativeFrame shown =
          run(
              after.isEmpty() ? "" : after + "," + Colors.formatFilter(format, matrix, range),
              scaled);
      shown.strip();
      shown.setPixelAspect(pixelAspect);
      shown.setTiming(frame.pts(), frame.duration(), frame.timeBase());
      shown.run(
          data -> data.color_primaries(AVCOL_PRI_UNSPECIFIED).color_trc(AVCOL_TRC_UNSPECIFIED));
      return shown;
    }
  }

  private static NativeFrame run(String filters, NativeFrame frame) {
    return filters.isEmpty() ? frame.retain() : Graph.apply(filters, frame);
  }

  private String beforeScaling(NativeFrame frame, boolean scaled) {
    FrameParameters source = frame.params();
    boolean deinterlaces =
        frame.isInterlaced()
            && source.height() >= FEWEST_INTERLACED_LINES
            && (scaled || !keepsFields);
    return GraphSpec.chain(
        deinterlaces ? "bwdif=mode=send_frame:deint=interlaced" : "",
        toneMaps(source) ? "" : flatten(source, source.isHdr()));
  }

  /** These come last, since a picture is more often shrunk than enlarged. */
  private String afterScaling(FrameParameters source) {
    String turn = DisplayMatrix.filters(source.orientation());
    return toneMaps(source)
        ? GraphSpec.chain(
            "format=" + Pixels.name(hdrFormat(source)),
            Colors.toneMap(source),
            flatten(source, false),
            turn)
        : turn;
  }

  private String flatten(FrameParameters source, boolean deep) {
    if (!source.hasAlpha() || Pixels.hasAlpha(format)) {
      return "";
    }
    if (background == 0) {
      return "format=" + (deep ? "gbrap16le" : "gbrap") + ",premultiply=inplace=1";
    }
    return String.format(
        Locale.ROOT,
        "format=rgba,split[front][copy];[copy]lutrgb=r=%d:g=%d:b=%d:a=255[back];[back][front]overlay=format=rgb",
        background >> 16,
        background >> 8 & 0xff,
        background & 0xff);
  }

  private boolean toneMaps(FrameParameters source) {
    return source.isHdr() && !keepsHdr;
  }

  private static int hdrFormat(FrameParameters source) {
    return source.hasAlpha() ? AV_PIX_FMT_GBRAP16LE : AV_PIX_FMT_GBRP16LE;
  }
}
