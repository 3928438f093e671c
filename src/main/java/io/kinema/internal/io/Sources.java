package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens the {@link ByteSource} of an input. */
public final class Sources {
  /** Makes something of an input's bytes. */
  public interface Reading<R> {
    R from(ByteSource source) throws IOException;
  }

  private Sources() {}

  /** Opens an input for one piece of work, within its timeout, and translates I/O failures. */
  public static <R> R read(InputSpec input, Reading<R> reading) {
    try (Watchdog watchdog = new Watchdog(input)) {
      try (ByteSource source = open(input, watchdog)) {
        return reading.from(source);
      } catch (IOException e) {
        throw watchdog.failed(e, "read " + input.name());
      }
    }
  }

  public static ByteSource open(InputSpec input, Watchdog watchdog) throws IOException {
    return switch (input.kind()) {
      case BYTES -> of(requireNonNull(input.bytes()));
      case CHANNEL -> new ForeignChannel(requireNonNull(input.channel()), watchdog, false);
      case STREAM -> {
        if (input.consumed().getAndSet(true)) {
          throw new IllegalStateException(
              "An InputStream can be read only once; for more jobs use a Path, bytes or a channel");
        }
        yield seekableIfNeeded(
            new StreamSource(requireNonNull(input.stream()), watchdog, false), input);
      }
      default -> file(requireNonNull(input.path()), input, watchdog);
    };
  }

  public static ByteSource of(ByteBuffer bytes) {
    return new Buffer(bytes);
  }

  private static ByteSource file(Path path, InputSpec input, Watchdog watchdog) throws IOException {
    boolean local = Targets.isLocal(path);
    if (local && Files.isRegularFile(path)) {
      return new LocalFile(FileChannel.open(path));
    }
    if (watchdog.await(() -> Files.isDirectory(path))) {
      throw new InvalidMediaException(
          "Cannot open " + input.name() + ": it is a folder, not a file");
    }
    // The zip file system would load the whole entry onto the heap to offer a channel.
    if (!local && !path.getFileSystem().provider().getScheme().equals("jar")) {
      return new ForeignChannel(watchdog.await(() -> Files.newByteChannel(path)), watchdog, true);
    }
    // A local path is a named pipe or a device here, or else missing, which opening it reports.
    InputStream opened = watchdog.await(() -> Files.newInputStream(path));
    StreamSource stream = new StreamSource(opened, watchdog, true);
    return local ? seekableIfNeeded(stream, input) : new SpoolSource(stream, input);
  }

  private static ByteSource seekableIfNeeded(StreamSource stream, InputSpec input)
      throws IOException {
    try {
      boolean spools = input.spooled() || Signature.needsSeeking(stream);
      return spools ? new SpoolSource(stream, input) : stream;
    } catch (IOException | RuntimeException e) {
      stream.close();
      throw e;
    }
  }

  private record Buffer(ByteBuffer bytes) implements ByteSource {
    @Override
    public int read(long position, ByteBuffer into) {
      if (position >= bytes.limit()) {
        return -1;
      }
      int count = (int) Math.min(into.remaining(), bytes.limit() - position);
      into.put(bytes.slice((int) position, count));
      return count;
    }

    @Override
    public long size() {
      return bytes.limit();
    }
  }

  private record LocalFile(FileChannel file) implements ByteSource {
    @Override
    public FileChannel localFile() {
      return file;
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
    public void close() throws IOException {
      file.close();
    }
  }

  /** A channel whose code is not the JDK's: it may block, and must never see native memory. */
  private record ForeignChannel(SeekableByteChannel channel, Watchdog watchdog, boolean owned)
      implements ByteSource {
    @Override
    public int read(long position, ByteBuffer into) throws IOException {
      ByteBuffer heap = ByteBuffer.allocate(Math.min(into.remaining(), 1 << 18));
      int count =
          watchdog.await(
              () -> {
                // Jobs may share one input, and so one position.
                synchronized (channel) {
                  if (channel.position() != position) {
                    if (position >= channel.size()) {
                      return -1;
                    }
                    channel.position(position);
                  }
                  return StreamSource.untilNonZero(() -> channel.read(heap));
                }
              });
      if (count > 0) {
        into.put(heap.array(), 0, count);
      }
      return count;
    }

    @Override
    public long size() throws IOException {
      return watchdog.await(channel::size);
    }

    @Override
    public void close() throws IOException {
      if (owned) {
        channel.close();
      }
    }
  }
}
