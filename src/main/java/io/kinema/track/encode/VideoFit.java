package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.PixelFormat;
import io.kinema.internal.Times;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the filters that bring any frame into the one size and format that the first frame
 * settled for an encoder.
 */
public final class VideoFit implements Function<NativeFrame, String> {
  /** Codecs for watching rather than for editing, which get 8-bit 4:2:0. */
  private static final Set<String> DELIVERY =
      Set.of(
          "h264",
          "hevc",
          "vp8",
          "vp9",
          "av1",
          "mpeg4",
          "mpeg1video",
          "mpeg2video",
          "flv1",
          "wmv2",
          "msmpeg4v3");

  /** Codecs whose players may ignore a pixel aspect and show fields as combs. */
  private static final Set<String> SQUARE =
      Set.of(
          "h264", "hevc", "vp8", "vp9", "av1", "mpeg4", "gif", "png", "apng", "mjpeg", "webp",
          "bmp", "tiff");

  /** Codecs that can say which matrix they use. */
  private static final Set<String> TAGGED =
      Set.of(
          "h264",
          "hevc",
          "vp9",
          "av1",
          "mpeg2video",
          "prores",
          "ffv1",
          "rawvideo",
          "wrapped_avframe");

  private static final String PALETTE =
      "split[picture][sample];[sample]palettegen=stats_mode=single[colours];[picture][colours]paletteuse=new=1";
  private static final long OPENH264_MOST_PIXELS = 4096 * 2304 - 65536;

  private final Codec encoder;
  private final String codec;
  private final EncoderSettings wishes;
  private final boolean holdsAlpha;
  private @Nullable Settled settled;
  private @Nullable Size firstShown;

  private record Settled(
      Size size, Rational pixelAspect, String format, int matrix, int range, boolean hdr) {}

  public VideoFit(Codec encoder, EncoderSettings wishes, OutputFormat container) {
    this.encoder = encoder;
    this.wishes = wishes;
    codec = encoder.codecName();
    holdsAlpha = codec.matches("vp[89]") && container.name().matches("webm|matroska");
  }

  @Override
  public String apply(NativeFrame frame) {
    FrameParameters source = frame.params();
    if (settled == null) {
      settled = settle(source);
    }
    Settled target = settled;
    int format = Pixels.id(target.format);
    boolean palette = codec.equals("gif");
    boolean toneMap = source.isHdr() && !target.hdr;
    Size shown = source.displaySize();
    Size frameShown = target.size.displayed(target.pixelAspect, Orientation.UPRIGHT);
    double stretch =
        ((double) shown.width() / shown.height())
            / ((double) frameShown.width() / frameShown.height());
    // Frames of another shape than the first get bars rather than being squeezed.
    boolean bars =
        Math.abs(stretch - 1) > 0.02 + 2.0 / Math.min(target.size.width(), target.size.height())
            && !shown.equals(firstShown);
    Size inner =
        !bars
            ? target.size
            : Size.of(
                even(target.size.width() * Math.min(1, stretch)),
                even(target.size.height() / Math.max(1, stretch)));
    Size upright = source.size().displayed(Rational.ONE, source.orientation());
    int spareWidth = upright.width() - inner.width();
    int spareHeight = upright.height() - inner.height();
    boolean trimmed =
        !upright.equals(inner)
            && spareWidth >= 0
            && spareWidth <= 1
            && spareHeight >= 0
            && spareHeight <= 1;
    boolean scaled = !upright.equals(inner) && !trimmed;
    boolean flatten = source.hasAlpha() && !Pixels.hasAlpha(format) && !palette;
    Rational aspect = target.pixelAspect;
    boolean colourFits =
        !Pixels.isYuv(format)
            || (source.matrix() == target.matrix && source.range() == target.range);
    boolean deinterlace =
        frame.isInterlaced()
            && source.height() >= 8
            && (scaled || wishes.progressive || SQUARE.contains(codec));
    if (source.format() == format
        && upright.equals(target.size)
        && !bars
        && colourFits
        && !toneMap
        && !palette
        && !deinterlace
        && source.orientation() == Orientation.UPRIGHT
        && Times.orElse(source.pixelAspect(), Rational.ONE).equals(aspect)) {
      return "";
    }

    return GraphSpec.chain(
        deinterlace ? "bwdif=mode=send_frame:deint=interlaced" : "",
        DisplayMatrix.filters(source.orientation()),
        trimmed ? "crop=" + inner.width() + ":" + inner.height() + ":0:0" : "",
        flatten
            ? "format=" + (source.isHdr() ? "gbrap16le" : "gbrap") + ",premultiply=inplace=1"
            : "",
        "scale="
            + inner.width()
            + ":"
            + inner.height()
            + (Pixels.isYuv(source.format()) && !toneMap
                ? ""
                : ":flags=bicubic+accurate_rnd+full_chroma_inp+full_chroma_int"),
        toneMap
            ? "format=" + (source.hasAlpha() ? "gbrap16le," : "gbrp16le,") + Colors.toneMap(source)
            : "",
        palette ? "" : Colors.formatFilter(format, target.matrix, target.range),
        bars ? "pad=" + target.size.width() + ":" + target.size.height() + ":-1:-1" : "",
        "setsar=" + aspect + ":max=" + Math.max(aspect.numerator(), aspect.denominator()),
        palette ? PALETTE : "");
  }

