package io.kinema.transcode.draw;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Size;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AssEventTest {
  /** The video is twice as wide as the script's screen, and 2.5 times as high. */
  private static final AssScript SCRIPT =
      new AssScript(
          "Format: Name,Bold,Angle\nStyle: Default,0,0\nStyle: Sign,1,5", Size.of(768, 720));

  private static final TextStyle BASE = SCRIPT.style("Default").text();

  private static AssEvent event(String text) {
    return new AssEvent("0,0,Default,,0,0,0,," + text, SCRIPT);
  }

  static Stream<Arguments> overrides() {
    return Stream.of(
        Arguments.of("b", "1", BASE.withBold(true)),
        Arguments.of("b", "600", BASE.withBold(true)),
        Arguments.of("b", "599", BASE),
        Arguments.of("i", "1", BASE.withItalic(true)),
        Arguments.of("u", "1", BASE.withUnderline(true)),
        Arguments.of("s", "1", BASE.withStruck(true)),
        Arguments.of("fn", "Serif", BASE.withFamily("Serif")),
        Arguments.of("fs", "10", BASE.withLineHeight(25)),
        Arguments.of("fs", "0", BASE),
        Arguments.of("bord", "2", BASE.withOutline(5)),
        Arguments.of("shad", "4", BASE.withShadow(10)),
        Arguments.of("c", "&H112233&", BASE.withColor(0xff332211)),
        Arguments.of("3c", "&H112233&", BASE.withOutlineColor(0xff332211)),
        Arguments.of("4c", "&H112233&", BASE.withShadowColor(0xff332211)),
        Arguments.of("1a", "&H40&", BASE.withColor(0xbfffffff)),
        Arguments.of(
            "alpha", "&HFF&", BASE.withColor(0xffffff).withOutlineColor(0).withShadowColor(0)),
        Arguments.of("r", "Sign", BASE.withBold(true)),
        Arguments.of("2c", "&HFF&", BASE));
  }

  @ParameterizedTest
  @MethodSource("overrides")
  void aTagChangesTheStyleAndWithoutAnArgumentChangesItBack(
      String tag, String argument, TextStyle changed) {
    AssEvent event = event("a,{\\" + tag + argument + "}b{\\" + tag + "}c");

    assertThat(event.runs)
        .containsExactly(
            new TextRun("a,", BASE), new TextRun("b", changed), new TextRun("c", BASE));
    assertThat(event.leftOut).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
a                                  | 2 | NaN | NaN | ''
{\\an7\\an}a                       | 7 | NaN | NaN | ''
{\\a6}a                            | 8 | NaN | NaN | ''
{\\pos(10,20)\\pos(1,1)}a          | 2 | 20  | 50  | ''
{\\pos(10)}a                       | 2 | NaN | NaN | ''
{\\move(1,2,3,4)}a                 | 2 | 2   | 5   | \\move
{\\t(\\clip(1,2,3,4)\\b1)\\blur2}a | 2 | NaN | NaN | \\blur \\t
{\\p1}m 0 0{\\p0}a                 | 2 | NaN | NaN | \\p
""")
  void placesTheTextAndNamesWhatIsLeftOut(
      String text, int keypad, Double x, Double y, String leftOut) {
    AssEvent event = event(text);

    assertThat(event.runs).containsExactly(new TextRun("a", BASE));
    assertThat(event.anchor).isEqualTo(Anchor.ofKeypad(keypad));
    assertThat(List.of(event.x, event.y)).containsExactly(x, y);
    assertThat(String.join(" ", event.leftOut)).isEqualTo(leftOut);
  }

  @Test
  void theFieldsOverruleTheStyle() {
    AssEvent event = new AssEvent("0,3,Sign,,4,0,2,Banner;5,a", SCRIPT);

    assertThat(event.layer).isEqualTo(3);
    assertThat(List.of(event.left, event.right, event.vertical)).containsExactly(8.0, 20.0, 5.0);
    assertThat(event.leftOut).containsExactly("angle", "scroll");
    assertThat(new AssEvent("words", SCRIPT).runs).containsExactly(new TextRun("words", BASE));
  }
}
