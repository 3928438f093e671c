package io.kinema.transcode;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.MediaException;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.Runner;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.ladder.LadderSpec;
import io.kinema.transcode.production.LadderGoal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * A job that publishes an input for adaptive streaming, with one decode: HLS in fragmented MP4 for
 * a name that ends in {@code .m3u8}, or DASH for {@code .mpd}. The video becomes several renditions
 * in H.264, at a constant rate and tone-mapped. Each sound becomes an alternative in AAC at up to
 * 48 kHz, surround sound also one in stereo, and each text subtitle track one in WebVTT. They lie
 * in folders beside the manifest, and all files appear together or not at all. Immutable, and safe
 * to share and to run again: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.ladder("talk.mov").to("public/talk/master.m3u8");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Ladder {
  static {
    TranscodeAccess.LADDER.connect(Ladder::of);
  }

  private static final LadderSpec USUAL = new LadderSpec(List.of(), 4_000_000);

  private final Conversion job;
  private final LadderSpec spec;

  private Ladder(Conversion job, LadderSpec spec) {
    this.job = job;
    this.spec = spec;
  }

  /** Returns a job that publishes an input. */
  public static Ladder of(Input input) {
    return new Ladder(Conversion.of(input), USUAL);
  }

  private static Ladder of(Source source, Runner runner) {
    return new Ladder(Conversion.of(source, runner), USUAL);
  }

  /**
   * Adds a rendition at constant quality, and turns off the automatic choice of them. With 720
   * lines, the picture fits into 1280x720, or into 720x1280 if it is a portrait. It is never
   * enlarged, and renditions of the same size are made once.
   *
   * @throws IllegalArgumentException unless the lines are from 16 to 4320
   */
  public Ladder rendition(int lines) {
    return add(lines, 0);
  }

  /**
   * Like {@link #rendition(int)}, at a bit rate.
   *
   * @throws IllegalArgumentException unless the lines are from 16 to 4320, and the rate is positive
   */
  public Ladder rendition(int lines, long bitsPerSecond) {
    Settings.require(bitsPerSecond > 0, "A bit rate must be positive: %s", bitsPerSecond);
    return add(lines, bitsPerSecond);
  }

  private Ladder add(int lines, long bitRate) {
    Settings.requireWithin(lines, 16, 4320, "The lines");
    LadderSpec.Rendition added = new LadderSpec.Rendition(lines, bitRate);
    return new Ladder(job, spec.withRenditions(Immutable.with(spec.renditions(), added)));
  }

  /**
   * Sets the length of a segment. The default is 4 seconds. The last one may be half as long again.
   *
   * @throws IllegalArgumentException unless the length is from half a second to a minute
   */
  public Ladder segmentLength(Duration length) {
    Settings.requireWithin(Times.seconds(length), 0.5, 60, "A segment's seconds");
    return new Ladder(job, spec.withSegment(Times.micros(length)));
  }

  /** Appends edits, which are done once for all renditions. */
  public Ladder edit(Edit... edits) {
    return new Ladder(job.edit(edits), spec);
  }

  /** Reports progress as {@link Conversion#onProgress} does. */
  public Ladder onProgress(Consumer<Progress> listener) {
    return new Ladder(job.onProgress(listener), spec);
  }

  /**
   * Allows the files of an earlier ladder to be replaced, once the new ones are complete. The
   * folders of renditions and tracks that the new one lacks stay.
   */
  public Ladder overwrite() {
    return new Ladder(job.overwrite(), spec);
  }

  /** Writes the manifest and all that it names; see {@link #to(Path)}, also for the failures. */
  @CanIgnoreReturnValue
  public Result to(String manifest) {
    return to(Path.of(manifest));
  }

  /**
   * Writes the manifest and all that it names, and makes its folder. In the result, each rendition
   * and track is an output. Interrupting the thread cancels the job.
   *
   * @throws IllegalArgumentException unless the name ends in {@code .m3u8} or {@code .mpd}, or if
   *     an edit does not suit the input
   * @throws UnsupportedMediaException if the input is live
   * @throws MediaException for the other failures of {@link Conversion#to(Output)}
   */
  @CanIgnoreReturnValue
  public Result to(Path manifest) {
    return job.aiming(new LadderGoal(spec)).to(output(manifest));
  }

  /**
   * Writes in the background. {@link Running#await()} throws the failures of {@link #to(Path)}. A
   * ladder cannot be kept in part, so {@link Running#stop()} cancels it.
   *
   * @throws IllegalArgumentException unless the name ends in {@code .m3u8} or {@code .mpd}
   */
  @CanIgnoreReturnValue
  public Running start(Path manifest) {
    return job.aiming(new LadderGoal(spec)).start(output(manifest));
  }

  /** Writes in the background; see {@link #start(Path)}, also for the failures. */
  @CanIgnoreReturnValue
  public Running start(String manifest) {
    return start(Path.of(manifest));
  }

  /** Tells what would happen to each stream; see {@link #plan(Path)}, also for the failures. */
  public Plan plan(String manifest) {
    return plan(Path.of(manifest));
  }

  /**
   * Opens the input and tells what would happen to each stream, without writing.
   *
   * @throws MediaException for the failures of {@link Conversion#plan(Output)}
   */
  public Plan plan(Path manifest) {
    return job.aiming(new LadderGoal(spec)).plan(output(manifest));
  }

  private static Output output(Path manifest) {
    Output output = Output.of(manifest);
    boolean known = IoAccess.spec(output).extension().matches("m3u8|mpd");
    Settings.require(
        known, "A ladder's name ends in .m3u8 for HLS or .mpd for DASH, unlike %s", output);
    return output;
  }

  @Override
  public String toString() {
    return job.toString().replaceFirst("Conversion", "Ladder");
  }
}
