package io.kinema.transcode.edit;

import static io.kinema.testing.Described.spans;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.UnfitSettingException;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Subtitle;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.step.CueFeed;
import io.kinema.transcode.step.FrameStep;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds every edit to what the planners assume. The clip is 640x360, and lasts 1000 microseconds.
 */
class EditSpecTest {
  private static final ClipState CLIP = new ClipState(Size.of(640, 360), 1000, TimeMap.SAME);

  private enum Touches {
    PICTURE,
    SOUND,
    BOTH,
    NEITHER
  }

  /** An edit at its bounds, the size and length that it leaves, and edits just past the bounds. */
  private record Row(
      EditSpec edit, Touches touches, String size, long length, List<EditSpec> unfit) {
    Row(EditSpec edit, Touches touches, EditSpec... unfit) {
      this(edit, touches, "640x360", 1000, List.of(unfit));
    }
  }

  static List<Row> rows() {
    Size piece = Size.of(600, 300);
    return List.of(
        new Row(new AddedSound(true, 0.5), Touches.SOUND),
        new Row(new AddedSound(false, 1), Touches.SOUND),
        new Row(new AddedSubtitles("eng"), Touches.NEITHER),
        new Row(new BurntSubtitles(null), Touches.PICTURE),
        new Row(new BurntSubtitles("s:0"), Touches.PICTURE),
        new Row(
            new Crop(40, 60, piece),
            Touches.PICTURE,
            "600x300",
            1000,
            List.of(
                new Crop(41, 60, piece),
                new Crop(40, 61, piece),
                new Crop(Integer.MAX_VALUE, 0, piece))),
        new Row(
            new Cut(spans("999-"), true),
            Touches.BOTH,
            "640x360",
            1,
            List.of(new Cut(spans("0-5 1000-"), true))),
        new Row(
            new Cut(spans("0-999"), false),
            Touches.BOTH,
            "640x360",
            1,
            List.of(new Cut(spans("0-1000"), false))),
        new Row(new Fade(true, 1000), Touches.BOTH, new Fade(true, 1001)),
        new Row(new Fade(false, 1000), Touches.BOTH, new Fade(false, 1001)),
        new Row(new Fill(), Touches.BOTH),
        overlay(MovingOverlay::new),
        new Row(new Normalization(-16), Touches.SOUND),
        new Row(
            new Padding(Rational.of(16_384, 360), null),
            Touches.PICTURE,
            "16384x360",
            1000,
            List.of(new Padding(Rational.of(16_386, 360), null))),
        new Row(new Padding(Rational.ONE, 0xff0000), Touches.PICTURE, "640x640", 1000, List.of()),
        new Row(new Rotation(Orientation.TURN_90), Touches.PICTURE, "360x640", 1000, List.of()),
        new Row(new Speed(4), Touches.BOTH, "640x360", 250, List.of()),
        overlay(StillOverlay::new),
        new Row(new Volume(2), Touches.SOUND));
  }

  private static Row overlay(BiFunction<OverlaySpec, Span, EditSpec> kind) {
    return new Row(
        kind.apply(at(639, 359), new Span(999, 2000)),
        Touches.PICTURE,
        kind.apply(at(640, 0), Span.ALL),
        kind.apply(at(0, 360), Span.ALL),
        kind.apply(OverlaySpec.IMAGE, new Span(1000, 2000)));
  }

  private static OverlaySpec at(int x, int y) {
    return OverlaySpec.IMAGE.withCorner(new OverlaySpec.Corner(x, y));
  }

  @Test
  void everyEditHasARow() throws Exception {
    Path root = Path.of(EditSpec.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Set<Class<?>> edits = new HashSet<>();
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
        if (Files.readString(file, ISO_8859_1).contains("EditSpec")) {
          String name =
              root.relativize(file)
                  .toString()
                  .replaceAll("[/\\\\]", ".")
                  .replaceFirst("\\.class$", "");
          edits.add(Class.forName(name, false, EditSpec.class.getClassLoader()));
        }
      }
    }
    edits.removeIf(type -> type.isInterface() || !EditSpec.class.isAssignableFrom(type));

