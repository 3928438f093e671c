package io.kinema.testing;

import java.util.HexFormat;

/** Writes bytes as the specifications do. */
public final class Hex {
  private Hex() {}

  /** Ignores spaces. */
  public static byte[] bytes(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
