package io.kinema.command.probe;

import static io.kinema.internal.probe.ProbeSection.FORMAT;
import static io.kinema.internal.probe.ProbeSection.FRAME;
import static io.kinema.internal.probe.ProbeSection.PACKET;
import static io.kinema.internal.probe.ProbeSection.PACKETS_AND_FRAMES;
import static io.kinema.internal.probe.ProbeSection.STREAM;
import static io.kinema.internal.probe.ProbeSection.STREAMS;
import static io.kinema.internal.probe.ProbeSection.STREAM_SIDE_DATA;
import static io.kinema.internal.probe.ProbeSection.STREAM_SIDE_DATA_LIST;
import static io.kinema.internal.probe.ProbeSection.STREAM_TAGS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import io.kinema.internal.Natives;
import io.kinema.internal.probe.ProbeSection;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextReportTest {
  private final StringBuilder text = new StringBuilder();

  private TextReport report(String layout, String entries, boolean clockTimes) {
    ProbeSelection selection = new ProbeSelection();
    selection.addEntries(entries);
    return new TextReport(layout, selection, clockTimes, text::append);
  }

  /** Writes two streams, of which the first has a tag and side data. */
  private String streams(String layout) {
    TextReport out = report(layout, "streams", false);
    out.write(
        () -> {
          out.open(STREAMS);
          out.open(STREAM);
          out.put("index", 0).put("name", "a,\"|\n");
          out.open(STREAM_TAGS);
          out.put("x-y", "1");
          out.close();
          out.open(STREAM_SIDE_DATA_LIST);
          out.open(STREAM_SIDE_DATA, "Some Kind");
          out.put("n", 5);
          out.close();
          out.close();
          out.close();
          out.open(STREAM);
          out.put("index", 1);
          out.unknown("id", "N/A");
        });
    return text.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          default => [STREAM]/index=0/name=a,"|//TAG:x-y=1/[SIDE_DATA]/n=5/[/SIDE_DATA]/[/STREAM]/[STREAM]/index=1/id=N/A/[/STREAM]/
          default=nk=1:nw=yes => 0/a,"|//1/5/1/N/A/
          compact => stream|index=0|name=a,"\\|\\n|tag:x-y=1|side_datum/some_kind:n=5/stream|index=1|id=N/A/
          compact=e=none:item_sep=\\::p=0:nk=on => 0:a,"|/:1:5/1:N/A/
          csv => stream,0,"a,""|/",1,5/stream,1,N/A/
          csv=s=';':nokey=0:escape=c => stream;index=0;name=a,"|\\n;tag:x-y=1;side_datum/some_kind:n=5/stream;index=1;id=N/A/
          flat => streams.stream.0.index=0/streams.stream.0.name="a,\\"|\\n"/streams.stream.0.tags.x_y="1"/streams.stream.0.side_data_list.side_data.0.n=5/streams.stream.1.index=1/streams.stream.1.id="N/A"/
          flat=h=0:sep_char=_ => stream_0_index=0/stream_0_name="a,\\"|\\n"/stream_0_tags_x_y="1"/stream_0_side_data_0_n=5/stream_1_index=1/stream_1_id="N/A"/
          """)
  void eachLayoutHasFfprobesText(String layout, String withSlashesForBreaks) {
    assertThat(streams(layout).replace('\n', '/')).isEqualTo(withSlashesForBreaks);
  }

  @Test
  void jsonIsIndentedAndLeavesUnknownFieldsOut() {
    assertThat(streams("json"))
        .isEqualTo(
            """
            {
                "streams": [
                    {
                        "index": 0,
                        "name": "a,\\"|\\n",
                        "tags": {
                            "x-y": "1"
                        },
                        "side_data_list": [
                            {
                                "n": 5
                            }
                        ]
                    },
                    {
                        "index": 1
                    }
                ]
            }
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          json=c=1 => {/"packets_and_frames": [/{ "type": "packet", "pts": 1 },/{ "type": "frame", "pts": 1 },/{ "type": "packet", "pts": 1 }/]/}/
          flat=h=0 => packet.0.pts=1/frame.0.pts=1/packet.1.pts=1/
          """)
  void packetsAndFramesAreToldApart(String layout, String expected) {
    TextReport out = report(layout, "packet:frame=pts", false);
    out.write(
        () -> {
          out.open(PACKETS_AND_FRAMES);
          for (ProbeSection section : List.of(PACKET, FRAME, PACKET)) {
            out.open(section);
            out.put("pts", 1);
            out.close();
          }
        });
    assertThat(text.toString().replaceAll("\n *", "/")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "false,3723.25,3723.250000",
    "true,3723.25,1:02:03.250000",
    "true,59.5,0:00:59.500000"
  })
  void timesAreSecondsOrAClock(boolean clock, double seconds, String expected) {
    TextReport out = report("csv=p=0", "format=duration", clock);
    out.write(
        () -> {
          out.open(FORMAT);
          out.seconds("start_time", 1);
          out.seconds("duration", seconds);
          out.put("size", 1);
        });
    assertThat(text).hasToString(expected + "\n");
  }

  @ParameterizedTest
  @CsvSource({
    "stream:error,'stream,7;error,-1094995529,Invalid data found when processing input;'",
    "stream,'stream,7;'"
  })
  void aFailureClosesTheSectionsAndMayBeReported(String entries, String expected) {
    Natives.load();
    TextReport out = report("csv", entries, false);
    Runnable failing =
        () -> {
          out.open(STREAMS);
          out.open(STREAM);
          out.put("index", 7);
          throw new InvalidMediaException("Damaged");
        };
    assertThatThrownBy(() -> out.write(failing)).hasMessage("Damaged");
    assertThat(text.toString().replace('\n', ';')).isEqualTo(expected);
  }

  @Test
  void aLongReportIsPrintedAsItGrows() {
    TextReport out = report("csv=p=0", "format", false);
    out.open(FORMAT);
    out.put("a", "x".repeat(8192));
    assertThat(text).isEmpty();
    out.close();
    assertThat(text).hasSize(8193);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          yaml => There is no output format 'yaml'; there are
          json=nk=1 => The output format json has no option [nokey]
          csv=s=ab => option separator cannot be 'ab'
          flat=h => option hierarchical cannot be ''
          """)
  void aWrongLayoutIsNamed(String layout, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TextLayouts.of(layout))
        .withMessageContaining(message);
  }
}
