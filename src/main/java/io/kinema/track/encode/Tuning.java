package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the one quality scale into each encoder's own options. */
public final class Tuning {
  private static final Set<String> QUANTISED =
      Set.of(
          "mpeg1video",
          "mpeg2video",
          "mpeg4",
          "msmpeg4v2",
          "msmpeg4",
          "h263",
          "h263p",
          "flv",
          "wmv1",
          "wmv2",
          "mjpeg");
  private static final Map<String, Integer> BITS_PER_CHANNEL =
      Map.of(
          "aac",
          64_000,
          "libopus",
          48_000,
          "libmp3lame",
          96_000,
          "wmav2",
          80_000,
          "ac3",
          96_000,
          "eac3",
          80_000,
          "mp2",
          96_000);
  private static final List<Integer> MPEG_RATES =
      List.of(
          64_000, 96_000, 128_000, 160_000, 192_000, 256_000, 320_000, 384_000, 448_000, 640_000);
  private static final int LAMBDA_PER_QUANTISER = 118;

  private Tuning() {}

  /** Returns the options for an encoder: the defaults, then the quality, then the user's own. */
  public static Map<String, String> options(
      Codec encoder, EncoderSettings wishes, FrameParameters params, Rational frameRate) {
    Map<String, String> options = new LinkedHashMap<>();
    boolean byQuality =
        Stream.of("b", "crf", "qp", "global_quality").noneMatch(wishes.options::containsKey);
    int quality = wishes.quality < 0 ? EncoderSettings.DEFAULT_QUALITY : wishes.quality;
    if (params.isVideo()) {
      defaults(encoder.name(), options, frameRate);
      if (byQuality) {
        options.putAll(videoQuality(encoder.name(), quality, params));
        if (encoder.name().equals("libopenh264")) {
          capOpenH264(options, wishes.options.get("maxrate"));
        }
      }
    } else if (byQuality) {
      options.putAll(audioQuality(encoder.name(), quality, params));
    }
    options.putAll(wishes.options);
    return options;
  }

  private static void defaults(String encoder, Map<String, String> options, Rational frameRate) {
    switch (encoder) {
      case "libopenh264" -> options.putAll(Map.of("profile", "high", "coder", "cabac"));
      case "libvpx", "libvpx-vp9" ->
          options.putAll(
              encoder.endsWith("9")
                  ? Map.of("cpu-used", "4", "row-mt", "1")
                  : Map.of("cpu-used", "4", "auto-alt-ref", "0"));
      case "libaom-av1" -> options.putAll(Map.of("cpu-used", "6", "row-mt", "1"));
      default -> {}
    }
    if (encoder.matches("libopenh264|libx26[45]|libvpx.*|libaom-av1|mpeg4")) {
      // A key frame every four seconds keeps seeking quick.
      options.put(
          "g",
          Long.toString(
              Math.max(
                  12,
                  Math.min(
                      300, Math.round(4 * Times.orElse(frameRate, Rational.of(25)).toDouble())))));
    }
  }

  private static Map<String, String> videoQuality(
      String encoder, int quality, FrameParameters params) {
    long rateFactor = Math.round(51 - 0.4 * quality);
    String vpx = Long.toString(Math.round(63 - 0.45 * quality));
    return switch (encoder) {
      case "libx264", "libx264rgb" -> Map.of("crf", Long.toString(rateFactor));
      case "libx265" -> Map.of("crf", Long.toString(Math.min(51, rateFactor + 3)));
      case "libopenh264" -> constantQuantiser(rateFactor + 1);
      case "libvpx-vp9", "libaom-av1" -> Map.of("crf", vpx, "b", "0");
      case "libsvtav1" -> Map.of("crf", vpx);
      // VP8 needs a ceiling beside its quality.
      case "libvpx" ->
          Map.of(
              "crf",
              Long.toString(Math.max(4, Math.round(63 - 0.72 * quality))),
              "b",
              Long.toString(8L * params.width() * params.height()));
      case "libwebp", "libwebp_anim" ->
          Map.of("quality", Integer.toString(Math.min(100, quality + 10)));
      default ->
          QUANTISED.contains(encoder)
              ? quantiser(2 * Math.pow(2, (85 - quality) / 18.0))
              : Map.of();
    };
  }

  /** Lets a constant quantiser give way where it would pass a highest bit rate. */
  public static void capOpenH264(Map<String, String> options, @Nullable String maxRate) {
    if (maxRate != null) {
      options.putIfAbsent("b", maxRate);
      options.remove("qmax", options.get("qmin"));
      options.putIfAbsent("qmax", "51");
    }
  }

  /** Returns the options that make OpenH264, which has no rate factor, hold a quantiser. */
  public static Map<String, String> constantQuantiser(long quantiser) {
    String fixed = Long.toString(Math.max(1, Math.min(51, quantiser)));
    return Map.of("qmin", fixed, "qmax", fixed);
  }

  /**
   * Returns the options that hold one of FFmpeg's own MPEG and JPEG encoders at a quantiser from 1
   * to 31.
   */
  public static Map<String, String> quantiser(double quantiser) {
    return Map.of(
        "flags",
        "+qscale",
        "qmin",
        "1",
        "global_quality",
        Long.toString(Math.round(Math.max(1, Math.min(31, quantiser)) * LAMBDA_PER_QUANTISER)));
  }

  private static Map<String, String> audioQuality(
      String encoder, int quality, FrameParameters params) {
    Integer perChannel = BITS_PER_CHANNEL.get(encoder);
    if (perChannel == null) {
      return encoder.equals("libopencore_amrnb") ? Map.of("b", "12200") : Map.of();
    }
    double scaled =
        perChannel
            * Math.pow(2, (quality - EncoderSettings.DEFAULT_QUALITY) / 30.0)
            * Math.min(1, params.sampleRate() / 32000.0)
            * params.channels();
    if (encoder.matches("aac|libopus|wmav2")) {
      return Map.of("b", Long.toString(Math.round(Math.max(24_000, scaled))));
    }
    int most =
        params.sampleRate() < 32000
            ? 160_000
            : encoder.endsWith("ac3") ? 640_000 : params.channels() == 1 ? 192_000 : 320_000;
    return Map.of(
        "b",
        MPEG_RATES.stream()
            .filter(rate -> rate <= most)
            .min(Comparator.comparingDouble(rate -> Math.abs(rate - scaled)))
            .orElseThrow()
            .toString());
  }
}
