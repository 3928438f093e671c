package io.kinema.transcode.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Rational;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Samples;
import io.kinema.testing.Described;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Times are milliseconds. A step is a track's letter and a start and length, or a dot for its end.
 */
class SyncQueueTest {
  private static final Rational MILLIS = Rational.of(1, 1000);

  private final StringJoiner passed = new StringJoiner(" ");

  private Outlet track(SyncQueue queue, char name, Parameters facts) {
    StreamPlan stream = StreamPlan.copy(new StreamRef(0, Described.stream(facts)), "");
    JobPlan plan =
        JobPlan.EMPTY.withOutputs(List.of(Described.output("o.mkv", stream).withShortest(true)));
    Attempt attempt = new Attempt(null, plan, List.of(), null, () -> false, null, null);
    return queue.guard(
        item -> {
          try (item) {
            passed.add(name + describe(item));
            return true;
          }
        },
        new Lane(attempt, 0, 0, null, null));
  }

  private static String describe(Item item) {
    if (item.payload() instanceof NativeFrame sound) {
      return sound.pts() + "+" + sound.samples();
    }
    return item.payload() instanceof NativePacket packet
        ? packet.pts() + "+" + packet.duration()
        : item.kind() == Item.Kind.END ? "." : "!";
  }

  private static Item packet(long shown, long decoded, long length) {
    NativePacket packet = NativePacket.of(new byte[1]);
    packet.setTiming(shown, decoded, length, MILLIS);
    return Item.of(packet, 1000 * decoded);
  }

  private static Item item(String step) {
    if (step.endsWith(".")) {
      return Item.signal(Item.Kind.END);
    }
    int[] times =
        Stream.of(step.substring(1).split("\\+", -1)).mapToInt(Integer::parseInt).toArray();
    return step.startsWith("a")
        ? Item.of(
            Samples.silence(
                FrameParameters.ofAudio(Samples.formatId("s16"), 1000, "mono", MILLIS),
                times[1],
                times[0]))
        : packet(times[0], times[0], times[1]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
waits for the other  | v0+40 v40+40 a0+79           | v0+40 a0+79
passes when reached  | v0+40 v40+40 a0+80           | v0+40 v40+40 a0+80
cuts sound           | v0+40 v. a0+100 a100+100     | v0+40 v. a0+40 a.
a millisecond over   | a0+79 a. v0+40 v40+40        | v0+40 a0+79 v40+40 v. a.
two over             | a0+78 a. v0+40 v40+40        | v0+40 v. a0+78 a.
keeps one picture    | a0+10 a. v0+40               | v0+40 v. a0+10 a.
shortens cues        | s10+90 s50+10 v0+50 a0+50 v. | v0+50 a0+50 v. a. s10+40 s.
too late             | a0+40 a. v0+40 v40+40       | v0+40 v. a0+40 a.
waits ten seconds    | v0+40 v40+10000              | ''
and no longer        | v0+40 v40+10001              | v0+40
empty limits nothing | a. v0+40 v.                  | a. v0+40 v.
""")
  void endsEveryTrackWithTheShortest(String name, String steps, String expected) {
    List<Item> sent = new ArrayList<>();
    try (SyncQueue queue = new SyncQueue(false)) {
      Map<Character, Outlet> tracks =
          Map.of(
              'v',
              track(queue, 'v', Described.video()),
              'a',
              track(queue, 'a', Described.audio()),
              's',
              track(queue, 's', Described.subtitles()));
      for (String step : Described.words(steps)) {
        Item item = item(step);
        sent.add(item);
        tracks.get(step.charAt(0)).send(item);
      }
    }

    // Only the order within a track matters.
    assertThat(byTrack(passed.toString())).isEqualTo(byTrack(expected));
    for (Item item : sent) {
      if (item.payload() instanceof NativePacket packet) {
        assertThatThrownBy(() -> packet.run(raw -> {}))
            .as("closed")
            .isInstanceOf(IllegalStateException.class);
      }
    }
  }

  private static Map<Character, List<String>> byTrack(String steps) {
    return Described.words(steps).stream().collect(Collectors.groupingBy(step -> step.charAt(0)));
  }

  @Test
  void packetsThatReferToOneThatIsCutGoWithIt() {
    try (SyncQueue queue = new SyncQueue(false)) {
      Outlet video = track(queue, 'v', Described.video());
      Outlet sound = track(queue, 'a', Described.audio());
      assertThat(video.send(packet(0, 0, 40))).isTrue();
      video.send(packet(120, 40, 40));
      video.send(packet(80, 80, 40));
      sound.send(item("a0+130"));
      assertThat(sound.send(item("a."))).isFalse();

      assertThat(video.send(packet(160, 120, 40))).isFalse();
    }
    assertThat(byTrack(passed.toString())).isEqualTo(byTrack("v0+40 v. a0+130 a."));
  }

  @Test
  void signalsPassAtOnceAndAnEmptyTrackMayBeRefused() {
    try (SyncQueue queue = new SyncQueue(true)) {
      Outlet video = track(queue, 'v', Described.video());
      track(queue, 's', Described.subtitles()).send(item("s."));

      assertThat(video.send(Item.signal(Item.Kind.NUDGE))).isTrue();
      assertThatThrownBy(() -> video.send(item("v.")))
          .isInstanceOf(InvalidMediaException.class)
          .hasMessageContaining("the video of 0:0 is empty");
    }
    assertThat(passed).hasToString("s. v!");
  }
}
