package io.kinema.transcode.ladder;

import static io.kinema.testing.Described.rate;
import static io.kinema.testing.Described.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Natives;
import io.kinema.testing.Described;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenditionsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
1920x1080 | 1920x1080 1280x720 852x480 640x360 426x240
720x1280  | 720x1280 480x852 360x640 240x426
1600x720  | 1600x720 1280x576 854x384 640x288 428x192
1598x720  | 1598x720 854x384 640x288 428x192
101x101   | 100x100
""")
  void eachUsualRungIsAFifthNarrowerThanTheOneAbove(String picture, String sizes) {
    assertThat(Renditions.choose(size(picture), List.of()))
        .map(rung -> rung.size().toString())
        .isEqualTo(Described.words(sizes));
  }

  @Test
  void ofNamedRungsThatShrinkToOneSizeTheSmallestCounts() {
    List<LadderSpec.Rendition> named =
        List.of(
            new LadderSpec.Rendition(1080, 5),
            new LadderSpec.Rendition(360, 1),
            new LadderSpec.Rendition(720, 3));

    assertThat(Renditions.choose(size("1280x720"), named))
        .containsExactly(
            new Renditions.Rung(size("1280x720"), size("1280x720"), 3),
            new Renditions.Rung(size("640x360"), size("640x360"), 1));
  }

  @ParameterizedTest
  @CsvSource({"100x100,854x480", "99x100,480x854"})
  void theBoxStandsUprightForAPortrait(String picture, String box) {
    assertThat(Renditions.box(size(picture), 480)).hasToString(box);
  }

  @ParameterizedTest
  @CsvSource({
    "1920x1080,30,6000000",
    "1920x1080,15,6000000",
    "1920x1080,120,12000000",
    "480x270,30,750000",
    "16x16,30,50000"
  })
  void theCeilingGrowsMoreSlowlyThanPixelsAndFrames(String size, String rate, long bits) {
    assertThat(Renditions.ceiling(size(size), rate(rate))).isEqualTo(bits);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
30000/1001 | 30     | 30000/1001
50         | 126/5  | 126/5
50         | 253/10 | 50
0          | 0      | 30
0          | 47/2   | 24
0          | 2      | 5
0          | 100    | 60
1000       | 24     | 24
121/2      | 24     | 121/2
61         | 121/2  | 60
61         | 61     | 61/2
100        | 0      | 50
5          | 5      | 5
2          | 2      | 6
""")
  void theRateIsConstantAndFrom5To60(String nominal, String average, String expected) {
    Natives.load();

    assertThat(Renditions.frameRate(rate(nominal), rate(average))).isEqualTo(rate(expected));
  }
}
