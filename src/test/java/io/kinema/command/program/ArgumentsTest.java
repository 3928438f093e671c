package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.command.listing.Listing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentsTest {
  private static Arguments parse(String line) {
    return new Arguments(ShellWords.split(line), false);
  }

  static String shown(Section flags) {
    return flags.settings().stream()
        .map(flag -> flag + " " + flag.value())
        .collect(Collectors.joining(" "));
  }

  @Test
  void aFlagBelongsToTheNextFileUnlessItIsGlobal() {
    Arguments line = parse("-ss 1 -y -i a -i b -t 2 -v error - -an -- -c");
    assertThat(line.inputs)
        .extracting(input -> input.url() + " " + shown(input))
        .containsExactly("a -ss 1", "b ");
    assertThat(line.outputs)
        .extracting(output -> output.url() + " " + shown(output))
        .containsExactly("- -t 2", "-c -an 1");
    assertThat(shown(line.global)).isEqualTo("-y 1 -loglevel error");
    assertThat(line.listing).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -vcodec h264 => -c:v h264
          -vcodec:1 h264 => -c:v:1 h264
          -vcodec:v:1 h264 => -c:v:1 h264
          -codec:a aac => -c:a aac
          -qscale 2 => -q:v 2
          -qscale:a 2 => -q:a 2
          -intra => -g 0
          -title x => -metadata title=x
          -alang de => -metadata:s:a language=de
          -map_meta_data 0:1 => -map_metadata 1
          -b 1M -b:a 2 -profile main -g 5 => -b:v 1M -b:a 2 -profile:v main -g 5
          -noshortest -shortest => -shortest 0 -shortest 1
          -metadata:c:0 a=b => -metadata:c:0 a=b
          -target ntsc-dv -ar 1 => -f dv -c:v dvvideo -c:a pcm_s16le -s 720x480 -r 30000/1001 -pix_fmt yuv411p -ar 48000 -ac 2 -ar 1
          """)
  void otherSpellingsBecomeTodays(String given, String read) {
    assertThat(shown(parse(given + " out").outputs.get(0))).isEqualTo(read);
  }

  @Test
  void aTargetSetsTheOptionsOfEncodersAndMuxer() {
    assertThat(shown(parse("-target pal-dvd out").outputs.get(0)))
        .contains("-g:v 15", "-b:a 448000", "-packetsize 2048")
        .doesNotContain("-ac");
  }

  @ParameterizedTest
  @CsvSource({"-autorotate,1", "-autorotate 0,0", "-autorotate 1,1", "-noautorotate,0"})
  void autorotateMayHaveAValue(String given, String value) {
    assertThat(parse(given + " -i a").inputs.get(0).get("autorotate")).contains(value);
  }

  @Test
  void valuesAndPresetsAreReadFromFiles(@TempDir Path dir) throws IOException {
    String chain = Files.writeString(dir.resolve("chain"), " hflip\n").toString();
    String preset = Files.writeString(dir.resolve("preset"), "g=7\nvcodec=mpeg4\n").toString();
    List<String> line = List.of("-/filter", chain, "-/vf", chain, "-fpre", preset, "out");
    assertThat(shown(new Arguments(line, false).outputs.get(0)))
        .isEqualTo("-filter hflip -filter:v hflip -g 7 -c:v mpeg4");
    Files.writeString(dir.resolve("preset"), "i=x\n");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Arguments(line, false))
        .withMessageEndingWith("must not set i");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -i => -i needs a value
          -i '' => A file name must not be empty
          -re out => -re is for an input, and stands before out
          -map 0 -i a => -map is for an output, and stands before a
          out -an => -an comes after the last file
          -ss:v 1 => -ss takes no stream specifier
          -sameq => -sameq is gone from ffmpeg
          -shortes => shortest
          -noss => There is no flag or option '-noss'
          -x264-nothing 1 => it belongs to the GPL build
          -vpre nowhere => There is no preset 'nowhere'
          -c:x copy => x
          """)
  void aMistakeIsNamed(String line, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(line))
        .withMessageContaining(message);
  }

  @Test
  void theLauncherOnlyWarnsOfATrailingFlag() {
    assertThat(new Arguments(List.of("out", "-an"), true).global.unused())
        .containsExactly("-an comes after the last file, and has no effect");
  }

  @Test
  void aListingEndsTheLine() {
    assertThat(parse("out -an --help filter=scale -sameq").listing)
        .isEqualTo(new Listing("help", "filter=scale"));
    assertThat(parse("-codecs").listing).isEqualTo(new Listing("codecs", ""));
  }

  @Test
  void theTableSaysWhereAFlagStandsAndWhatItTakes() {
    assertThat(Flags.find("y")).contains(new Flags.Flag("g", false, false));
    assertThat(Flags.find("c")).contains(new Flags.Flag("io", true, true));
    assertThat(Flags.find("autorotate")).contains(new Flags.Flag("i", false, true));
    assertThat(Flags.find("map")).contains(new Flags.Flag("o", true, false));
    assertThat(Flags.find("vf")).isEmpty();
    assertThat(Flags.spellings()).isSorted().doesNotHaveDuplicates().contains("vf", "map");
  }
}
