package io.kinema.track.encode;

import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.PixelFormat;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the one size and format that an encoder gets from the first frame, and the filters that
 * bring any frame into it.
 */
public final class VideoFit extends Fit {
  private static final String PALETTE =
      "split[picture][sample];[sample]palettegen=stats_mode=single%s[colours];[picture][colours]paletteuse=new=1%s";

  /** H.264's level 5.2, less room for rounding up to whole blocks. */
  private static final long MOST_LIMITED_PIXELS = 4096 * 2304 - 65536;

  private static final int WHITE = 0xffffff;

  /** Many files have an alpha plane that is all opaque, so one frame in this many is looked at. */
  private static final int FRAMES_PER_ALPHA_CHECK = 25;

  private final boolean holdsSideAlpha;

  private long frames;
  private @Nullable PictureCorrection settled;

  /**
   * The size at which frames that fill the canvas are shown, whatever rounding made of its shape.
   */
  private @Nullable Size filling;

  public VideoFit(Codec encoder, EncoderSettings settings, boolean holdsSideAlpha) {
    super(encoder, settings);
    this.holdsSideAlpha = holdsSideAlpha;
  }

  @Override
  public String filters(NativeFrame frame) {
    return GraphSpec.chain(
        correction(frame.params()).filters(frame), codec.has(CodecTrait.PALETTE) ? palette() : "");
  }

  /** Fewer colours are for a smaller file, and a regular dither compresses better. */
  private String palette() {
    return settings.colours() == 0
        ? PALETTE.formatted("", "")
        : PALETTE.formatted(":max_colors=" + settings.colours(), ":dither=bayer:bayer_scale=4");
  }

  @Override
  public NativeFrame prepare(NativeFrame frame) {
    PictureCorrection correction = correction(frame.params());
    Closing.runOrClose(frame, () -> noteLosses(frame, correction));
    if (!frame.hasData() || !correction.convertsProfile(frame)) {
      return frame;
    }
    try (frame) {
      int rgb = frame.params().hasAlpha() ? Pixels.RGBA : Pixels.RGB;
      return PictureCorrection.toRgb(correction.size(), rgb)
          .withPixelAspect(correction.pixelAspect())
          .apply(frame);
    }
  }

  private void noteLosses(NativeFrame frame, PictureCorrection correction) {
    FrameParameters source = frame.params();
    if (source.isHdr() && !correction.keepsHdr()) {
      boolean keepable = !settings.keepHdr() && codec.has(CodecTrait.DELIVERY);
      String remedy = keepable ? "; keepHdr() or --keep-hdr keeps it" : "";
      lost.put(Loss.Reason.COLOR, "is tone-mapped from HDR, to look right on any screen" + remedy);
    } else if (!source.isHdr()
        && !correction.keepsGamut()
        && (Colors.isWideGamut(source) || correction.convertsProfile(frame))) {
      lost.put(
          Loss.Reason.COLOR, "is converted to the colours of sRGB, to look right on any screen");
    }
    boolean flattened =
        source.hasAlpha() && !Pixels.hasAlpha(correction.format()) && settings.background() == null;
    if (flattened
        && frame.hasData()
        && !lost.containsKey(Loss.Reason.TRANSPARENCY)
        && frames++ % FRAMES_PER_ALPHA_CHECK == 0
        && !Pictures.isOpaque(frame)) {
      String colour = correction.background() == WHITE ? "white" : "black";
      lost.put(Loss.Reason.TRANSPARENCY, "is put on " + colour + ": it is written without alpha");
    }
  }

  /** Tells whether an encoder takes pictures of a size as they are. */
  public static boolean takes(Codec encoder, Size size) {
    boolean within =
        Math.min(size.width(), size.height()) >= 16
            && (long) size.width() * size.height() <= MOST_LIMITED_PIXELS;
    return within || !EncoderTraits.of(encoder).has(EncoderTraits.Trait.LIMITED_SIZE);
  }

  /** Frames of another shape than the first get bars rather than being squeezed. */
  public PictureCorrection correction(FrameParameters source) {
    if (settled == null) {
      settled = settle(source);
      filling = settings.screens().isEmpty() ? source.displaySize() : null;
    }
    Size shown = source.displaySize();
    return shown.equals(filling)
        ? settled
        : settled.withSize(
            PictureCorrection.within(shown, settled.canvas(), settled.pixelAspect()));
  }

