package io.kinema.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubtitleFileTest {
  /** A slash stands for a line break. */
  private static SubtitleFile clean(String format, String text) {
    return SubtitleFile.clean(format, text.replace('/', '\n'), "f");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
` /WEBVTT`                    | webvtt
;note/[script info]           | ass
1/00:01,0 --> 00:02,0         | srt
a/b/c/d/e/f/g/0:1 --> 0:2     | srt
a/b/c/d/e/f/g/h/0:1 --> 0:2   |
a\1b/0:1 --> 0:2              |
a\tb/0:1 --> 0:2              | srt
a > b                         |
""")
  void recognises(String head, String format) {
    assertThat(SubtitleFile.recognise(head.replace('/', '\n').getBytes(UTF_8)))
        .isEqualTo(Optional.ofNullable(format));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
srt    | 7/1:2:3.4 -> 1:2:5,6789/a           | 1/01:02:03,400 --> 01:02:05,678/a/
srt    | 0:1 --> 0:1 X1:4/a//b/9/0:2 --> 0:3 | 1/00:00:01,000 --> 00:00:01,000 X1:4/a/b//2/00:00:02,000 --> 00:00:03,000/
srt    | 1///-0:1 --> 0:2/42                 | 1/00:00:00,000 --> 00:00:02,000/42/
webvtt | WEBVTT//NOTE a/b//id/0:1 --> 0:2/c  | WEBVTT//id/00:00:01.000 --> 00:00:02.000/c/
webvtt | WEBVTT/0:1 --> 0:2/NOTE a/0:3 --> 0:4 | WEBVTT//00:00:01.000 --> 00:00:02.000/NOTE a//00:00:03.000 --> 00:00:04.000/
webvtt | 0:1 --> 0:2/a//NOTE/b//c            | WEBVTT//00:00:01.000 --> 00:00:02.000/a/c/
ass    | /[Events]/dialogue:0, 0:0:1.5,0:0:2.25,a,b | [Events]/Dialogue: 0,00:00:01.50,00:00:02.25,a,b/
ass    | Dialogue: 1,-0:0:1.0,0:0:2.0,a      | Dialogue: 1,00:00:00.00,00:00:02.00,a/
""")
  void writesTheStrictForm(String format, String text, String strict) {
    assertThat(clean(format, text))
        .isEqualTo(new SubtitleFile(format, strict.replace('/', '\n'), List.of()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
srt | /0:2 --> 0:1/a                | The cue in line 2 of f ends before it starts and was left out
srt | /-0:2 --> -0:1/a              | The cue in line 2 of f ends before it starts and was left out
srt | /stray                        | Line 2 of f is in no cue and was left out: stray
ass | /Dialogue: 0,0:0:1,0:0:1,a    | The cue in line 2 of f is never on screen and was left out
ass | /Dialogue: 0,-0:0:2,-0:0:1,a  | The cue in line 2 of f is never on screen and was left out
""")
  void reportsWhatItLeavesOut(String format, String text, String report) {
    assertThat(clean(format, text)).isEqualTo(new SubtitleFile(format, "", List.of(report)));
  }

  @ParameterizedTest
  @CsvSource({"srt, 00:0x:01 --> 00:00:02", "ass, Dialogue: soon"})
  void refusesTimesThatMakeNoSense(String format, String line) {
    assertThatThrownBy(() -> clean(format, "/" + line))
        .isInstanceOf(InvalidMediaException.class)
        .hasMessage("Cannot read f: the times in line 2 make no sense: " + line);
  }
}
