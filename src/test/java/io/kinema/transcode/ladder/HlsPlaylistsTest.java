package io.kinema.transcode.ladder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HlsPlaylistsTest {
  private static final String HEAD = "#EXTM3U\n#EXT-X-VERSION:6\n#EXT-X-INDEPENDENT-SEGMENTS\n";

  @TempDir Path folder;

  /** Returns the master playlist without its head. */
  private String write(WrittenPart... parts) throws IOException {
    for (WrittenPart part : parts) {
      Files.writeString(
          Files.createDirectory(folder.resolve(part.part().folder())).resolve(Part.CUES),
          "WEBVTT\n\nh\u00e9");
    }
    HlsPlaylists.write(folder.resolve("master.m3u8"), List.of(parts));
    return read("master.m3u8");
  }

  private String read(String playlist) throws IOException {
    String text = Files.readString(folder.resolve(playlist));
    assertThat(text).startsWith(HEAD);
    return text.substring(HEAD.length());
  }

  @Test
  void aVariantStatesTheDearestOfAllThatPlaysWithIt() throws IOException {
    assertThat(
            write(
                Written.video(360),
                Written.sound("a", "language=en default"),
                Written.cues("s", "")))
        .isEqualTo(
"""
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="audio",NAME="a",LANGUAGE="en",DEFAULT=YES,AUTOSELECT=YES,CHANNELS="2",URI="a/index.m3u8"
#EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="subtitles",NAME="s",DEFAULT=NO,AUTOSELECT=YES,URI="s/index.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=784100,AVERAGE-BANDWIDTH=640100,CODECS="avc1.64001f,mp4a.40.2",RESOLUTION=640x360,FRAME-RATE=29.970,AUDIO="audio",SUBTITLES="subtitles"
v360/index.m3u8
""");
    assertThat(read("v360/index.m3u8"))
        .isEqualTo(
"""
#EXT-X-TARGETDURATION:4
#EXT-X-MEDIA-SEQUENCE:0
#EXT-X-PLAYLIST-TYPE:VOD
#EXT-X-MAP:URI="init.mp4"
#EXTINF:4.000000,
index0.m4s
#EXTINF:2.500000,
index1.m4s
#EXT-X-ENDLIST
""");
    assertThat(read("s/index.m3u8"))
        .startsWith("#EXT-X-TARGETDURATION:8\n")
        .doesNotContain("EXT-X-MAP");
    assertThat(Files.readString(folder.resolve("s/index.vtt")))
        .isEqualTo("WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:0,LOCAL:00:00:00.000\n\nh\u00e9");
  }

  @Test
  void theMiddleVariantComesFirst() throws IOException {
    assertThat(
            write(Written.video(720), Written.video(360), Written.video(180))
                .lines()
                .filter(line -> !line.startsWith("#EXT-X-STREAM-INF")))
        .containsExactly("v360/index.m3u8", "v720/index.m3u8", "v180/index.m3u8");
  }

  @Test
  void aLoneSoundIsAVariantWithoutAGroup() throws IOException {
    assertThat(write(Written.sound("a", "default")))
        .isEqualTo(
            "#EXT-X-STREAM-INF:BANDWIDTH=64000,AVERAGE-BANDWIDTH=64000,CODECS=\"mp4a.40.2\"\na/index.m3u8\n");
  }

  @Test
  void eachGroupOfSoundsHasEveryTrack() throws IOException {
    WrittenPart main = Written.sound("a", "default");

    assertThat(write(main, Written.sound(main.part().inSurround()), Written.sound("b", "comment")))
        .isEqualTo(
"""
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="audio",NAME="a",DEFAULT=YES,AUTOSELECT=YES,CHANNELS="2",URI="a/index.m3u8"
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="audio",NAME="b",DEFAULT=NO,CHANNELS="2",URI="b/index.m3u8"
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="surround",NAME="a",DEFAULT=YES,AUTOSELECT=YES,CHANNELS="6",URI="a-surround/index.m3u8"
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="surround",NAME="b",DEFAULT=NO,CHANNELS="2",URI="b/index.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=64000,AVERAGE-BANDWIDTH=64000,CODECS="mp4a.40.2",AUDIO="audio"
a/index.m3u8
#EXT-X-STREAM-INF:BANDWIDTH=192000,AVERAGE-BANDWIDTH=192000,CODECS="mp4a.40.2",AUDIO="surround"
a-surround/index.m3u8
""");
  }

  @Test
  void flagsAreStatedOnlyForTheTypeThatHasThem() throws IOException {
    String flags = "forced visual_impaired hearing_impaired";
    List<String> lines =
        write(Written.video(360), Written.sound("a", flags), Written.cues("s", flags))
            .lines()
            .toList();

    assertThat(lines.get(0)).contains("describes-video").doesNotContain("FORCED", "transcribes");
    assertThat(lines.get(1))
        .contains("FORCED=YES", "transcribes")
        .doesNotContain("describes-video");
  }

  /** The first segment has 800 bits in four seconds, and the second 8000. */
  @ParameterizedTest
  @CsvSource({"1,1760,4", "2,4000,4", "4.09,1956,4", "4.11,1947,5"})
  void aShortSegmentCountsWithTheOneBefore(double seconds, long peak, int target)
      throws IOException {
    WrittenPart usual = Written.sound("a", "default");
    List<WrittenPart.Segment> segments =
        List.of(new WrittenPart.Segment("0", 4, 100), new WrittenPart.Segment("1", seconds, 1000));

    assertThat(write(new WrittenPart(usual.part(), usual.stream(), segments)))
        .contains(":BANDWIDTH=" + peak + ",");
    assertThat(read("a/index.m3u8")).startsWith("#EXT-X-TARGETDURATION:" + target + "\n");
  }
}