  private PictureCorrection settle(FrameParameters source) {
    String encoded = pixelFormat(source);
    // The palette is made afterwards, from full colour.
    int format = Pixels.id(codec.has(CodecTrait.PALETTE) ? "rgb32" : encoded);
    boolean square = codec.has(CodecTrait.SQUARE_PIXELS) || settings.fit() != null;
    Size size = settings.size() != null ? settings.size() : size(source, square, format);
    Rational aspect =
        square && settings.size() == null ? Rational.ONE : pixelAspect(source.displaySize(), size);
    boolean hdr = source.isHdr() && Pixels.bitDepth(format) > 8 && !codec.has(CodecTrait.SDR_ONLY);
    boolean forEditing =
        codec.has(CodecTrait.TAGS_MATRIX) && !codec.has(CodecTrait.DELIVERY) && !settings.plain();
    boolean keepsGamut = forEditing || (settings.keepHdr() && codec.has(CodecTrait.TAGS_MATRIX));
    boolean mapped = source.isHdr() ? !hdr : Colors.isWideGamut(source) && !keepsGamut;
    boolean keepsColour =
        Pixels.isYuv(source.format()) && codec.has(CodecTrait.TAGS_MATRIX) && !mapped;
    int matrix = keepsColour ? source.effectiveMatrix() : assumedMatrix(source, size);
    int range =
        keepsColour && !codec.has(CodecTrait.DELIVERY) ? source.effectiveRange() : Colors.LIMITED;
    if (codec.has(CodecTrait.FULL_RANGE) || Pixels.isAlwaysFullRange(format)) {
      range = Colors.FULL;
    }
    boolean keepsFields = !settings.plain() && !codec.has(CodecTrait.SQUARE_PIXELS);
    int background =
        requireNonNullElse(settings.background(), codec.has(CodecTrait.PHOTO) ? WHITE : 0);
    return new PictureCorrection(
        size, size, aspect, format, matrix, range, hdr, keepsGamut, keepsFields, background);
  }

  private Size size(FrameParameters source, boolean square, int format) {
    Size size =
        square ? source.displaySize() : source.size().displayed(Rational.ONE, source.orientation());
    if (settings.fit() != null) {
      size = size.fitInside(settings.fit());
    }
    if (EncoderTraits.of(encoder).has(EncoderTraits.Trait.LIMITED_SIZE)) {
      double most =
          Math.min(1, Math.sqrt((double) MOST_LIMITED_PIXELS / size.width() / size.height()));
      double factor = Math.max(16.0 / Math.min(size.width(), size.height()), most);
      int width = (int) Math.round(size.width() * factor);
      size = Size.of(width, (int) Math.round(size.height() * factor));
    }
    return codec.has(CodecTrait.DELIVERY) && Pixels.isYuv(format)
        ? Size.of(PictureCorrection.even(size.width()), PictureCorrection.even(size.height()))
        : size;
  }

  /**
   * Returns the aspect that gives a picture of {@code size} the source's shape, or else the nearest
   * screen's.
   */
  private Rational pixelAspect(Size shown, Size size) {
    if (settings.screens().isEmpty()) {
      long wide = (long) shown.width() * size.height();
      long high = (long) shown.height() * size.width();
      return Times.orElse(Times.reduce(wide, high, 255), Rational.ONE);
    }
    ToDoubleFunction<Rational> misfit =
        ratio -> Math.abs(Math.log(ratio.toDouble() * shown.height() / shown.width()));
    Rational screen = Collections.min(settings.screens(), Comparator.comparingDouble(misfit));
    return Rational.of(screen.numerator() * size.height(), screen.denominator() * size.width());
  }

  private int assumedMatrix(FrameParameters source, Size size) {
    if (codec.has(CodecTrait.JPEG_MATRIX)) {
      return Colors.JPEG_MATRIX;
    }
    return source.isHdr() || Colors.isWideGamut(source)
        ? Colors.BT709
        : Colors.matrixFor(size.width(), size.height());
  }

  private String pixelFormat(FrameParameters source) {

    List<String> supported =
        encoder.pixelFormats().stream()
            .map(PixelFormat::name)
            .filter(name -> !name.startsWith("yuvj"))
            .toList();
    String wanted =
        settings.pixelFormat() != null ? settings.pixelFormat() : usualPixelFormat(source);
    if (wanted == null) {
      return supported.isEmpty() ? source.formatName() : Pixels.nearest(source.format(), supported);
    }
    if (!supported.isEmpty() && !supported.contains(wanted)) {
      String need = settings.keepHdr() ? ", which HDR needs" : "";
      throw new UnsupportedMediaException(
          "The encoder %s cannot write %s%s; it takes %s"
              .formatted(encoder.name(), wanted, need, supported));
    }
    return wanted;
  }

  private @Nullable String usualPixelFormat(FrameParameters source) {
    if (EncoderTraits.of(encoder).has(EncoderTraits.Trait.RGB)) {
      return null;
    }
    if (codec.has(CodecTrait.DELIVERY) && settings.keepHdr() && source.isHdr()) {
      return "yuv420p10le";
    }
    if (codec.has(CodecTrait.SIDE_ALPHA) && holdsSideAlpha && source.hasAlpha()) {
      return "yuva420p";
    }
    if (codec.has(CodecTrait.RGB)
        && (Pixels.isYuv(source.format()) || Pixels.hasPalette(source.format()))) {
      return source.hasAlpha() ? "rgba" : "rgb24";
    }
    return codec.pixelFormat();
  }
}
