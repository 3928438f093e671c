package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.Loss;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.TimeRange;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.text.Specifier;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.edit.AddedSound;
import io.kinema.transcode.edit.AddedSubtitles;
import io.kinema.transcode.edit.BurntSubtitles;
import io.kinema.transcode.edit.Crop;
import io.kinema.transcode.edit.Cut;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.Fade;
import io.kinema.transcode.edit.MovingOverlay;
import io.kinema.transcode.edit.Normalization;
import io.kinema.transcode.edit.Padding;
import io.kinema.transcode.edit.Rotation;
import io.kinema.transcode.edit.Speed;
import io.kinema.transcode.edit.StillOverlay;
import io.kinema.transcode.edit.Volume;
import io.kinema.transcode.timing.Span;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One change to a clip, for {@link Conversion#edit} and {@link Ladder#edit}. Edits apply in the
 * order written: each one's coordinates and times are those of the clip as the edits before it left
 * it. Pixels are those that a viewer sees, upright and square. Immutable and safe to share.
 *
 * <pre>{@code
 * Media.convert("in.mov")
 *     .edit(Edit.keep(TimeRange.ofSeconds(5, 25)), Edit.speed(2), Edit.fadeOut(Duration.ofSeconds(1)))
 *     .to("out.mp4");
 * }</pre>
 *
 * <p>An edit that does not suit the clip, such as a crop past its edge, is an {@link
 * IllegalArgumentException} when the job runs, before anything is written. The message has the
 * valid bounds.
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public sealed class Edit permits Overlay {
  private static final double MOST_SPEED = 100;

  final EditSpec spec;
  final @Nullable InputSpec input;

  Edit(EditSpec spec, @Nullable InputSpec input) {
    this.spec = spec;
    this.input = input;
  }

  /**
   * Keeps a rectangle of the picture, whose top left corner is at {@code x} and {@code y}. Most
   * video codecs then drop an odd last row or column.
   *
   * @throws IllegalArgumentException if the corner is negative, or a side is not positive
   */
  public static Edit crop(int x, int y, int width, int height) {
    requireCorner(x, y);
    return new Edit(new Crop(x, y, Size.of(width, height)), null);
  }

  static void requireCorner(int x, int y) {
    Settings.require(
        x >= 0 && y >= 0, "A corner is at 0,0 or further right and down, not at %s,%s", x, y);
  }

  /**
   * Rotates the picture clockwise. Where nothing else changes the video of an MP4 or MOV file, it
   * is copied and only marked as rotated.
   *
   * @throws IllegalArgumentException unless the degrees are a multiple of 90
   */
  public static Edit rotate(int degrees) {
    for (Orientation turn : Orientation.values()) {
      if (!turn.mirrored() && turn.degrees() == Math.floorMod(degrees, 360)) {
        return new Edit(new Rotation(turn), null);
      }
    }
    throw new IllegalArgumentException("A rotation is by 90, 180 or 270 degrees, not " + degrees);
  }

  /**
   * Adds bars of a colour on two sides of the picture, until it has a shape such as 9:16. The
   * picture keeps its size, but for an odd last row or column; {@link Conversion#fit} shrinks the
   * result.
   *
   * @param shape the width divided by the height
   * @param rgb the colour, as 0xRRGGBB
   * @throws IllegalArgumentException unless the shape is positive
   */
  public static Edit pad(Rational shape, int rgb) {
    return new Edit(new Padding(Times.requirePositive(shape, "A shape"), rgb & 0xffffff), null);
  }

  /**
   * Like {@link #pad}, and fills the bars with a blurred enlargement of the picture.
   *
   * @throws IllegalArgumentException unless the shape is positive
   */
  public static Edit padBlurred(Rational shape) {
    return new Edit(new Padding(Times.requirePositive(shape, "A shape"), null), null);
  }

  /** Swaps left and right. */
  public static Edit flipHorizontally() {
    return new Edit(new Rotation(Orientation.MIRROR), null);
  }

  /** Swaps top and bottom. */
  public static Edit flipVertically() {
    return new Edit(new Rotation(Orientation.MIRROR_TURN_180), null);
  }

  /**
   * Plays the video, every sound, the subtitles and the chapters this many times as fast, at the
   * same pitch. Faster video drops frames to keep its rate, unless all of them fit into 30 a
   * second; slower video shows each frame longer.
   *
   * @throws IllegalArgumentException unless the factor is from 0.01 to 100
   */
  public static Edit speed(double factor) {
    return new Edit(
        new Speed(Settings.requireWithin(factor, 1 / MOST_SPEED, MOST_SPEED, "A speed")), null);
  }

  /** Keeps only these ranges; see {@link #keep(List)}. */
  public static Edit keep(TimeRange... ranges) {
    return keep(List.of(ranges));
  }

  /**
   * Keeps only these ranges of all streams and chapters, in the order in which the clip has them.
   * They may overlap, and may end after the clip does. Sound fades for 2 ms on each side of a cut,
   * to avoid a click. A constant frame rate stays constant, and variable-rate video keeps its
   * times.
   *
   * @throws IllegalArgumentException if there are none
   */
  public static Edit keep(List<TimeRange> ranges) {
    Settings.require(!ranges.isEmpty(), "Keeping needs at least one range");
    return new Edit(new Cut(ranges.stream().map(Span::of).toList(), true), null);
  }

  /** Cuts these ranges out; see {@link #remove(List)}. */
  public static Edit remove(TimeRange... ranges) {
    return remove(List.of(ranges));
  }

  /**
   * Cuts these ranges out of all streams and chapters. They may overlap, and may end after the clip
   * does. With none, nothing changes.
   */
  public static Edit remove(List<TimeRange> ranges) {
    return new Edit(new Cut(ranges.stream().map(Span::of).toList(), false), null);
  }

  /**
   * Starts from black and silence.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public static Edit fadeIn(Duration length) {
    return fade(true, length);
  }

  /**
   * Ends in black and silence. The fade ends with the longest stream that is written.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public static Edit fadeOut(Duration length) {
    return fade(false, length);
  }

  private static Edit fade(boolean in, Duration length) {
    return new Edit(
        new Fade(in, Math.max(1, Times.micros(Times.requirePositive(length, "A fade")))), null);
  }

  /**
   * Draws words over the picture, by default white with a black outline at the bottom. Nothing in
   * them is markup. Long lines are wrapped. The job throws {@link UnsupportedMediaException} if the
   * machine has no font.
   *
   * @throws IllegalArgumentException if the words are blank
   */
  public static Overlay text(String words) {
    Settings.require(!words.isBlank(), "A text must not be blank");
    return new Overlay(StillOverlay::new, OverlaySpec.ofText(words), Span.ALL, null);
  }

  /** Draws an image file over the picture; see {@link #overlay(Input)}. */
  public static Overlay overlay(String image) {
    return overlay(Input.of(image));
  }

  /** Draws an image file over the picture; see {@link #overlay(Input)}. */
  public static Overlay overlay(Path image) {
    return overlay(Input.of(image));
  }

  /**
   * Draws an image with its transparency over the picture, by default at the bottom right in its
   * own size. One that is too large is shrunk. Of an animation, only the first frame is drawn; see
   * {@link #overlayVideo}.
   */
  public static Overlay overlay(Input image) {
    return new Overlay(StillOverlay::new, OverlaySpec.IMAGE, Span.ALL, IoAccess.spec(image));
  }

  /**
   * Plays a video over the picture, with its transparency. By default it is at the bottom right,
   * and at most a third of the picture high. It starts with the clip, or with {@link
   * Overlay#during}, and disappears at its end; a GIF or another animated image repeats. Its sound
   * is not used, unless it is given to {@link #mixAudio(Input, double)} too.
   */
  public static Overlay overlayVideo(Input video) {
    return new Overlay(MovingOverlay::new, OverlaySpec.IMAGE, Span.ALL, IoAccess.spec(video));
  }

  /** Draws a file's subtitles into the picture; see {@link #burnSubtitles(Input)}. */
  public static Edit burnSubtitles(String file) {
    return burnSubtitles(Input.of(file));
  }

  /** Draws a file's subtitles into the picture; see {@link #burnSubtitles(Input)}. */
  public static Edit burnSubtitles(Path file) {
    return burnSubtitles(Input.of(file));
  }

  /**
   * Draws subtitles into the picture: text with its fonts, colours and places, and bitmaps as they
   * are. Their times are those of the clip's input, so they follow every cut and change of speed,
   * before this edit or after it; they do not repeat with a loop. The ASS effects that are left out
   * are a {@link Loss.Reason#STYLE} loss. Cues stack, and one without a position of its own keeps
   * clear of a {@link #text}.
   */
  public static Edit burnSubtitles(Input subtitles) {
    return new Edit(new BurntSubtitles(null), IoAccess.spec(subtitles));
  }

  /**
   * Like {@link #burnSubtitles(Input)}, for the clip's own track that a specifier such as {@code
   * s:0} or {@code s:m:language:fra} picks. The output then lacks that track.
   *
   * @throws IllegalArgumentException if the specifier is malformed
   */
  public static Edit burnTrack(String specifier) {
    Specifier.parse(specifier);
    return new Edit(new BurntSubtitles(specifier), null);
  }

  /** Adds a file's subtitles as a track; see {@link #addSubtitles(Input, String)}. */
  public static Edit addSubtitles(String file) {
    return addSubtitles(Input.of(file));
  }

  /** Adds a file's subtitles as a track; see {@link #addSubtitles(Input, String)}. */
  public static Edit addSubtitles(Path file) {
    return addSubtitles(Input.of(file));
  }

  /** Adds subtitles as a track; see {@link #addSubtitles(Input, String)}. */
  public static Edit addSubtitles(Input subtitles) {
    return addSubtitles(subtitles, "");
  }

  /**
   * Adds subtitles as a track in a language such as {@code fra} or {@code fr}. They are timed as in
   * {@link #burnSubtitles(Input)}, and end with the clip.
   */
  public static Edit addSubtitles(Input subtitles, String language) {
    return new Edit(new AddedSubtitles(requireNonNull(language)), IoAccess.spec(subtitles));
  }

  /** Puts a file's sound in place of the clip's; see {@link #replaceAudio(Input)}. */
  public static Edit replaceAudio(String file) {
    return replaceAudio(Input.of(file));
  }

  /** Puts a file's sound in place of the clip's; see {@link #replaceAudio(Input)}. */
  public static Edit replaceAudio(Path file) {
    return replaceAudio(Input.of(file));
  }

  /**
   * Puts a sound in place of all the clip's. It starts with the clip and is cut at its end, and
   * only later edits change it. A photo is shown for as long as the sound lasts.
   */
  public static Edit replaceAudio(Input sound) {
    return new Edit(new AddedSound(true, 1), IoAccess.spec(sound));
  }

  /** Mixes a file's sound into the clip's; see {@link #mixAudio(Input, double)}. */
  public static Edit mixAudio(String file, double volume) {
    return mixAudio(Input.of(file), volume);
  }

  /** Mixes a file's sound into the clip's; see {@link #mixAudio(Input, double)}. */
  public static Edit mixAudio(Path file, double volume) {
    return mixAudio(Input.of(file), volume);
  }

  /**
   * Mixes a sound into each of the clip's, timed as in {@link #replaceAudio(Input)}. A limiter
   * keeps the sum from clipping.
   *
   * @param volume what its samples are multiplied by; 0.25 suits music under speech
   * @throws IllegalArgumentException unless the volume is from 0 to 10
   */
  public static Edit mixAudio(Input sound, double volume) {
    Settings.requireWithin(volume, 0, 10, "A volume");
    return new Edit(new AddedSound(false, volume), IoAccess.spec(sound));
  }

  /**
   * Makes every sound louder or quieter. A limiter keeps a louder one from clipping. To reach a
   * given level instead, use {@link #loudness}.
   *
   * @param factor what the samples are multiplied by: 0.5 is 6 dB quieter, and 0 is silence
   * @throws IllegalArgumentException unless the factor is from 0 to 10
   */
  public static Edit volume(double factor) {
    return new Edit(new Volume(Settings.requireWithin(factor, 0, 10, "A volume")), null);
  }

  /**
   * Brings each sound of the output to a loudness, within 1 LU and with true peaks of at most -1
   * dB. Wherever it stands among the edits, it holds for the finished sound. That is measured
   * first, and limited only if a plain gain would make it peak. A miss is a {@link
   * Loss.Reason#LOUDNESS} loss. For that, the sound is encoded alone up to ten times.
   *
   * @param lufs such as -16 for podcasts, or -23 for broadcast
   * @throws IllegalArgumentException unless it is from -60 to -5
   */
  public static Edit loudness(double lufs) {
    return new Edit(
        new Normalization(Settings.requireWithin(lufs, -60, -5, "A loudness in LUFS")), null);
  }

  @Override
  public String toString() {
    return "Edit[" + spec.noun() + "]";
  }
}
