package io.kinema.batch;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.batch.json.FindingsJson;
import io.kinema.core.CancelledException;
import io.kinema.core.Findings;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.Loss;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.Result;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Settings;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.text.Json;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.transcode.Analyzer;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Ladder;
import io.kinema.transcode.Tagging;
import io.kinema.worker.WorkerPool;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The same job on many files, on all cores. A file that fails is reported and the others go on; one
 * that is already done is skipped, so a batch can be run again after an interruption. Outputs keep
 * their inputs' folders and names, with the new extension added: {@code trip/a.mov} becomes {@code
 * trip/a.mov.jpg}.
 *
 * <p>Immutable and safe to share: each setting returns a changed copy. Interrupting the thread
 * cancels a run.
 *
 * <pre>{@code
 * Summary summary =
 *     Media.batch("videos").thumbnails(Path.of("thumbs"), ImageFormat.JPEG, t -> t.fit(320, 320));
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Batch {
  @RecordBuilder
  record Choices(
      @Nullable Path folder,
      List<Path> files,
      int parallelism,
      Limits limits,
      @Nullable Path report,
      @Nullable WorkerPool workers,
      Consumer<Outcome> onOutcome,
      boolean overwrite)
      implements BatchChoicesBuilder.With {}

  private final Choices choices;

  private Batch(Choices choices) {
    this.choices = choices;
  }

  /**
   * Takes every file in a folder and its subfolders, except hidden ones. Links to folders are not
   * followed.
   */
  public static Batch of(Path folder) {
    return of(requireNonNull(folder), List.of());
  }

  /** Takes these files. Outputs keep their inputs' paths below the deepest common folder. */
  public static Batch of(List<Path> files) {
    return of(null, List.copyOf(new LinkedHashSet<>(files)));
  }

  private static Batch of(@Nullable Path folder, List<Path> files) {
    int cores = Runtime.getRuntime().availableProcessors();
    return new Batch(
        new Choices(folder, files, cores, Limits.defaults(), null, null, outcome -> {}, false));
  }

  /**
   * Sets how many files are worked on at once; the cores are shared out among them. The default is
   * one for each core.
   *
   * @throws IllegalArgumentException unless the number is from 1 to 1024
   */
  public Batch parallelism(int jobs) {
    return new Batch(choices.withParallelism(Settings.requireCount(jobs, 1024, "The parallelism")));
  }

  /** Caps what each file may cost. */
  public Batch limits(Limits limits) {
    return new Batch(choices.withLimits(requireNonNull(limits)));
  }

  /** Runs the jobs in a pool, so that a crash fails only one file. The caller closes the pool. */
  public Batch workers(WorkerPool pool) {
    return new Batch(choices.withWorkers(requireNonNull(pool)));
  }

  /** Adds a line of JSON for each file to a report. */
  public Batch report(Path jsonLines) {
    return new Batch(choices.withReport(requireNonNull(jsonLines)));
  }

  /** Reports each file's outcome, on the thread that runs the batch. */
  public Batch onProgress(Consumer<Outcome> listener) {
    return new Batch(choices.withOnOutcome(requireNonNull(listener)));
  }

  /** Processes files that are already done again, and replaces their outputs. */
  public Batch overwrite() {
    return new Batch(choices.withOverwrite(true));
  }

  /**
   * Probes each file and writes the result to the {@link #report}. Files that the report already
   * has are skipped. A file that fails is counted in the summary, not thrown.
   *
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the folder is a file
   */
  @CanIgnoreReturnValue
  public Summary probe() {
    WorkerPool pool = choices.workers;
    Function<Input, MediaInfo> probe = pool != null ? pool::probe : Demuxer::probe;
    return run(
        null, "info", (input, none) -> Map.of("info", new Json.Raw(probe.apply(input).toJson())));
  }

  /**
   * Makes a thumbnail of each file, set up by a function such as {@code t -> t.fit(320, 320)}. A
   * file that fails is counted in the summary, not thrown.
   *
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the folder is a file, or the function makes an invalid
   *     setting
   */
  @CanIgnoreReturnValue
  public Summary thumbnails(Path outputFolder, ImageFormat format, UnaryOperator<Thumbnail> setup) {
    return thumbnails(outputFolder, format.extension(), setup);
  }

  /**
   * Like {@link #thumbnails(Path, ImageFormat, UnaryOperator)}, in the format that an extension
   * implies: {@code jpg}, {@code png}, {@code webp} or {@code avif}.
   *
   * @throws IllegalArgumentException if the extension is none of these
   */
  @CanIgnoreReturnValue
  public Summary thumbnails(Path outputFolder, String extension, UnaryOperator<Thumbnail> setup) {
    boolean known = extension.matches("\\w+") && ImageCodec.named(extension).isPresent();
    Settings.require(known, "A thumbnail's format is jpg, png, webp or avif, not '%s'", extension);
    WorkerPool pool = choices.workers;
    Function<Input, Thumbnail> job = setup.compose(pool != null ? pool::thumbnail : Thumbnail::of);
    return run(
        requireNonNull(outputFolder),
        extension,
        (input, file) -> {
          job.apply(input).to(output(file));
          return Map.of();
        });
  }

  /**
   * Converts each file to the format that an extension such as {@code mp4} implies, set up by a
   * function. A file that fails is counted in the summary, not thrown.
   *
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the extension implies no single-file format, the folder is
   *     a file, or a setting is invalid
   */
  @CanIgnoreReturnValue
  public Summary convert(Path outputFolder, String extension, UnaryOperator<Conversion> setup) {
    Settings.require(
        extension.matches("\\w+")
            && !OutputFormat.of(OutputSpec.file(Path.of("file." + extension)))
                .has(ContainerTrait.PLAYLIST),
        "A batch converts to single files with an extension such as mp4, not '%s'",
        extension);
    WorkerPool pool = choices.workers;
    Function<Input, Conversion> job = setup.compose(pool != null ? pool::convert : Conversion::of);
    BatchRun.Work work = (input, file) -> warnings(job.apply(input).to(output(file)));
    return run(requireNonNull(outputFolder), extension, work);
  }

  /**
   * Publishes each file for adaptive streaming, set up by a function. A file that fails is counted
   * in the summary, not thrown.
   *
   * @param extension {@code m3u8} for HLS, or {@code mpd} for DASH
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the extension is another, the outputs would go into the
   *     batch's own folder, or a setting is invalid
   */
  @CanIgnoreReturnValue
  public Summary ladders(Path outputFolder, String extension, UnaryOperator<Ladder> setup) {
    Settings.require(
        extension.matches("m3u8|mpd") && !BatchRun.isSame(outputFolder, choices.folder),
        "Ladders end in m3u8 or mpd, and need a folder of their own, or the next run would take their segments for inputs");
    WorkerPool pool = choices.workers;
    Function<Input, Ladder> ladder = setup.compose(pool != null ? pool::ladder : Ladder::of);
    Function<Input, Ladder> job = choices.overwrite ? ladder.andThen(Ladder::overwrite) : ladder;
    BatchRun.Work work = (input, file) -> warnings(job.apply(input).to(requireNonNull(file)));
    return run(requireNonNull(outputFolder), extension, work);
  }

  /**
   * Tags each file in place, set up by a function. No file is skipped. One that fails stays as it
   * was, and is counted in the summary.
   *
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the folder is a file
   */
  @CanIgnoreReturnValue
  public Summary tagInPlace(UnaryOperator<Tagging> setup) {
    WorkerPool pool = choices.workers;
    Function<Input, Tagging> job = setup.compose(pool != null ? pool::tag : Tagging::of);
    return run(null, "", (input, none) -> warnings(job.apply(input).inPlace()));
  }

  /**
   * Analyses each file, set up by a function, and writes the findings to the {@link #report}. Files
   * that the report already has are skipped. A file that fails is counted in the summary, not
   * thrown.
   *
   * @throws MediaIOException if the folder cannot be listed or the report cannot be written
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   * @throws IllegalArgumentException if the folder is a file, or a setting is invalid
   */
  @CanIgnoreReturnValue
  public Summary analyze(UnaryOperator<Analyzer> setup) {
    WorkerPool pool = choices.workers;
    Function<Input, Analyzer> job = setup.compose(pool != null ? pool::analyze : Analyzer::of);
    return run(null, "findings", (input, none) -> details(job.apply(input).run()));
  }

  private Summary run(@Nullable Path outputFolder, String extension, BatchRun.Work work) {
    return new BatchRun(choices, outputFolder, extension, work).run();
  }

  private static Map<String, Object> warnings(Result result) {
    return Map.of("warnings", result.warnings());
  }

  private static Map<String, Object> details(Findings found) {
    List<String> warnings = found.losses().stream().map(Loss::message).toList();
    return Map.of("findings", FindingsJson.of(found), "warnings", warnings);
  }

  private Output output(@Nullable Path file) {
    Output output = Output.of(requireNonNull(file));
    return choices.overwrite ? output.overwrite() : output;
  }

  @Override
  public String toString() {
    return "Batch of "
        + (choices.folder != null ? choices.folder : choices.files.size() + " files")
        + "; run it with probe(), thumbnails(...) or convert(...)";
  }
}
