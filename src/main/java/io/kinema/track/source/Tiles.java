package io.kinema.track.source;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.Size;
import io.kinema.format.TileGrid;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Pictures;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decodes the one-packet streams of a still picture and pastes them together. */
final class Tiles implements AutoCloseable {
  private final MediaSource stored;
  private final Limits limits;
  private final Map<Integer, NativePacket> packets = new HashMap<>();

  Tiles(MediaSource stored, Limits limits) {
    this.stored = stored;
    this.limits = limits;
  }

  /** Lays the pictures of {@code streams} out like the grid's tiles. */
  NativeFrame assemble(TileGrid grid, List<Integer> streams) {
    int left = Math.min(0, grid.tiles().stream().mapToInt(TileGrid.Tile::x).min().orElseThrow());
    int top = Math.min(0, grid.tiles().stream().mapToInt(TileGrid.Tile::y).min().orElseThrow());
    long width = (long) grid.size().width() - left;
    long height = (long) grid.size().height() - top;
    if ((double) width * height > Math.min(Integer.MAX_VALUE, limits.pixels())) {
      throw new LimitExceededException(
          "Cannot decode %s: its picture of %s is past the limit of %s pixels (Limits.withPixels)"
              .formatted(stored.name(), grid.size(), limits.pixels()));
    }
    if (stored.info().tileGrid().isEmpty()) {
      return decode(streams.get(0));
    }
    Size room = Size.of((int) width, (int) height);
    try (NativeFrame first = decode(streams.get(0))) {
      FrameParameters tile = first.params();
      NativeFrame canvas = Pictures.black(room, tile.format(), tile.effectiveRange());
      return Closing.onFailure(
          canvas,
          () -> {
            Pictures.copyProperties(first, canvas);
            for (int i = 0; i < streams.size(); i++) {
              try (NativeFrame piece = i == 0 ? first.retain() : decode(streams.get(i))) {
                TileGrid.Tile place = grid.tiles().get(i);
                Pictures.paste(piece, canvas, place.x() - left, place.y() - top);
              }
            }
            Pictures.crop(canvas, -left, -top, grid.size());
            return canvas;
          });
    }
  }

  NativeFrame decode(int stream) {
    for (NativePacket packet;
        !packets.containsKey(stream) && (packet = stored.packets().read()) != null; ) {
      if (packets.putIfAbsent(packet.stream(), packet) != null) {
        packet.close();
      }
    }
    NativePacket packet = packets.get(stream);

    DecoderSpec tile = Infos.decoding(stored.info().streams().get(stream));
    try (NativeDecoder decoder = new NativeDecoder(tile.withOption("thread_type", "slice"), null)) {
      NativeFrame picture = packet == null ? null : decoder.decodeAlone(packet);
      if (picture == null) {
        throw new InvalidMediaException(
            "Cannot decode %s: the tile in stream %s is missing".formatted(stored.name(), stream));
      }
      return picture;
    }
  }

  @Override
  public void close() {
    Closing.all(packets.values());
  }
}
