package io.kinema.internal.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** Tells whether an ICC profile changes a picture or only says sRGB, without loading AWT. */
public final class IccProfile {
  private static final int TAG_TABLE = 128;

  /** The X and Y of sRGB's red, green and blue, as profiles state them. */
  private static final Map<String, List<Double>> SRGB =
      Map.of("r", List.of(0.436, 0.2225), "g", List.of(0.385, 0.717), "b", List.of(0.143, 0.0606));

  private IccProfile() {}

  /**
   * Tells whether a profile differs from sRGB. One for CMYK is ignored, because the decoder has
   * already converted the picture to RGB.
   */
  public static boolean needsConversion(byte[] profile) {
    if (profile.length < TAG_TABLE + 4 || !text(profile, 16).matches("RGB |GRAY")) {
      return false;
    }
    try {
      if (isGrey(profile)) {
        return find(profile, "kTRC") >= 0 && !isSrgbCurve(profile, find(profile, "kTRC"));
      }
      return !SRGB.keySet().stream().allMatch(colour -> isSrgb(profile, colour));
    } catch (IndexOutOfBoundsException damaged) {
      return false;
    }
  }

  private static boolean isSrgb(byte[] profile, String colour) {
    ByteBuffer bytes = ByteBuffer.wrap(profile);
    int point = find(profile, colour + "XYZ");
    int curve = find(profile, colour + "TRC");
    List<Double> wanted = requireNonNull(SRGB.get(colour));

    return point >= 0
        && curve >= 0
        && Math.abs(fixed(bytes, point + 8) - wanted.get(0)) < 0.004
        && Math.abs(fixed(bytes, point + 12) - wanted.get(1)) < 0.004
        && isSrgbCurve(profile, curve);
  }

  static boolean isGrey(byte[] profile) {
    return text(profile, 16).equals("GRAY");
  }

  /** sRGB gives 21.4% of the light at half its range, and a gamma of 2.2 nearly the same. */
  private static boolean isSrgbCurve(byte[] profile, int curve) {
    return Math.abs(lightAtHalf(profile, curve) - 0.214) < 0.008;
  }

  private static double lightAtHalf(byte[] profile, int curve) {
    ByteBuffer bytes = ByteBuffer.wrap(profile);
    if (text(profile, curve).equals("para")) {
      boolean plainGamma = bytes.getShort(curve + 8) == 0;
      double base = plainGamma ? 0.5 : 0.5 * fixed(bytes, curve + 16) + fixed(bytes, curve + 20);
      return Math.pow(base, fixed(bytes, curve + 12));
    }
    int points = bytes.getInt(curve + 8);
    if (points < 2) {
      return Math.pow(0.5, points == 1 ? bytes.getChar(curve + 12) / 256.0 : 1);
    }
    int below = bytes.getChar(curve + 12 + 2 * ((points - 1) / 2));
    int above = bytes.getChar(curve + 12 + 2 * (points / 2));
    return (below + above) / 2.0 / 65535;
  }

  private static int find(byte[] profile, String tag) {
    ByteBuffer bytes = ByteBuffer.wrap(profile);
    for (int entry = 0; entry < bytes.getInt(TAG_TABLE); entry++) {
      int at = TAG_TABLE + 4 + 12 * entry;
      if (text(profile, at).equals(tag)) {
        return bytes.getInt(at + 4);
      }
    }
    return -1;
  }

  private static double fixed(ByteBuffer bytes, int at) {
    return bytes.getInt(at) / 65536.0;
  }

  private static String text(byte[] bytes, int at) {
    return new String(bytes, at, 4, ISO_8859_1);
  }
}
