package io.kinema.transcode.draw;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VttStylingTest {
  private static final String FIELDS = "0,0,Default,,0,0,0,,";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
size:50%                 | ``
align:center             | {\\an2\\pos(192.0,278.0)}
align:start              | {\\an1\\pos(9.6,278.0)}
align:right line:-3      | {\\an3\\pos(374.4,246.0)}
line:2 position:25%      | {\\an8\\pos(96.0,32.0)}
line:50%,center          | {\\an8\\pos(192.0,144.0)}
line:100% position:200%  | {\\an8\\pos(384.0,272.0)}
position:1.2.3%          | {\\an2\\pos(0.0,278.0)}
""")
  void placesACue(String settings, String block) {
    assertThat(VttStyling.restyle(FIELDS + "a,b", settings)).isEqualTo(FIELDS + block + "a,b");
  }

  @Test
  void carriesStandardColours() {
    String marked = VttStyling.markColours("<c.loud.red>a</c><c.loud>b");

    assertThat(VttStyling.restyle(FIELDS + marked, ""))
        .isEqualTo(FIELDS + "{\\c&H0000FF&}a{\\c}{\\c}b");
  }

  @Test
  void namesWhatIsLeftOut() {
    assertThat(VttStyling.leftOut("<c.red>a</c>", "line:1")).isEmpty();
    assertThat(VttStyling.leftOut("<c.loud>a</c>", "vertical:rl region:r"))
        .containsExactly("region", "vertical", "class");
  }
}
