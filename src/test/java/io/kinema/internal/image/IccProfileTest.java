package io.kinema.internal.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Immutable;
import io.kinema.testing.Hex;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IccProfileTest {
  private static final String GAMMA_22 = "63757276 00000000 00000001 0233";

  private static byte[] profile(String space, Map<String, String> tags) {
    ByteBuffer profile = ByteBuffer.allocate(512).put(16, space.getBytes(ISO_8859_1));
    profile.position(128).putInt(tags.size());
    int body = 256;
    for (Map.Entry<String, String> tag : tags.entrySet()) {
      byte[] value = Hex.bytes(tag.getValue());
      profile
          .put(tag.getKey().getBytes(ISO_8859_1))
          .putInt(body)
          .putInt(value.length)
          .put(body, value);
      body += 32;
    }
    return profile.array();
  }

  private static String point(double x, double y) {
    return "58595a20 00000000 %08x %08x".formatted((int) (x * 65536), (int) (y * 65536));
  }

  private static Map<String, String> srgb() {
    return Map.of(
        "rXYZ",
        point(0.436, 0.2225),
        "gXYZ",
        point(0.385, 0.717),
        "bXYZ",
        point(0.143, 0.0606),
        "rTRC",
        GAMMA_22,
        "gTRC",
        GAMMA_22,
        "bTRC",
        GAMMA_22);
  }

  @ParameterizedTest
  @CsvSource({
    "0.436, 0.2225, false",
    "0.439, 0.2195, false",
    "0.441, 0.2225, true",
    "0.436, 0.2175, true"
  })
  void comparesThePrimaries(double x, double y, boolean converts) {
    assertThat(
            IccProfile.needsConversion(
                profile("RGB ", Immutable.with(srgb(), "rXYZ", point(x, y)))))
        .isEqualTo(converts);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gXYZ", "bTRC"})
  void aProfileWithoutPrimariesOrCurvesIsNotSrgb(String lacking) {
    Map<String, String> tags = new HashMap<>(srgb());
    tags.remove(lacking);

    assertThat(IccProfile.needsConversion(profile("RGB ", tags))).isTrue();
  }

  /** The rows are gammas of 2.2, 1.8 and 1, tables, and then the parametric forms. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
63757276 00000000 00000001 0233                        | false
63757276 00000000 00000001 01cd                        | true
63757276 00000000 00000000 0233                        | true
63757276 00000000 00000002 0000 6d90                   | false
63757276 00000000 00000003 0000 36c8 ffff              | false
63757276 00000000 00000004 0000 2000 4d90 ffff         | false
63757276 00000000 00000003 0000 3a00 ffff              | true
70617261 00000000 00000000 00023333                    | false
70617261 00000000 00000000 00026666                    | true
70617261 00000000 00030000 00026666 0000f2a7 00000d59  | false
""")
  void comparesTheCurve(String curve, boolean converts) {
    assertThat(IccProfile.needsConversion(profile("GRAY", Map.of("kTRC", curve))))
        .isEqualTo(converts);
    assertThat(IccProfile.needsConversion(profile("RGB ", Immutable.with(srgb(), "gTRC", curve))))
        .isEqualTo(converts);
  }

  @Test
  void leavesInksAndDamagedProfilesAlone() {
    assertThat(IccProfile.needsConversion(profile("CMYK", Map.of()))).isFalse();
    assertThat(IccProfile.needsConversion(profile("GRAY", Map.of()))).isFalse();
    assertThat(IccProfile.needsConversion(new byte[10])).isFalse();
    assertThat(IccProfile.needsConversion(Arrays.copyOf(profile("RGB ", srgb()), 140))).isFalse();
  }
}
