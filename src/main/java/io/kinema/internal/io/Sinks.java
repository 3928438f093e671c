package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.core.LimitExceededException;
import io.kinema.internal.Memory;
import io.kinema.internal.Offload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/** Opens the {@link ByteSink} of an output that is one run of bytes. */
public final class Sinks {
  /** Produces all the bytes of an output. */
  public interface Writing {
    void to(ByteSink sink) throws IOException;
  }

  private Sinks() {}

  /** Opens, writes and commits an output, within its timeout, and translates I/O failures. */
  public static void write(OutputSpec output, Writing writing) {
    try (Watchdog watchdog = new Watchdog(output)) {
      try (ByteSink sink = open(output, watchdog)) {
        writing.to(sink);
        sink.commit();
      } catch (IOException e) {
        throw watchdog.failed(e, "write " + output.name());
      }
    }
  }

  public static ByteSink open(OutputSpec output, Watchdog watchdog) throws IOException {
    return switch (output.kind()) {
      case MEMORY -> new InMemory(output);
      case STREAM -> new Sequential(requireNonNull(output.stream()), watchdog, false);
      case NOWHERE -> new Sequential(OutputStream.nullOutputStream(), watchdog, false);
      case CHANNEL -> new ForeignChannel(requireNonNull(output.channel()), watchdog);
      default -> {
        Path path = requireNonNull(output.path());
        yield Targets.isSpecial(path)
            ? new Sequential(
                watchdog.await(() -> Files.newOutputStream(path, StandardOpenOption.WRITE)),
                watchdog,
                true)
            : new FileSink(output, path, watchdog);
      }
    };
  }

  /** Writes a whole output at once. */
  public static void write(OutputSpec output, byte[] bytes) {
    Offload.now(() -> writeHere(output, bytes));
  }

  private static void writeHere(OutputSpec output, byte[] bytes) {
    if (output.isUrl()) {
      try (UrlStream stream = new UrlStream(output)) {
        stream.write(bytes, 0, bytes.length);
      }
    } else {
      write(output, sink -> sink.write(0, ByteBuffer.wrap(bytes)));
    }
  }

  private static final class InMemory implements ByteSink {
    private static final int LARGEST = Integer.MAX_VALUE - 16;
    private final OutputSpec output;
    private byte[] data = new byte[1 << 12];
    private int length;

    InMemory(OutputSpec output) {
      this.output = output;
    }

    @Override
    public void write(long position, ByteBuffer bytes) {
      long end = position + bytes.remaining();
      if (end > LARGEST) {
        throw new LimitExceededException(
            "Cannot write more than 2 GiB to memory; write to a file or a stream");
      }
      if (end > data.length) {
        data = Arrays.copyOf(data, (int) Math.min(LARGEST, Math.max(end, 2L * data.length)));
      }
      bytes.get(data, (int) position, bytes.remaining());
      length = Math.max(length, (int) end);
    }

    @Override
    public int read(long position, ByteBuffer into) throws IOException {
      return Sources.of(ByteBuffer.wrap(data, 0, length)).read(position, into);
    }

    @Override
    public long size() {
      return length;
    }

    @Override
    public void commit() {
      output.result().set(Arrays.copyOf(data, length));
    }
  }

  private record Sequential(OutputStream stream, Watchdog watchdog, boolean owned)
      implements ByteSink {
    @Override
    public void write(long position, ByteBuffer bytes) throws IOException {
      byte[] copy = Memory.bytes(bytes);
      watchdog.await(
          () -> {
            stream.write(copy);
            stream.flush();
            return true;
          });
    }

    @Override
    public int read(long position, ByteBuffer into) {
      return -1;
    }

    @Override
    public long size() {
      return -1;
    }

    @Override
    public boolean isSeekable() {
      return false;
    }

    @Override
    public void close() throws IOException {
      if (owned) {
        stream.close();
      }
    }
  }

  private static final class ForeignChannel implements ByteSink {
    private final SeekableByteChannel channel;
    private final Watchdog watchdog;
    private long length;

    ForeignChannel(SeekableByteChannel channel, Watchdog watchdog) {
      this.channel = channel;
      this.watchdog = watchdog;
    }

    @Override
    public void write(long position, ByteBuffer bytes) throws IOException {
      ByteBuffer copy = ByteBuffer.wrap(Memory.bytes(bytes));
      length = Math.max(length, position + copy.remaining());
      watchdog.await(
          () -> {
            channel.position(position);
            while (copy.hasRemaining()) {
              StreamSource.untilNonZero(() -> channel.write(copy));
            }
            return true;
          });
    }

    @Override
    public int read(long position, ByteBuffer into) throws IOException {
      ByteBuffer heap = ByteBuffer.allocate(into.remaining());
      int count = watchdog.await(() -> channel.position(position).read(heap));
      into.put(heap.flip());
      return count;
    }

    @Override
    public long size() {
      return length;
    }

    @Override
    public void commit() throws IOException {
      watchdog.await(() -> channel.size() > length ? channel.truncate(length) : channel);
    }
  }
}
