package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.format.Muxer;
import io.kinema.frame.Packet;
import io.kinema.internal.Closing;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.io.access.IoAccess;
import io.kinema.track.encode.OutputProfile;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a {@link MediaWriter} owns. The header needs every encoder, so packets wait until each
 * stream has begun.
 */
final class WriterOutput implements AutoCloseable {
  private static final long MOST_WAITING_BYTES = 256 << 20;

  private record Waiting(MediaType type, Packet packet) {}

  private final OutputSpec output;
  private final Map<String, String> tags;
  private final Map<MediaType, WriterStream> streams;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private final List<MediaType> order = new ArrayList<>();
  private long waitingBytes;
  private volatile @Nullable Muxer muxer;

  WriterOutput(OutputSpec output, Map<String, String> tags, Map<MediaType, WriterStream> streams) {
    this.output = output;
    this.tags = tags;
    this.streams = streams;
  }

  void write(NativeFrame frame, @Nullable Duration time) {
    WriterStream stream = streams.get(frame.type());
    if (stream == null) {
      throw new IllegalStateException(
          "This writer was opened without "
              + frame.type()
              + "; ask its builder for "
              + frame.type()
              + "()");
    }
    deliver(
        frame.type(),
        stream.write(frame, time),
        streams.values().stream().allMatch(each -> each.encoder().isPresent()));
    if (waitingBytes > MOST_WAITING_BYTES) {
      throw new LimitExceededException(
          "Cannot write "
              + output.name()
              + ": 256 MiB of "
              + frame.type()
              + " wait for the other stream to begin; write both in turn");
    }
  }

  void finish() {
    if (streams.values().stream().allMatch(WriterStream::isEmpty)) {
      throw new IllegalStateException("Nothing was written to " + output.name());
    }
    streams.forEach((type, stream) -> deliver(type, stream.finish(), muxer != null));
    deliver(MediaType.VIDEO, List.of(), true);
    requireNonNull(muxer).finish();
  }

  private void deliver(MediaType type, List<Packet> packets, boolean ready) {
    for (Packet packet : packets) {
      waiting.add(new Waiting(type, packet));
      waitingBytes += packet.size();
    }
    if (!ready) {
      return;
    }
    Muxer open = muxer != null ? muxer : open();
    waitingBytes = 0;
    for (Waiting next; (next = waiting.poll()) != null; ) {
      try (Packet packet = next.packet) {
        open.write(order.indexOf(next.type), packet);
      }
    }
  }

  private Muxer open() {
    Muxer.Builder builder = Muxer.to(IoAccess.output(OutputProfile.tune(output)));
    tags.forEach(builder::tag);
    order.clear();
    streams.forEach(
        (type, stream) ->
            stream
                .encoder()
                .ifPresent(
                    encoder -> {
                      builder.stream(encoder.parameters());
                      order.add(type);
                    }));
    Muxer opened = builder.open();
    muxer = opened;
    return opened;
  }

  /** Ends a blocked write. */
  void abort() {
    Closing.all(muxer);
  }

  @Override
  public void close() {
    waiting.forEach(next -> next.packet.close());
    Closing.all(streams.values());
    abort();
  }
}
