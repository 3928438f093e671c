package io.kinema.track.encode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.LimitExceededException;
import io.kinema.format.mux.Header;
import io.kinema.format.mux.PacketSink;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativePacket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes one output, for every job. Its header needs every stream's format, so packets wait until
 * the last encoder has opened. For one thread, but for {@link #abort}.
 */
public final class DeferredMuxer implements AutoCloseable {

  /** Many minutes of the other streams; a stream that is later than that will not come. */
  private static final long MOST_WAITING_BYTES = 256 << 20;

  private record Waiting(int stream, NativePacket packet) {}

  private final OutputSpec output;
  private final Consumer<Header> metadata;
  private final Set<Integer> awaited = new HashSet<>();
  private final NavigableMap<Integer, Header.Stream> described = new TreeMap<>();
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private volatile @Nullable PacketSink sink;

  /** Streams are numbered from 0. {@code metadata} adds tags, chapters and programs. */
  public DeferredMuxer(OutputSpec output, int streams, Consumer<Header> metadata) {
    this.output = output;
    this.metadata = metadata;
    IntStream.range(0, streams).forEach(awaited::add);
  }

  /** Returns an encoder that describes a stream and adds its packets. The caller closes it. */
  public StreamEncoder encoder(int stream, EncoderSpec plan) {
    return new StreamEncoder(
        plan,
        opened -> describe(stream, new Header.Stream(opened, Map.of(), Set.of(), 0)),
        packet -> add(stream, packet));
  }

  public void describe(int stream, Header.Stream description) {
    described.put(stream, description);
    awaited.remove(stream);
  }

  /** Stops waiting for a stream. One that was never described is left out. */
  public void end(int stream) {
    awaited.remove(stream);
  }

  public boolean isEmpty() {
    return described.isEmpty();
  }

  /** Consumes a packet, which waits for {@link #drain}. */
  public void add(int stream, NativePacket packet) {
    waiting.add(new Waiting(stream, packet));
    waitingBytes += packet.size() + 256L;
    if (!awaited.isEmpty() && waitingBytes > MOST_WAITING_BYTES) {
      throw new LimitExceededException(
          "Cannot write %s: 256 MiB of packets wait for a stream whose first frame does not come"
              .formatted(output.name()));
    }
  }

  /** Writes the header if no stream is awaited any more, and tells whether this call did. */
  public boolean open() {
    if (sink != null || !awaited.isEmpty()) {
      return false;
    }
    Header header = new Header();
    metadata.accept(header);
    described.values().forEach(header::stream);
    sink = PacketSink.open(output, header);
    return true;
  }

  /** Lends the waiting packets and their streams to {@code writer}, once the header is written. */
  public void drain(ObjIntConsumer<NativePacket> writer) {
    for (Waiting next; sink != null && (next = waiting.poll()) != null; ) {
      try (NativePacket packet = next.packet) {
        writer.accept(packet, next.stream);
      }
    }
  }

  /** Writes all that can be written now, unchanged. */
  public void flush() {
    open();
    drain((packet, stream) -> sink().write(position(stream), packet));
  }

  /** Returns a described stream's number in the {@link #sink}. */
  public int position(int stream) {
    return described.headMap(stream).size();
  }

  /** Returns the muxer, once the header is written. */
  public PacketSink sink() {
    return requireNonNull(sink);
  }

  /** Ends a blocked write. Safe from any thread. */
  public void abort() {
    Closing.all(sink);
  }

  @Override
  public void close() {
    waiting.forEach(next -> next.packet.close());
    abort();
  }
}
