package io.kinema.batch;

import static io.kinema.batch.Outcome.Status.DONE;
import static io.kinema.batch.Outcome.Status.FAILED;
import static io.kinema.batch.Outcome.Status.SKIPPED;
import static java.util.Collections.frequency;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.UnfitSettingException;
import io.kinema.io.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a batch. Jobs run on its own threads, and the caller's thread reports outcomes. */
final class BatchRun {
  /** Does one file and returns its details for the report. The output is null if it writes none. */
  interface Work extends BiFunction<Input, @Nullable Path, Map<String, Object>> {}

  private record Ended(Outcome outcome, Map<String, Object> details) {}

  private final Batch.Choices choices;
  private final @Nullable Path outputs;

  /** The outputs' extension. For a job without outputs, it is the report's key for its result. */
  private final String extension;

  private final Work work;
  private final long started = System.nanoTime();
  private final List<Path> files;
  private final Set<Path> inputs;

  /** The folder that the outputs' paths mirror. */
  private final Path base;

  /** Holds an {@link Ended} for each file, or the {@code Throwable} that ended a thread. */
  private final BlockingQueue<Object> ended = new LinkedBlockingQueue<>();

  private final AtomicInteger next = new AtomicInteger();
  private int finished;

  BatchRun(Batch.Choices choices, @Nullable Path outputs, String extension, Work work) {
    this.choices = choices;
    this.outputs = outputs;
    this.extension = extension;
    this.work = work;
    files = choices.folder() != null ? walk(choices.folder()) : choices.files();
    inputs = files.stream().map(BatchRun::absolute).collect(Collectors.toSet());
    base = choices.folder() != null ? absolute(choices.folder()) : commonFolder(files);
  }

  Summary run() {
    int jobs = Math.max(1, Math.min(choices.parallelism(), files.size()));
    int threadsEach = Math.max(1, Runtime.getRuntime().availableProcessors() / jobs);
    List<Outcome.Status> statuses = new ArrayList<>();
    List<Thread> threads = new ArrayList<>();
    try (Report report =
        choices.report() == null ? null : new Report(choices.report(), extension)) {
      for (int i = 0; i < jobs; i++) {
        Thread thread = new Thread(() -> takeFiles(threadsEach, report), "kinema-batch-" + i);
        thread.setUncaughtExceptionHandler((dead, failure) -> ended.add(failure));
        threads.add(thread);
        thread.start();
      }
      while (statuses.size() < files.size()) {
        Object item = ended.take();
        if (!(item instanceof Ended file)) {
          throw Errors.unchecked((Throwable) item);
        }
        statuses.add(file.outcome.status());
        if (report != null) {
          report.add(file.outcome, file.details);
        }
        Jobs.report(choices.onOutcome(), file.outcome);
      }
    } catch (InterruptedException e) {
      throw Errors.interrupted("finish the batch", e);
    } finally {
      next.set(files.size());
      threads.forEach(Thread::interrupt);
      threads.forEach(Jobs::join);
    }
    return new Summary(
        frequency(statuses, DONE),
        frequency(statuses, SKIPPED),
        frequency(statuses, FAILED),
        since(started));
  }

  private void takeFiles(int threads, @Nullable Report report) {
    for (int at; (at = next.getAndIncrement()) < files.size(); ) {
      process(files.get(at), threads, report);
    }
  }

  private void process(Path file, int threads, @Nullable Report report) {
    long begun = System.nanoTime();
    try {
      Path target = outputs == null ? null : target(outputs, base.relativize(absolute(file)));
      if (!choices.overwrite()
          && (target != null ? Files.exists(target) : report != null && report.has(file))) {
        end(file, SKIPPED, target, null, Duration.ZERO, Map.of());
        return;
      }
      if (target != null) {
        createFolder(target);
      }
      Input input = Input.of(file).limits(choices.limits()).threads(threads);
      Map<String, Object> details = work.apply(input, target);
      end(file, DONE, target, null, since(begun), details);
    } catch (MediaException | UnfitSettingException e) {
      Class<?> kind = e instanceof MediaException ? e.getClass() : IllegalArgumentException.class;
      Map<String, Object> details = Map.of("exception", kind.getSimpleName());
      end(file, FAILED, null, e.getMessage(), since(begun), details);
    }
  }

  private synchronized void end(
      Path file,
      Outcome.Status status,
      @Nullable Path output,
      @Nullable String error,
      Duration elapsed,
      Map<String, Object> details) {
    Optional<Path> written = Optional.ofNullable(output);
    Optional<String> cause = Optional.ofNullable(error);
    Outcome outcome = new Outcome(file, status, written, cause, elapsed, ++finished, files.size());
    ended.add(new Ended(outcome, details));
  }

  private static Duration since(long nanoTime) {
    return Duration.ofNanos(System.nanoTime() - nanoTime);
  }

  private Path target(Path folder, Path relative) {
    Path target;
    try {
      target = folder.resolve(relative + "." + extension);
    } catch (InvalidPathException e) {
      String remedy = ": the locale cannot spell it; set LC_ALL=C.UTF-8";
      throw new MediaIOException("Cannot name the output of " + relative + remedy, e);
    }
    if (inputs.contains(absolute(target))) {
      throw new MediaIOException("Cannot write " + target + ": it is an input of this batch");
    }
    return target;
  }

  private static void createFolder(Path target) {
    try {
      Files.createDirectories(requireNonNull(target.toAbsolutePath().getParent()));
    } catch (IOException e) {
      throw Errors.of(e, "make the folder of " + target);
    }
  }

  /**
   * Leaves out hidden files and what this batch writes. A folder that cannot be read is listed, so
   * that it is reported.
   */
  private List<Path> walk(Path folder) {
    List<Path> found = new ArrayList<>();
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        boolean ours =
            isSame(entry, outputs)
                || isSame(entry, choices.report())
                || (outputs != null && isSame(choices.folder(), outputs) && isEarlierOutput(entry));
        if (ours || String.valueOf(entry.getFileName()).startsWith(".")) {
          continue;
        }
        boolean isFolder = Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS);
        if (isFolder && Files.isReadable(entry)) {
          found.addAll(walk(entry));
        } else if (isFolder || Files.isRegularFile(entry)) {
          found.add(entry);
        }
      }
    } catch (IOException e) {
      throw e instanceof NotDirectoryException
          ? new IllegalArgumentException(folder + " is no folder", e)
          : Errors.of(e, "list " + folder);
    }
    return found;
  }

  private boolean isEarlierOutput(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.endsWith("." + extension)
        && Files.isRegularFile(
            file.resolveSibling(name.substring(0, name.length() - extension.length() - 1)));
  }

  private static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  static boolean isSame(@Nullable Path one, @Nullable Path other) {
    return one != null && other != null && absolute(one).equals(absolute(other));
  }

  private static Path commonFolder(List<Path> files) {
    Path common = null;
    for (Path file : files) {
      Path absolute = absolute(file);
      common = common != null ? common : requireNonNullElse(absolute.getParent(), absolute);
      while (!absolute.startsWith(common) && common.getParent() != null) {
        common = common.getParent();
      }
    }
    return common != null ? common : Path.of("");
  }
}
