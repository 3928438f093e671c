package io.kinema.transcode.planner;

import static io.kinema.testing.Described.audio;
import static io.kinema.testing.Described.film;
import static io.kinema.testing.Described.media;
import static io.kinema.testing.Described.stream;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.testing.Described;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.edit.AddedSound;
import io.kinema.transcode.edit.AddedSubtitles;
import io.kinema.transcode.edit.BurntSubtitles;
import io.kinema.transcode.edit.Crop;
import io.kinema.transcode.edit.Cut;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.Fill;
import io.kinema.transcode.edit.MovingOverlay;
import io.kinema.transcode.edit.PlannedEdit;
import io.kinema.transcode.edit.Rotation;
import io.kinema.transcode.edit.Speed;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.edit.Volume;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EditPlanTest {
  private static final EditSpec CROP = new Crop(0, 0, Size.of(100, 50));
  private static final EditSpec LOUDER = new Volume(2);
  private static final EditSpec FASTER = new Speed(2);

  private static EditPlan plan(List<MediaInfo> inputs, EditSpec... edits) {
    return new EditPlan(Described.job("o.mp4").withEdits(List.of(edits)), inputs);
  }

  private static List<EditSpec> edits(EditPlan plan, int stream) {
    return plan.of(plan.streams().get(stream)).steps().stream().map(PlannedEdit::edit).toList();
  }

  @Test
  void eachStreamGetsTheEditsThatTouchIt() {
    MediaInfo input =
        media(
            stream(Described.video()),
            stream(audio()),
            stream(Described.subtitles()),
            stream(Described.video(), "attached_pic"));
    EditPlan plan = plan(List.of(input), CROP, new Speed(1), LOUDER, FASTER);

    assertThat(edits(plan, 0)).containsExactly(CROP, FASTER);
    assertThat(edits(plan, 1)).containsExactly(LOUDER, FASTER);
    assertThat(edits(plan, 2)).isEmpty();
    assertThat(plan.of(Described.ref(input, 2)).clock().speed()).isEqualTo(2);
    assertThat(plan.of(Described.ref(input, 3))).isSameAs(StreamEdits.NONE);
    assertThat(plan.picture()).contains(Size.of(100, 50));
    assertThat(plan.length()).isEqualTo(5_000_000);
    assertThat(plan.clock(0).speed()).isEqualTo(2);
  }

  @Test
  void aMeasuredLengthOverrulesTheStatedOne() {
    assertThat(new EditPlan(Described.job("o.mp4").withLength(7), List.of(film())).length())
        .isEqualTo(7);
  }

  @Test
  void newSoundIsCutToTheClipAndGetsOnlyLaterEdits() {
    EditSpec sound = new AddedSound(true, 1);
    EditPlan plan =
        plan(List.of(film(), film(), media(stream(Described.subtitles()))), FASTER, sound, LOUDER);

    assertThat(plan.streams()).map(StreamRef::toString).containsExactly("0:0", "1:1", "2:0");
    assertThat(plan.whySuperseded(Described.ref(film(), 1))).contains("other sound replaces it");
    assertThat(edits(plan, 1))
        .containsExactly(sound, new Cut(Described.spans("0-5000000"), true), LOUDER);
    assertThat(edits(plan, 2)).isEmpty();
    assertThat(plan.clock(1).kept()).isEqualTo(Described.spans("0-5000000"));
    assertThat(plan.clock(2).isSame()).isTrue();
  }

  @Test
  void theSoundOfALaterEditsFileIsNotTheClips() {
    List<MediaInfo> inputs = List.of(media(stream(Described.video())), film(), film());
    EditSpec replace = new AddedSound(true, 1);
    EditSpec mix = new AddedSound(false, 1);
    EditSpec overlay = new MovingOverlay(OverlaySpec.IMAGE, Span.ALL);

    assertThat(plan(inputs, replace, replace).streams())
        .map(StreamRef::toString)
        .containsExactly("0:0", "2:1");
    assertThat(plan(inputs, mix, overlay).streams())
        .map(StreamRef::toString)
        .containsExactly("0:0", "1:1");
    assertThat(edits(plan(inputs, mix, mix), 1)).startsWith(replace).endsWith(mix);
  }

  @Test
  void aMixNeedsSoundToMixWith() {
    EditSpec mix = new AddedSound(false, 0.5);

    assertThat(plan(List.of(film(), film()), mix).streams())
        .map(StreamRef::toString)
        .containsExactly("0:0", "0:1");
    assertThat(edits(plan(List.of(media(stream(Described.video())), film()), mix), 1))
        .startsWith(new AddedSound(true, 0.5));
  }

  @Test
  void subtitlesThatAreAddedEndWithTheClipAndBurntOnesAreNoTrack() {
    MediaInfo input = media(stream(Described.video()), stream(Described.subtitles()));
    EditPlan plan =
        plan(
            List.of(input, media(stream(Described.subtitles()))),
            new BurntSubtitles("s:0"),
            new AddedSubtitles("fra"));

    assertThat(plan.streams())
        .map(ref -> ref + plan.language(ref))
        .containsExactly("0:0", "1:0fra");
    assertThat(plan.of(plan.streams().get(1)).clock().kept())
        .isEqualTo(Described.spans("0-10000000"));
  }

  @Test
  void aPhotoLastsAsLongAsItsSoundOrThreeSecondsOrStaysAPhoto() {
    MediaInfo photo = Described.photo(64, 64);
    MediaInfo cues = media("srt", 99, "", stream(Described.subtitles()));

    assertThat(
            plan(List.of(photo, cues, film()), new AddedSubtitles(""), new AddedSound(true, 1))
                .length())
        .isEqualTo(10_000_000);
    assertThat(plan(List.of(photo)).length()).isEqualTo(3_000_000);
    assertThat(edits(plan(List.of(photo)), 0)).containsExactly(new Fill());
    assertThat(plan(List.of(photo, film())).length()).isEqualTo(Times.NONE);
    assertThat(new EditPlan(Described.job("o.png"), List.of(photo)).length()).isEqualTo(Times.NONE);
  }

  @Test
  void aFlipIsNoRotation() {
    EditSpec turn = new Rotation(Orientation.TURN_90);

    assertThat(plan(List.of(film()), turn, turn).onlyRotates()).isTrue();
    assertThat(plan(List.of(film()), turn, new Rotation(Orientation.MIRROR)).onlyRotates())
        .isFalse();
    assertThat(plan(List.of(film()), turn, LOUDER).onlyRotates()).isFalse();
    assertThat(plan(List.of(film())).onlyRotates()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
25   | 25  | 1   | 25   | false
25   | 25  | 0.5 | 25/2 | true
20   | 20  | 0.5 | 10   | true
19   | 19  | 0.5 | 19/2 | false
25   | 24  | 0.5 | 25/2 | false
60   | 60  | 1   | 60   | false
10   | 10  | 2.5 | 25   | true
15   | 14  | 2   | 30   | false
19   | 19  | 2   | 30   | true
20   | 20  | 2   | 20   | true
120  | 120 | 2   | 120  | true
121  | 121 | 2   | 60   | true
1000 | 0   | 2   | 60   | true
1000 | 0   | 0.5 | 0    | false
""")
  void slowerVideoKeepsItsFramesAndFasterItsRate(
      int nominal, int average, double speed, String rate, boolean regular) {
    MediaInfo input =
        media(
            stream(Described.video("vp9", 64, 64, nominal).withAverageRate(Rational.of(average))));
    StreamEdits edits = plan(List.of(input), new Speed(speed)).of(Described.ref(input, 0));

    assertThat(edits.frameRate()).isEqualTo(Described.rate(rate));
    assertThat(edits.regular()).isEqualTo(regular);
  }
}
