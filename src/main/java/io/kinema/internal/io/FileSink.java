package io.kinema.internal.io;

import io.kinema.internal.Daemons;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears whole or not at all: it is written under a hidden name beside its target,
 * then renamed.
 */
final class FileSink implements ByteSink {
  private static final int WORTH_FORCING = 8 << 20;

  private final OutputSpec output;
  private final Watchdog watchdog;
  private final Path target;
  private final Path written;
  private final FileChannel file;
  private final boolean local;
  private @Nullable FutureTask<Boolean> forcing;
  private boolean committed;

  FileSink(OutputSpec output, Path path, Watchdog watchdog) throws IOException {
    this.output = output;
    this.watchdog = watchdog;
    Targets.check(output, path);
    // A path such as /dev/fd/3 may lead to a file that has no other name.
    target = output.inPlace() ? path : Targets.resolve(path);
    local = Targets.isLocal(path);
    written = output.isWrittenInPlace() && local ? target : Targets.hiddenSibling(target);
    // Muxers seek and read back, which few other file systems allow while writing.
    file = local ? openLocal() : SpoolSource.temporaryFile();
  }

  private FileChannel openLocal() throws IOException {
    Set<StandardOpenOption> modes = EnumSet.of(StandardOpenOption.READ, StandardOpenOption.WRITE);
    if (output.isWrittenInPlace()) {
      modes.addAll(Set.of(StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING));
      return FileChannel.open(written, modes);
    }
    modes.add(StandardOpenOption.CREATE_NEW);
    // The file that it replaces may be private. It gets that one's permissions at the end.
    return Files.exists(target)
        ? FileChannel.open(written, modes, Targets.ownerOnly(written, "rw-------"))
        : FileChannel.open(written, modes);
  }

  @Override
  public void write(long position, ByteBuffer bytes) throws IOException {
    for (long at = position; bytes.hasRemaining(); ) {
      at += file.write(bytes, at);
    }
  }

  /** The kernel copies between local files. Large copies are flushed in the background. */
  @Override
  public long copy(long position, ByteSource source, long from, int length) throws IOException {
    FileChannel other = source.localFile();
    if (other == null || !local) {
      return ByteSink.super.copy(position, source, from, length);
    }
    long count = other.transferTo(from, length, file.position(position));
    if (count == length && length >= WORTH_FORCING && (forcing == null || forcing.isDone())) {
      awaitForcing();
      forcing =
          new FutureTask<>(
              () -> {
                file.force(false);
                return true;
              });
      Daemons.start("kinema-force", forcing);
    }
    return count;
  }

  /** The system reports a failure to write only once, so none may be passed over. */
  private void awaitForcing() throws IOException {
    if (forcing != null) {
      watchdog.await(forcing::get);
    }
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    return file.read(into, position);
  }

  @Override
  public long size() throws IOException {
    return file.size();
  }

  @Override
  public void commit() throws IOException {
    if (!local) {
      upload();
    }
    awaitForcing();
    file.close();
    if (!written.equals(target)) {
      Targets.replace(output, written, target);
    }
    committed = true;
  }

  private void upload() throws IOException {
    try (OutputStream copy = watchdog.await(() -> Files.newOutputStream(written))) {
      ByteBuffer chunk = ByteBuffer.allocate(1 << 18);
      for (long at = 0; file.read(chunk.clear(), at) > 0; at += chunk.position()) {
        watchdog.await(
            () -> {
              copy.write(chunk.array(), 0, chunk.position());
              return true;
            });
      }
    }
  }

  @Override
  public void close() throws IOException {
    try {
      file.close();
    } finally {
      if (!committed
          && (!written.equals(target) || (!output.inPlace() && Files.size(written) == 0))) {
        Files.deleteIfExists(written);
      }
    }
  }
}
