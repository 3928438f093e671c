package io.kinema.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.batch.Batch;
import io.kinema.batch.Summary;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.internal.Errors;
import io.kinema.internal.Settings;
import io.kinema.internal.text.TextFile;
import io.kinema.io.Input;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Edit;
import io.kinema.worker.WorkerPool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Do one job on many files, on all cores. It goes on past bad files, and skips what is done.")
final class BatchCommand implements Runnable {
  enum Verb {
    probe,
    thumbnail,
    convert,
    ladder,
    analyze
  }

  @Parameters(
      index = "0",
      paramLabel = "JOB",
      description = "probe, thumbnail, convert, ladder or analyze.")
  Verb verb = Verb.probe;

  @Parameters(index = "1..*", paramLabel = "FOLDER|FILE", description = "One folder, or files.")
  List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--list",
      paramLabel = "FILE",
      description = "A text file with one path on each line.")
  @Nullable Path list;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FOLDER",
      description = "Where the outputs go.")
  @Nullable Path outputs;

  @Option(
      names = "--format",
      paramLabel = "EXTENSION",
      description = "The default is jpg for thumbnails, mp4 for conversions and m3u8 for ladders.")
  @Nullable String format;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "The JSON Lines report. The default is report.jsonl among the outputs.")
  @Nullable Path report;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Files at once. The default is one for each core.")
  int jobs = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--workers",
      description = "Run in child processes, so that a crash fails only its file.")
  boolean workers;

  @Option(names = "--untrusted", description = "Apply the limits for uploads.")
  boolean untrusted;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Do again what is done.")
  boolean overwrite;

  @Option(
      names = "--max-size",
      paramLabel = "BYTES",
      description = "The largest file of a conversion.")
  @Nullable String maxSize;

  @Mixin ThumbnailArguments picture = new ThumbnailArguments();

  private final EditArguments edits = new EditArguments();
  @Mixin CommandSpec editFlags = edits.mixin();

  @Override
  public void run() {
    boolean onlyReports = verb == Verb.probe || verb == Verb.analyze;
    boolean hasPlace = outputs != null || (onlyReports && report != null);
    Settings.require(hasPlace, "Give --output%s", onlyReports ? " or --report" : "");
    Batch batch =
        files().parallelism(jobs).limits(untrusted ? Limits.forUploads() : Limits.defaults());
    Path lines = report != null ? report : requireNonNull(outputs).resolve("report.jsonl");
    Summary summary = Terminal.watch(bar -> run(batch.report(lines), bar));
    Terminal.print(summary.toString());
    if (summary.failed() > 0) {
      throw new MediaException(summary.failed() + " of the files failed; " + lines + " says why");
    }
  }

  private Batch files() {
    List<Path> all = new ArrayList<>(inputs);
    if (list != null) {
      Stream<String> lines = TextFile.read(list).lines().filter(line -> !line.isBlank());
      lines.forEach(line -> all.add(Path.of(line.strip())));
    }
    Settings.require(!inputs.isEmpty() || list != null, "Name a folder, files or a --list");
    return all.size() == 1 && Files.isDirectory(all.get(0)) ? Batch.of(all.get(0)) : Batch.of(all);
  }

  private Summary run(Batch batch, ProgressBar bar) {
    try (WorkerPool pool =
        workers ? WorkerPool.builder().size(jobs).timeLimit(Duration.ofDays(1)).start() : null) {
      if (outputs != null) {
        Files.createDirectories(outputs);
      }
      Batch watched = (pool != null ? batch.workers(pool) : batch).onProgress(bar::count);
      return runVerb(overwrite ? watched.overwrite() : watched);
    } catch (IOException e) {
      throw Errors.of(e, "make the folder " + outputs);
    }
  }

  private Summary runVerb(Batch batch) {
    Settings.require(
        verb == Verb.thumbnail || !picture.isOnlyForThumbnails(),
        "--at, --fill, --pad, --fast and --background are for thumbnails");
    Settings.require(
        verb == Verb.convert || (maxSize == null && (verb == Verb.ladder || edits.isEmpty())),
        "Edits are for convert and ladder, and --max-size is for convert");
    Edit[] changes = edits.toEdits(Input::of);
    String usual = verb == Verb.ladder ? "m3u8" : verb == Verb.convert ? "mp4" : "jpg";
    String extension = requireNonNullElse(format, usual);
    return switch (verb) {
      case probe -> batch.probe();
      case analyze -> batch.analyze(job -> job);
      case ladder -> batch.ladders(requireNonNull(outputs), extension, job -> job.edit(changes));
      case convert -> batch.convert(requireNonNull(outputs), extension, job -> set(job, changes));
      case thumbnail ->
          batch.thumbnails(
              requireNonNull(outputs),
              ImageFormat.ofFileName(extension).map(ImageFormat::extension).orElse(extension),
              picture::apply);
    };
  }

  private Conversion set(Conversion start, Edit[] changes) {
    Size box = picture.size == null ? null : FlagValues.box(picture.size);
    Conversion job =
        (maxSize == null ? start : start.maxSize(FlagValues.bytes(maxSize))).edit(changes);
    job = box == null ? job : job.fit(box.width(), box.height());
    return picture.quality == null ? job : job.quality(picture.quality);
  }
}