  private Settled settle(FrameParameters source) {
    firstShown = source.displaySize();
    String format = pixelFormat(source);
    int id = Pixels.id(format);
    boolean square = SQUARE.contains(codec) || wishes.fit != null;
    Size size =
        wishes.size != null
            ? wishes.size
            : square
                ? source.displaySize()
                : source.size().displayed(Rational.ONE, source.orientation());
    if (wishes.fit != null) {
      size = size.fitInside(wishes.fit);
    }
    if (encoder.name().equals("libopenh264") && wishes.size == null) {
      double factor =
          Math.max(
              16.0 / Math.min(size.width(), size.height()),
              Math.min(1, Math.sqrt((double) OPENH264_MOST_PIXELS / size.width() / size.height())));
      size =
          Size.of(
              (int) Math.round(size.width() * factor), (int) Math.round(size.height() * factor));
    }
    if (DELIVERY.contains(codec) && Pixels.isYuv(id) && wishes.size == null) {
      size = Size.of(even(size.width()), even(size.height()));
    }
    Size shown = source.displaySize();
    Rational aspect =
        square && wishes.size == null
            ? Rational.ONE
            : Times.reduce(
                (long) shown.width() * size.height(), (long) shown.height() * size.width(), 255);
    if (!wishes.screens.isEmpty()) {
      Rational screen =
          Collections.min(
              wishes.screens,
              Comparator.comparingDouble(
                  params ->
                      Math.abs(Math.log(params.toDouble() * shown.height() / shown.width()))));
      aspect = Rational.of(screen.numerator() * size.height(), screen.denominator() * size.width());
      firstShown = null;
    }
    boolean hdr = source.isHdr() && Pixels.bitDepth(id) > 8 && !codec.matches("png|apng|tiff");
    boolean kept =
        Pixels.isYuv(source.format()) && TAGGED.contains(codec) && (hdr || !source.isHdr());
    int matrix =
        kept
            ? source.effectiveMatrix()
            : codec.matches("mjpeg|webp|vp8")
                ? Colors.JPEG_MATRIX
                : source.isHdr() ? Colors.BT709 : Colors.matrixFor(size.width(), size.height());
    int range =
        codec.equals("mjpeg") || Pixels.isAlwaysFullRange(id)
            ? Colors.FULL
            : DELIVERY.contains(codec) || !kept ? Colors.LIMITED : source.effectiveRange();
    return new Settled(size, Times.orElse(aspect, Rational.ONE), format, matrix, range, hdr);
  }

  private String pixelFormat(FrameParameters source) {
    List<String> supported =
        encoder.pixelFormats().stream()
            .map(PixelFormat::name)
            .filter(name -> !name.startsWith("yuvj"))
            .toList();
    String wanted = wishes.pixelFormat;
    if (wanted == null && DELIVERY.contains(codec) && !encoder.name().endsWith("rgb")) {
      wanted =
          wishes.keepHdr && source.isHdr()
              ? "yuv420p10le"
              : holdsAlpha && source.hasAlpha() ? "yuva420p" : "yuv420p";
    } else if (wanted == null && codec.equals("mjpeg")) {
      wanted = "yuv420p";
    } else if (wanted == null && codec.equals("webp")) {
      wanted = "bgra";
    } else if (wanted == null
        && codec.matches("png|apng")
        && (Pixels.isYuv(source.format()) || Pixels.hasPalette(source.format()))) {
      wanted = source.hasAlpha() ? "rgba" : "rgb24";
    }
    if (wanted != null && !supported.isEmpty() && !supported.contains(wanted)) {
      throw new UnsupportedMediaException(
          "The encoder "
              + encoder.name()
              + " cannot write "
              + wanted
              + (wishes.keepHdr ? ", which HDR needs" : "")
              + "; it takes "
              + supported);
    }
    return wanted != null
        ? wanted
        : supported.isEmpty() ? source.formatName() : Pixels.nearest(source.format(), supported);
  }

  private static int even(double side) {
    return Math.max(2, (int) Math.round(side) & ~1);
  }
}
