package io.kinema.batch;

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
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a batch. Jobs run on threads of its own; the calling thread reports their outcomes.
 */
final class BatchRun {
  /**
   * Does one file, and returns what the report adds. The output is null for a job that writes none.
   */
  interface Work extends BiFunction<Input, @Nullable Path, Map<String, Object>> {}

  private record Ended(
      Path input,
      Outcome.Status status,
      @Nullable Path output,
      @Nullable String error,
      Duration elapsed,
      Map<String, Object> details) {}

  private final Batch.Choices choices;
  private final @Nullable Path outputs;

  /**
   * That of the outputs; for a job without any, the key by which the report shows a file as done,
   * or nothing.
   */
  private final String extension;

  private final Work work;
  private final Set<Path> inputs = new HashSet<>();

  BatchRun(Batch.Choices choices, @Nullable Path outputs, String extension, Work work) {
    this.choices = choices;
    this.outputs = outputs;
    this.extension = extension;
    this.work = work;
  }

  Summary run() {
    long started = System.nanoTime();
    List<Path> files = choices.folder() != null ? walk(choices.folder()) : choices.files();
    Path base =
        choices.folder() != null
            ? choices.folder().toAbsolutePath().normalize()
            : commonFolder(files);
    files.forEach(file -> inputs.add(file.toAbsolutePath().normalize()));
    int jobs = Math.max(1, Math.min(choices.parallelism(), files.size()));
    int threadsEach = Math.max(1, Runtime.getRuntime().availableProcessors() / jobs);
    BlockingQueue<Object> ended = new LinkedBlockingQueue<>();
    AtomicInteger next = new AtomicInteger();
    Map<Outcome.Status, Integer> counts = new EnumMap<>(Outcome.Status.class);
    List<Thread> threads = new ArrayList<>();
    try (Report report =
        choices.report() == null ? null : new Report(choices.report(), extension)) {
      for (int i = 0; i < jobs; i++) {
        Thread thread =
            new Thread(
                () -> {
                  for (int at; (at = next.getAndIncrement()) < files.size(); ) {
                    ended.add(one(files.get(at), base, threadsEach, report));
                  }
                },
                "kinema-batch-" + i);
        thread.setUncaughtExceptionHandler((dead, failure) -> ended.add(failure));
        threads.add(thread);
        thread.start();
      }
      for (int finished = 1; finished <= files.size(); finished++) {
        Object item = ended.take();
        if (!(item instanceof Ended file)) {
          throw Errors.unchecked((Throwable) item);
        }
        Outcome outcome =
            new Outcome(
                file.input,
                file.status,
                Optional.ofNullable(file.output),
                Optional.ofNullable(file.error),
                file.elapsed,
                finished,
                files.size());
        counts.merge(file.status, 1, Integer::sum);
        if (report != null) {
          report.add(outcome, file.details);
        }
        Jobs.report(choices.onOutcome(), outcome);
      }
    } catch (InterruptedException e) {
      throw Errors.interrupted("finish the batch", e);
    } finally {
      next.set(files.size());
      threads.forEach(Thread::interrupt);
      threads.forEach(Jobs::join);
    }
    return new Summary(
        counts.getOrDefault(Outcome.Status.DONE, 0),
        counts.getOrDefault(Outcome.Status.SKIPPED, 0),
        counts.getOrDefault(Outcome.Status.FAILED, 0),
        Duration.ofNanos(System.nanoTime() - started));
  }

  private Ended one(Path file, Path base, int threads, @Nullable Report report) {
    long started = System.nanoTime();
    try {
      Path target =
          outputs == null
              ? null
              : target(outputs, base.relativize(file.toAbsolutePath().normalize()));
      if (!choices.overwrite()
          && (target != null ? Files.exists(target) : report != null && report.has(file))) {
        return new Ended(file, Outcome.Status.SKIPPED, target, null, Duration.ZERO, Map.of());
      }
      if (target != null) {
        createFolder(target);
      }
      Input input = Input.of(file).limits(choices.limits()).threads(threads);
      Map<String, Object> details = work.apply(input, target);
      return new Ended(
          file,
          Outcome.Status.DONE,
          target,
          null,
          Duration.ofNanos(System.nanoTime() - started),
          details);
    } catch (MediaException | UnfitSettingException e) {
      Class<?> kind = e instanceof MediaException ? e.getClass() : IllegalArgumentException.class;
      return new Ended(
          file,
          Outcome.Status.FAILED,
          null,
          e.getMessage(),
          Duration.ofNanos(System.nanoTime() - started),
          Map.of("exception", kind.getSimpleName()));
    }
  }

  private Path target(Path folder, Path relative) {
    Path target;
    try {
      target = folder.resolve(relative + "." + extension);
    } catch (InvalidPathException e) {
      throw new MediaIOException(
          "Cannot name the output of "
              + relative
              + ": the locale cannot spell it; set LC_ALL=C.UTF-8",
          e);
    }
    if (inputs.contains(target.toAbsolutePath().normalize())) {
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

  static boolean isSame(@Nullable Path one, @Nullable Path other) {
    return one != null
        && other != null
        && one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
  }

  private static Path commonFolder(List<Path> files) {
    Path common = null;
    for (Path file : files) {
      Path absolute = file.toAbsolutePath().normalize();
      common = common != null ? common : requireNonNullElse(absolute.getParent(), absolute);
      while (!absolute.startsWith(common) && common.getParent() != null) {
        common = common.getParent();
      }
    }
    return common != null ? common : Path.of("");
  }
}
