package io.kinema.internal.io;

import io.kinema.core.LimitExceededException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** Temporary files that stand in for inputs and outputs until it is closed. Not thread-safe. */
public final class Spool implements AutoCloseable {
  private static final int CHUNK_BYTES = 1 << 16;

  private final List<AutoCloseable> leftovers = new ArrayList<>();

  public Path file(String extension) {
    try {
      Path file = Files.createTempFile("kinema-", extension.isEmpty() ? "" : "." + extension);
      leftovers.add(() -> Files.deleteIfExists(file));
      return file;
    } catch (IOException e) {
      throw Errors.of(e, "make a temporary file");
    }
  }

  /**
   * Copies an input that Java reads into a file, and returns that as the same input. {@code check}
   * runs for each chunk, and may throw.
   */
  public InputSpec fill(InputSpec input, Runnable check) {
    Path empty = file(input.extension());
    Path spool = Sources.read(input, source -> copy(source, empty, input, check));
    return input
        .withKind(InputSpec.Kind.FILE)
        .withPath(spool)
        .withBytes(null)
        .withStream(null)
        .withChannel(null)
        .withFollowReferences(false);
  }

  private static Path copy(ByteSource source, Path spool, InputSpec input, Runnable check)
      throws IOException {
    try (FileChannel file = FileChannel.open(spool, StandardOpenOption.WRITE)) {
      ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES);
      while (source.read(file.position(), chunk.clear()) > 0) {
        if (file.position() + chunk.flip().remaining() > input.limits().spoolBytes()) {
          throw new LimitExceededException(
              "Cannot copy %s to a temporary file: it is longer than the limit of %s spooled bytes (Limits.withSpoolBytes)"
                  .formatted(input.name(), input.limits().spoolBytes()));
        }
        check.run();
        while (chunk.hasRemaining()) {
          file.write(chunk);
        }
      }
    }
    return spool;
  }

  /** Returns an output that writes a file in place of another output, under that one's name. */
  public static OutputSpec redirect(OutputSpec output, Path file) {
    return output
        .withKind(OutputSpec.Kind.FILE)
        .withPath(file)
        .withStream(null)
        .withChannel(null)
        .withSources(List.of());
  }

  /** Copies a finished file to an output that Java writes. */
  public static void deliver(Path written, OutputSpec output) {
    Sinks.write(
        output,
        sink -> {
          try (FileChannel file = FileChannel.open(written)) {
            ByteBuffer chunk = ByteBuffer.allocate(CHUNK_BYTES);
            for (long at = 0; file.read(chunk.clear()) > 0; at = file.position()) {
              sink.write(at, chunk.flip());
            }
          }
        });
  }

  @Override
  public void close() {
    Closing.all(leftovers);
  }
}
