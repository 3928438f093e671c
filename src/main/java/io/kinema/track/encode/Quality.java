package io.kinema.track.encode;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.internal.Settings;
import io.kinema.internal.media.FrameParameters;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The one table that turns a quality from 0 to 100 into each kind of encoder's own options. */
public enum Quality {
  NONE,
  X264,
  X265,
  OPENH264,
  VP8,
  VP9,
  SVT_AV1,
  /** FFmpeg's own MPEG and H.263 encoders. */
  MPEG,
  JPEG,
  WEBP,
  /** Audio that takes any bit rate. */
  FREE_RATE,
  /** Audio that takes one of {@link #LISTED_RATES}. */
  MPEG_AUDIO,
  AC3,
  AMR;

  /** For video and audio; it is x264's default rate factor, 23. */
  public static final int DEFAULT = 70;

  public static final int DEFAULT_FOR_IMAGES = 80;

  /** FFmpeg's own encoders count their quality in these steps. */
  public static final int LAMBDA_PER_QUANTISER = 118;

  private static final List<Integer> LISTED_RATES =
      List.of(
          64_000, 96_000, 128_000, 160_000, 192_000, 256_000, 320_000, 384_000, 448_000, 640_000);

  /** In kbit/s: those and the ones between, which MP3 has too. */
  private static final List<Integer> ALL_RATES =
      List.of(
          8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 640);

  public static int require(int quality) {
    Settings.require(quality >= 0 && quality <= 100, "A quality is from 0 to 100, not %s", quality);
    return quality;
  }

  /** {@code bitsPerChannel} is what an audio encoder needs at the default quality. */
  Map<String, String> options(@Nullable Integer asked, FrameParameters frames, int bitsPerChannel) {
    int quality =
        requireNonNullElse(asked, this == JPEG || this == WEBP ? DEFAULT_FOR_IMAGES : DEFAULT);
    long rateFactor = Math.round(51 - 0.4 * quality);
    String vpx = Long.toString(Math.round(63 - 0.45 * quality));
    // Thirty points double the rate. Below 32 kHz there is less to encode.
    double bits =
        bitsPerChannel
            * Math.pow(2, (quality - DEFAULT) / 30.0)
            * Math.min(1, frames.sampleRate() / 32000.0)
            * frames.channels();
    return switch (this) {
      case NONE -> Map.of();
      case X264 -> Map.of("crf", Long.toString(rateFactor));
      case X265 -> Map.of("crf", Long.toString(Math.min(51, rateFactor + 3)));
      case OPENH264 -> likeRateFactor(rateFactor);
      // VP8 needs a ceiling beside its quality.
      case VP8 -> {
        long crf = Math.max(4, Math.round(63 - 0.72 * quality));
        yield Map.of(
            "crf", Long.toString(crf), "b", Long.toString(8L * frames.width() * frames.height()));
      }
      case VP9 -> Map.of("crf", vpx, "b", "0");
      case SVT_AV1 -> Map.of("crf", vpx);
      case MPEG -> quantiser(2 * Math.pow(2, (85 - quality) / 18.0));
      case JPEG -> quantiser(Math.pow(2, (100 - quality) / 12.0));
      case WEBP -> Map.of("quality", Integer.toString(quality));
      case FREE_RATE -> Map.of("b", Long.toString(Math.round(Math.max(24_000, bits))));
      case MPEG_AUDIO -> listedRate(bits, frames, frames.channels() == 1 ? 192_000 : 320_000);
      case AC3 -> listedRate(bits, frames, 640_000);
      case AMR -> Map.of("b", "12200");
    };
  }

  /**
   * Returns the options that make OpenH264, which has no rate factor, hold the quantiser that is
   * nearest to one.
   */
  public static Map<String, String> likeRateFactor(long rateFactor) {
    String fixed = Long.toString(Math.max(1, Math.min(51, rateFactor + 1)));
    return Map.of("qmin", fixed, "qmax", fixed);
  }

  /** Lets OpenH264's constant quantiser give way where it would pass a highest bit rate. */
  public static void capOpenH264(Map<String, String> options, @Nullable String maxRate) {
    if (maxRate != null) {
      options.putIfAbsent("b", maxRate);
      options.remove("qmax", options.get("qmin"));
      options.putIfAbsent("qmax", "51");
    }
  }

  /** Tells whether such an encoder can be given a bit rate. */
  public boolean takesRate() {
    return this != NONE && this != JPEG && this != WEBP && this != AMR;
  }

  /**
   * Returns the options that ask for a bit rate, or for the nearest below it that the codec has.
   */
  public Map<String, String> atRate(long bits) {
    long rate = bits;
    if (this == MPEG_AUDIO || this == AC3) {
      List<Integer> listed =
          ALL_RATES.stream()
              .map(kilobits -> 1000 * kilobits)
              .filter(each -> this == AC3 ? each >= 32_000 : each <= 320_000)
              .toList();
      rate = listed.stream().filter(each -> each <= bits).reduce(listed.get(0), Math::max);
    }
    // Left to themselves, these two stop short of the extremes.
    return switch (this) {
      case OPENH264 -> Map.of("b", Long.toString(rate), "qmin", "1", "qmax", "51");
      case MPEG -> Map.of("b", Long.toString(rate), "qmin", "1");
      default -> Map.of("b", Long.toString(rate));
    };
  }

  /** Lets the constant quality that {@link #options} gave yield to a ceiling. */
  void cap(Map<String, String> options, EncoderSettings.Ceiling ceiling) {
    String rate = Long.toString(ceiling.bitRate());
    // A clip may exceed its rate by one full buffer, so that holds a tenth of it: from half a
    // second to ten.
    double seconds = Math.max(0.5, Math.min(10, ceiling.seconds() / 10));
    long bits = Math.round(Math.min(Integer.MAX_VALUE, ceiling.bitRate() * seconds));
    String buffer = Long.toString(bits);
    switch (this) {
      case X264, X265 -> {
        options.put("maxrate", rate);
        options.put("bufsize", buffer);
      }
      case OPENH264 -> capOpenH264(options, rate);
      case VP8, VP9 -> options.put("b", rate);
      case SVT_AV1 -> options.put("maxrate", rate);
      case MPEG -> {
        options.remove("flags");
        long lambda = Long.parseLong(requireNonNull(options.remove("global_quality")));
        options.put("qmin", Long.toString(lambda / LAMBDA_PER_QUANTISER));
        options.put("b", rate);
        options.put("maxrate", rate);
        options.put("bufsize", buffer);
      }
      default -> {}
    }
  }

  private static Map<String, String> quantiser(double quantiser) {
    long lambda = Math.round(Math.max(1, Math.min(31, quantiser)) * LAMBDA_PER_QUANTISER);
    return Map.of("flags", "+qscale", "qmin", "1", "global_quality", Long.toString(lambda));
  }

  private static Map<String, String> listedRate(double bits, FrameParameters frames, int highest) {
    int most = frames.sampleRate() < 32000 ? 160_000 : highest;
    int nearest =
        LISTED_RATES.stream()
            .filter(rate -> rate <= most)
            .min(Comparator.comparingDouble(rate -> Math.abs(rate - bits)))
            .orElseThrow();
    return Map.of("b", Integer.toString(nearest));
  }
}