    assertThat(rows().stream().<Class<?>>map(row -> row.edit.getClass())).hasSameElementsAs(edits);
  }

  @ParameterizedTest
  @MethodSource("rows")
  void anEditFitsUpToItsBounds(Row row) {
    ClipState after = CLIP.after(row.edit, "in");

    assertThat(after.shown()).hasToString(row.size);
    assertThat(after.length()).isEqualTo(row.length);
    assertThat(after.clock().at(1000)).isEqualTo(row.length);
    assertThat(after.clock().isSame()).isNotEqualTo(row.edit.has(EditTrait.RETIMES));
    assertThat(after.shown().equals(CLIP.shown())).isNotEqualTo(row.edit.has(EditTrait.RESHAPES));
    for (EditSpec unfit : row.unfit) {
      assertThatThrownBy(() -> CLIP.after(unfit, "in"), "%s", unfit)
          .isInstanceOf(UnfitSettingException.class)
          .hasMessageStartingWith("Cannot give in " + unfit.noun() + ": ");
    }
  }

  @ParameterizedTest
  @MethodSource("rows")
  void anEditIsRefusedWhereThePictureOrLengthThatItNeedsIsMissing(Row row) {
    Throwable blind =
        catchThrowable(() -> new ClipState(null, 1000, TimeMap.SAME).after(row.edit, "in"));
    Throwable endless =
        catchThrowable(
            () -> new ClipState(CLIP.shown(), Times.NONE, TimeMap.SAME).after(row.edit, "in"));

    assertThat(blind == null ? null : blind.getClass())
        .isEqualTo(row.touches == Touches.PICTURE ? UnfitSettingException.class : null);
    assertThat(endless == null ? null : endless.getClass())
        .isEqualTo(row.edit.has(EditTrait.NEEDS_LENGTH) ? UnsupportedMediaException.class : null);
  }

  /** The planners copy a stream that no edit claims to touch, so a step for it would never run. */
  @ParameterizedTest
  @MethodSource("rows")
  void anEditAddsStepsOnlyToWhatItsTraitsName(Row row) {
    assertThat(row.edit.touchesPicture())
        .isEqualTo(row.touches == Touches.PICTURE || row.touches == Touches.BOTH);
    assertThat(row.edit.touchesSound())
        .isEqualTo(row.touches == Touches.SOUND || row.touches == Touches.BOTH);
    // The chain holds the last frame of a fill, and a search finds the gain for a loudness.
    assertThat(addsSteps(VideoChain::of, row.edit))
        .isEqualTo(row.edit.touchesPicture() && !row.edit.has(EditTrait.FILLS));
    assertThat(addsSteps(SoundChain::of, row.edit))
        .isEqualTo(row.edit.touchesSound() && row.edit.loudness().isEmpty());
  }

  private static boolean addsSteps(
      BiFunction<StreamEdits, EditResources, List<FrameStep>> chain, EditSpec edit) {
    ToIntFunction<EditSpec> count =
        each -> {
          List<FrameStep> steps =
              chain.apply(
                  StreamEdits.NONE.withSteps(List.of(new PlannedEdit(each, CLIP, 0, 0))),
                  new Resources());
          Closing.all(steps);
          return steps.size();
        };
    return count.applyAsInt(edit) > count.applyAsInt(new Idle(edit.traits()));
  }

  /** Has another edit's traits, and so gets the steps that a chain adds by itself. */
  private record Idle(Set<EditTrait> traits) implements EditSpec.OfSound {
    @Override
    public String noun() {
      return "nothing";
    }

    @Override
    public void addSteps(SoundChain sound, PlannedEdit planned) {}
  }

  private static final class Resources implements EditResources, CueFeed {
    @Override
    public InputSpec input(int index) {
      return InputSpec.bytes(ByteBuffer.wrap("P5\n2 2\n255\n\0\0\0\0".getBytes(ISO_8859_1)));
    }

    @Override
    public CueFeed cues(int input, int stream) {
      return this;
    }

    @Override
    public Damage losses() {
      return new Damage(false);
    }

    @Override
    public boolean isStopping() {
      return false;
    }

    @Override
    public GraphSpec graph(String filters) {
      throw new AssertionError("No frame is sent");
    }

    @Override
    public Subtitle next() {
      return null;
    }

    @Override
    public String header() {
      return "";
    }

    @Override
    public Size screen() {
      return CLIP.shown();
    }

    @Override
    public void close() {}
  }
}
