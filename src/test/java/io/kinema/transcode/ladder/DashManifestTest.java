package io.kinema.transcode.ladder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashManifestTest {
  @TempDir Path folder;

  private String write(WrittenPart... parts) throws IOException {
    DashManifest.write(folder.resolve("a.mpd"), List.of(parts));
    return Files.readString(folder.resolve("a.mpd"));
  }

  @Test
  void describesPictureSoundAndSubtitles() throws IOException {
    assertThat(
            write(
                Written.video(360),
                Written.sound("a", "language=en default"),
                Written.cues("s&t", "forced")))
        .isEqualTo(
"""
<?xml version="1.0" encoding="UTF-8"?>
<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-live:2011" type="static" mediaPresentationDuration="PT6.500S" minBufferTime="PT4.000S">
  <Period id="0" start="PT0S">
    <AdaptationSet id="0" contentType="video" mimeType="video/mp4" segmentAlignment="true" startWithSAP="1">
      <Representation id="v360" bandwidth="720000" codecs="avc1.64001f" width="640" height="360" sar="1:1" frameRate="30000/1001">
        <SegmentTemplate timescale="90000" initialization="v360/init.mp4" media="v360/index$Number$.m4s" startNumber="0">
          <SegmentTimeline>
            <S t="0" d="360000"/>
            <S t="360000" d="225000"/>
          </SegmentTimeline>
        </SegmentTemplate>
      </Representation>
    </AdaptationSet>
    <AdaptationSet id="1" contentType="audio" mimeType="audio/mp4" segmentAlignment="true" startWithSAP="1" lang="en">
      <Label>a</Label>
      <Role schemeIdUri="urn:mpeg:dash:role:2011" value="main"/>
      <Representation id="a" bandwidth="64000" codecs="mp4a.40.2" audioSamplingRate="48000">
        <AudioChannelConfiguration schemeIdUri="urn:mpeg:dash:23003:3:audio_channel_configuration:2011" value="2"/>
        <SegmentTemplate timescale="90000" initialization="a/init.mp4" media="a/index$Number$.m4s" startNumber="0">
          <SegmentTimeline>
            <S t="0" d="360000"/>
            <S t="360000" d="225000"/>
          </SegmentTimeline>
        </SegmentTemplate>
      </Representation>
    </AdaptationSet>
    <AdaptationSet id="2" contentType="text" mimeType="text/vtt">
      <Label>s&amp;t</Label>
      <Role schemeIdUri="urn:mpeg:dash:role:2011" value="subtitle"/>
      <Role schemeIdUri="urn:mpeg:dash:role:2011" value="forced-subtitle"/>
      <Representation id="s%26t" bandwidth="100">
        <BaseURL>s%26t/index.vtt</BaseURL>
      </Representation>
    </AdaptationSet>
  </Period>
</MPD>
""");
  }

  @Test
  void surroundSoundIsNeverTheMainOne() throws IOException {
    assertThat(write(Written.sound(Written.sound("a", "default dub").part().inSurround())))
        .contains("<Label>a (surround)</Label>", "\"alternate\"", "\"dub\"")
        .doesNotContain("\"main\"", "video");
  }

  @Test
  void theShortestTrackEndsItAndRoundingDoesNotAddUp() throws IOException {
    WrittenPart usual = Written.sound("a", "");
    WrittenPart.Segment segment = new WrittenPart.Segment("", 90_000.4 / 90_000, 1);

    assertThat(
            write(
                Written.video(360),
                new WrittenPart(usual.part(), usual.stream(), List.of(segment, segment))))
        .contains(
            "mediaPresentationDuration=\"PT2.000S\"",
            "<S t=\"0\" d=\"90000\"/>",
            "<S t=\"90000\" d=\"90001\"/>");
  }
}
