package io.kinema.track.source;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.NativeBitstreamFilter;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An input whose packets pass through bitstream filters before anyone sees them. For one thread,
 * but for {@link #close}.
 */
public final class FilteredPackets implements PacketSource {
  private final MediaSource input;
  private final Map<Integer, String> chains = new HashMap<>();
  private final Map<Integer, NativeBitstreamFilter> filters = new HashMap<>();
  private final Deque<NativePacket> ready = new ArrayDeque<>();

  private FilteredPackets(MediaSource input) {
    this.input = input;
  }

  /** Takes over an input. Of the specifiers that match a stream, the last one counts. */
  public static MediaSource of(MediaSource input, Map<String, String> bySpecifier) {
    if (bySpecifier.isEmpty()) {
      return input;
    }
    FilteredPackets packets = new FilteredPackets(input);
    return Closing.onFailure(packets, () -> new MediaSource(packets.open(bySpecifier), packets));
  }

  /** Opens the filters, and describes the input as it leaves them. */
  private MediaInfo open(Map<String, String> bySpecifier) {
    MediaInfo info = input.info();
    bySpecifier.forEach(
        (specifier, chain) ->
            info.select(specifier).forEach(stream -> chains.put(stream.index(), chain)));
    restarted(true);
    return new MediaInfo(
        info.name(),
        info.format(),
        info.startTime(),
        info.duration(),
        info.size(),
        info.bitRate(),
        info.tags(),
        info.streams().stream().map(this::filtered).toList(),
        info.chapters(),
        info.programs(),
        info.tileGrid());
  }

  private StreamInfo filtered(StreamInfo stream) {
    NativeBitstreamFilter filter = filters.get(stream.index());
    return filter == null
        ? stream
        : Infos.with(stream, filter.parameters(), stream.tags(), stream.dispositions());
  }

  /** Opens the filters anew, if the source has moved. */
  private boolean restarted(boolean moved) {
    if (moved) {
      forget();
      List<Parameters> streams = input.parameters();
      chains.forEach(
          (index, chain) ->
              filters.put(index, new NativeBitstreamFilter(chain, streams.get(index))));
    }
    return moved;
  }

  private void forget() {
    Closing.all(() -> Closing.all(ready), () -> Closing.all(filters.values()));
    ready.clear();
    filters.clear();
  }

  @Override
  public @Nullable NativePacket read() {
    while (ready.isEmpty()) {
      NativePacket packet = input.packets().read();
      if (packet == null) {
        for (NativeBitstreamFilter filter : filters.values()) {
          try (filter) {
            ready.addAll(filter.finish());
          }
        }
        filters.clear();
        break;
      }
      NativeBitstreamFilter filter = filters.get(packet.stream());
      if (filter == null) {
        return packet;
      }
      try (packet) {
        ready.addAll(filter.filter(packet));
      }
    }
    return ready.poll();
  }

  @Override
  public Traits traits() {
    return input.packets().traits();
  }

  @Override
  public Damage damage() {
    return input.damage();
  }

  @Override
  public long startMicros() {
    return input.packets().startMicros();
  }

  @Override
  public void select(Set<Integer> streams) {
    input.packets().select(streams);
  }

  @Override
  public boolean seek(int stream, long timestamp) {
    return restarted(input.packets().seek(stream, timestamp));
  }

  @Override
  public boolean rewind() {
    return restarted(input.packets().rewind());
  }

  @Override
  public PacketSource unfiltered() {
    return input.packets();
  }

  @Override
  public void close() {
    Closing.all(input, this::forget);
  }
}
