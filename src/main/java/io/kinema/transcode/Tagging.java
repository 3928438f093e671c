package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.MediaException;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.Chapter;
import io.kinema.internal.Settings;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.production.ConversionTask;
import io.kinema.transcode.production.RetagGoal;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A job that changes a file's tags, cover or chapters, and copies every stream as it is. In MP3,
 * FLAC, Ogg and the MP4 family it edits the tag block and carries every other byte along; it then
 * reads no packets, so its result counts none but those that the header states. Immutable, and safe
 * to share and to run again: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.tag("song.m4a").tag("title", "Intro").cover("front.jpg").inPlace();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Tagging {
  static {
    TranscodeAccess.TAGGING.connect(Tagging::of);
  }

  @RecordBuilder
  record Spec(JobContext context, Target target, @Nullable InputSpec cover, boolean dropsCovers)
      implements TaggingSpecBuilder.With {}

  private final Spec spec;

  private Tagging(Spec spec) {
    this.spec = spec;
  }

  /** Returns a job that tags an input. */
  public static Tagging of(Input input) {
    return of(JobContext.here(IoAccess.spec(input)));
  }

  private static Tagging of(JobContext context) {
    return new Tagging(new Spec(context, new Target(TargetSpec.DEFAULT), null, false));
  }

  /**
   * Sets a tag of the whole file; an empty value removes it. In MP3, ID3v2 keeps its version, and a
   * new tag is 2.4; an ID3v1 or APE field changes too if it matched. In FLAC and Ogg, this replaces
   * all values of the key, and only in the first song of a chained file. In MP4, {@code title}
   * changes neither XMP nor a phone's own key, but {@code location} changes the phone's.
   */
  public Tagging tag(String key, String value) {
    return new Tagging(spec.withTarget(spec.target.tag(key, value)));
  }

  /**
   * Drops the tags that the file had, such as its location. The streams' languages are kept. In MP4
   * this includes XMP and a phone's keys, but not a GPS track. In MP3 it includes lyrics and
   * embedded objects.
   */
  public Tagging withoutTags() {
    return new Tagging(spec.withTarget(spec.target.withoutTags()));
  }

  /** Writes these chapters in place of the file's; none removes them. */
  public Tagging chapters(List<Chapter> chapters) {
    return new Tagging(spec.withTarget(spec.target.chapters(chapters)));
  }

  /** Sets the front cover; see {@link #cover(Input)}. */
  public Tagging cover(String image) {
    return cover(Input.of(image));
  }

  /** Sets the front cover; see {@link #cover(Input)}. */
  public Tagging cover(Path image) {
    return cover(Input.of(image));
  }

  /**
   * Sets the front cover; other covers stay. An upright JPEG or PNG is stored as it is, and any
   * other picture becomes one. The job throws {@link UnsupportedMediaException} if the container
   * holds no cover.
   */
  public Tagging cover(Input image) {
    return new Tagging(spec.withCover(IoAccess.spec(image)));
  }

  /** Drops the covers that the file had. */
  public Tagging withoutCovers() {
    return new Tagging(spec.withDropsCovers(true));
  }

  /** Reports progress as {@link Conversion#onProgress} does. */
  public Tagging onProgress(Consumer<Progress> listener) {
    return new Tagging(spec.withContext(spec.context.withOnProgress(listener)));
  }

  /** Allows {@link #to} to replace an existing file, other than the input. */
  public Tagging overwrite() {
    return new Tagging(spec.withContext(spec.context.withOverwrite(true)));
  }

  /** Writes a tagged copy; see {@link #to(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Result to(String file) {
    return to(Output.of(file));
  }

  /** Writes a tagged copy; see {@link #to(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Result to(Path file) {
    return to(Output.of(file));
  }

  /**
   * Writes a tagged copy. What its container cannot keep is in the result's losses. Interrupting
   * the thread cancels the job.
   *
   * @throws UnsupportedMediaException if the input is an image, or the container cannot hold its
   *     codecs
   * @throws MediaException for the other failures of {@link Conversion#to(Output)}
   */
  @CanIgnoreReturnValue
  public Result to(Output output) {
    return run(spec.context.guarded(IoAccess.spec(output)), false);
  }

  /**
   * Replaces the file itself, once a whole copy with the changes lies beside it. If anything fails,
   * or the thread is interrupted, the file stays as it was.
   *
   * @throws IllegalArgumentException if the input is not a file, or its format cannot hold a key or
   *     value
   * @throws UnsupportedMediaException if the copy would lack any part of the file, or that cannot
   *     be checked, or the file is damaged; {@link #to(Output)} writes such a copy
   * @throws MediaException for the other failures of {@link #to(Output)}
   */
  @CanIgnoreReturnValue
  public Result inPlace() {
    InputSpec input = spec.context.input();
    boolean isFile = input.kind() == InputSpec.Kind.FILE && input.isRepeatable();
    Settings.require(isFile, "Only a file can be tagged in place, not %s", input.name());
    return run(OutputSpec.file(requireNonNull(input.path())).withOverwrite(true), true);
  }

  private Result run(OutputSpec output, boolean inPlace) {
    JobContext context = spec.context;
    TranscodeSpec job = TranscodeSpec.of(context.input(), spec.target.spec.withOutput(output));
    if (spec.cover != null) {
      SourceSpec cover = SourceSpec.of(List.of(spec.cover)).withAsCover(true);
      job = job.withSources(List.of(job.source(), cover));
    }
    ConversionTask task = ConversionTask.of(job, new RetagGoal(spec.dropsCovers, inPlace));
    return context.runner().prepare(task, context.onProgress()).execute().toResult();
  }

  @Override
  public String toString() {
    return "Tagging of " + spec.context.input().name() + "; run it with inPlace() or to(file)";
  }
}
