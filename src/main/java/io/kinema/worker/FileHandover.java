package io.kinema.worker;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Offload;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Spool;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Targets;
import io.kinema.job.Handover;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * The files through which a worker gets what only the host can read, and returns what only the host
 * can write.
 */
final class FileHandover implements Handover, AutoCloseable {
  private static final int MOST_INLINE_BYTES = 4 << 20;

  private final Spool spool = new Spool();
  private final List<AutoCloseable> leftovers = new ArrayList<>(List.of(spool));
  private final List<Commit> commits = new ArrayList<>();
  private final Duration timeLimit;

  /** Each use of a buffer is sent anew, so only the first goes with the task. */
  private final Set<ByteBuffer> inlined = Collections.newSetFromMap(new IdentityHashMap<>());

  private interface Commit {
    void run() throws IOException;
  }

  FileHandover(Duration timeLimit) {
    this.timeLimit = timeLimit;
  }

  @Override
  public InputSpec share(InputSpec input) {
    boolean local =
        input.path() != null && input.path().getFileSystem().equals(FileSystems.getDefault());
    if (!input.isReadInJava()
        || local
        || (input.bytes() != null
            && input.bytes().remaining() <= MOST_INLINE_BYTES
            && inlined.add(input.bytes()))) {
      return input;
    }
    return Offload.run(Turn.Kind.SHORT_JOB, input::mayWait, () -> spooled(input));
  }

  private InputSpec spooled(InputSpec input) {
    long began = System.nanoTime();
    return spool.fill(
        input,
        () -> {
          if (System.nanoTime() - began > Times.nanos(timeLimit)) {
            throw new LimitExceededException(
                "Cannot hand %s to a worker within its limit of %s ms (WorkerPool.Builder.timeLimit)"
                    .formatted(input.name(), timeLimit.toMillis()));
          }
        });
  }

  /**
   * For a symbolic link, the file is made beside the link's target, in the format that the link's
   * name implies. A job in this process does the same.
   */
  @Override
  public OutputSpec receiveMedia(OutputSpec output) {
    OutputFormat.checkTarget(output);
    Path link = output.path();
    if (link == null
        || !Files.isSymbolicLink(link)
        || Targets.isSpecial(link)
        || OutputFormat.of(output).hasOwnIo()) {
      return receive(output);
    }
    try {
      OutputSpec real =
          output
              .withPath(Targets.resolve(link))
              .withFormat(requireNonNullElse(output.format(), output.extension()));
      Targets.check(real);
      return receive(real);
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  @Override
  public OutputSpec receive(OutputSpec output) {
    if (output.isUrl()
        || (output.live() && output.path() != null)
        || output.kind() == OutputSpec.Kind.NOWHERE) {
      return output;
    }
    if (output.path() == null && OutputFormat.of(output).hasOwnIo()) {
      throw new UnsupportedMediaException(
          "Cannot write %s to %s: that format needs a file name or a URL"
              .formatted(output.format(), output.name()));
    }
    try {
      Path target = output.path();
      boolean isFile = target != null && !Targets.isSpecial(target);
      Staging staging = new Staging(output.withLive(false));
      leftovers.add(staging);
      Path written =
          staging.place(isFile ? requireNonNull(target) : spool.file(output.extension()));
      commits.add(isFile ? staging::commit : () -> Spool.deliver(written, output));
      return Spool.redirect(output, written)
          .withKind(isFile ? output.kind() : OutputSpec.Kind.FILE);
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  void commit() {
    if (!commits.isEmpty()) {
      Offload.now(this::commitAll);
    }
  }

  private void commitAll() {
    try {
      for (Commit commit : commits) {
        commit.run();
      }
    } catch (MediaException own) {
      throw own;
    } catch (IOException | RuntimeException e) {
      throw Errors.of(e, "put a worker's output in its place");
    }
  }

  @Override
  public void close() {
    Closing.all(leftovers);
  }
}
