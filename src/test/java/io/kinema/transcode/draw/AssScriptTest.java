package io.kinema.transcode.draw;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Size;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssScriptTest {
  private static final Size VIDEO = Size.of(768, 576);

  /** Semicolons stand for line breaks. */
  private static AssScript script(String header) {
    return new AssScript(header.replace(';', '\n'), VIDEO);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
''                                        | 2    | 2   | 20  | 2
PlayResX: 192;PlayResY: 192               | 4    | 3   | 30  | 3
playresy:144                              | 4    | 4   | 40  | 4
PlayResX: 192                             | 4    | 4   | 40  | 4
PlayResX: 1;PlayResY: 1                   | 768  | 576 | 576 | 36
PlayResX: 1024;PlayResY: 288              | 0.75 | 2   | 10  | 1
ScaledBorderAndShadow: no                 | 2    | 2   | 20  | 1
ScaledBorderAndShadow: 1                  | 2    | 2   | 20  | 2
ScaledBorderAndShadow: no;LayoutResY: 144 | 2    | 2   | 20  | 4
""")
  void scalesFromTheScriptsScreenToTheVideo(
      String header, double x, double y, double lineOfTen, double borderOfOne) {
    AssScript script = script(header);

    assertThat(List.of(script.scaleX, script.scaleY, script.lineHeight(10), script.border(1)))
        .containsExactly(x, y, lineOfTen, borderOfOne);
  }

  @ParameterizedTest
  @CsvSource({"V4+,23,1", "V4+,22,2", "V4,18,1", "V4,23,2"})
  void bordersAreNotScaledUnderTheStandardColumns(String version, int count, double border) {
    String columns =
        IntStream.range(0, count).mapToObj(Integer::toString).collect(Collectors.joining(","));

    assertThat(
            script("[%s Styles];Format: %s;Style: %s".formatted(version, columns, columns))
                .border(1))
        .isEqualTo(border);
  }

  @Test
  void readsAStyleByItsColumns() {
    AssScript script =
        script(
            "PlayResX: 192;PlayResY: 192;Format: Name, Fontname, Fontsize, PrimaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV;"
                + "Style: *Sign,Serif,20,&H000000FF,&H0000FF00,&H80FF0000,-1,0,1,0,100,90,5,3,2,3,7,1,2,3;Style: Default,Mono");

    assertThat(script.style(" Sign"))
        .isEqualTo(
            new AssScript.Style(
                new TextStyle(
                    "Serif",
                    60,
                    true,
                    false,
                    true,
                    false,
                    0xffff0000,
                    0xff00ff00,
                    0x7f0000ff,
                    6,
                    9,
                    true),
                new Anchor(0, 0),
                4,
                8,
                9,
                List.of("scaley", "angle")));
    assertThat(script.style("other").text().family()).isEqualTo("Mono");
  }

  @Test
  void withoutStylesTextIsPlain() {
    assertThat(script("").style("Default"))
        .isEqualTo(
            new AssScript.Style(
                TextStyle.PLAIN.withLineHeight(32).withOutline(2),
                new Anchor(0.5, 1),
                20,
                20,
                20,
                List.of()));
  }

  @Test
  void ssaOutlinesInItsBackColour() {
    assertThat(
            script("[V4 Styles];Format: Name,BackColour;Style: Default,255")
                .style("")
                .text()
                .outlineColor())
        .isEqualTo(0xffff0000);
  }

  @ParameterizedTest
  @CsvSource({
    "1,false,0,1",
    "6,false,1,0.5",
    "9,false,1,0",
    "0,false,0.5,1",
    "10,false,0.5,1",
    "3,true,1,1",
    "5,true,0,0",
    "10,true,0.5,0.5"
  })
  void readsBothKindsOfAlignment(int alignment, boolean legacy, double x, double y) {
    assertThat(AssScript.anchor(alignment, legacy)).isEqualTo(new Anchor(x, y));
  }

  @ParameterizedTest
  @CsvSource({
    "&H112233&,ff332211",
    "h40112233,bf332211",
    "&H0000FF000000,0",
    "65280,ff00ff00",
    "-1,ffffff",
    "red,7",
    ",7"
  })
  void readsColours(String text, String argb) {
    assertThat(Integer.toHexString(AssScript.color(text, 7))).isEqualTo(argb);
  }
}
