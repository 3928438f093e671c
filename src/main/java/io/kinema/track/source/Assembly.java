package io.kinema.track.source;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.TileGrid;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.SideData;
import io.kinema.internal.media.StreamFlag;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * A still picture put together from its tiles and its alpha plane, or taken from its preview, as a
 * source of one raw packet.
 */
final class Assembly implements AutoCloseable {
  private final MediaSource stored;
  private final Limits limits;
  private final Map<Integer, NativePacket> packets = new HashMap<>();

  private Assembly(MediaSource stored, Limits limits) {
    this.stored = stored;
    this.limits = limits;
  }

  /**
   * Returns the assembled picture and closes {@code stored}, unless there is nothing to assemble.
   */
  static Optional<MediaSource> of(MediaSource stored, InputSpec input, ShownSize wanted) {
    MediaInfo info = stored.info();
    Optional<StreamInfo> only =
        info.best(MediaType.VIDEO).filter(stream -> stream.frameCount().orElse(0) == 1);
    TileGrid grid = info.tileGrid().or(() -> only.flatMap(Assembly::asOneTile)).orElse(null);
    if (grid == null) {
      return Optional.empty();
    }
    List<Integer> colour = grid.tiles().stream().map(TileGrid.Tile::stream).toList();
    List<Integer> alpha = alphaStreams(stored, colour);
    boolean onePiece = alpha.isEmpty() && info.tileGrid().isEmpty();
    if (onePiece
        && (wanted.boxes().isEmpty()
            || stored.parameters().stream().noneMatch(stream -> stream.has(StreamFlag.PREVIEW)))) {
      return Optional.empty();
    }
    boolean allowed = (long) grid.size().width() * grid.size().height() <= input.limits().pixels();
    try (stored;
        Assembly tiles = new Assembly(stored, input.limits());
        NativeFrame preview =
            alpha.isEmpty() && allowed ? EmbeddedPreview.of(stored, grid, wanted, tiles) : null;
        NativeFrame opaque = preview != null ? preview.retain() : tiles.assemble(grid, colour);
        NativeFrame mask = alpha.isEmpty() ? null : tiles.assemble(grid, alpha);
        NativeFrame whole =
            mask == null ? opaque.retain() : Graph.apply("alphamerge", opaque, mask)) {
      whole.setTiming(0, 1, Rational.of(1, 25));
      Parameters parameters =
          RawMedia.describe(whole.params(), Rational.of(25))
              .withSideData(SideData.colour(stored.parameters().get(colour.get(0))))
              .withOrientation(grid.orientation());
      DecoderSpec raw = DecoderSpec.of(parameters, input);
      List<StreamInfo> streams =
          List.of(Infos.stream(0, raw, Optional.empty(), OptionalLong.of(1)));
      MediaInfo assembled =
          Infos.media(
              info.name(), info.format(), Optional.empty(), info.size(), info.tags(), streams);
      PacketSource packets = new OnePacket(stored.damage(), RawMedia.pack(whole, 0));
      return Optional.of(new MediaSource(assembled, packets));
    }
  }

  private static Optional<TileGrid> asOneTile(StreamInfo stream) {
    List<TileGrid.Tile> tile = List.of(new TileGrid.Tile(stream.index(), 0, 0));
    return stream.video().map(video -> new TileGrid(video.size(), video.orientation(), tile));
  }

  /**
   * Returns one alpha stream for each tile, or none. Grey streams are preferred, since the others
   * may be gain maps.
   */
  private static List<Integer> alphaStreams(MediaSource stored, List<Integer> colour) {
    List<Parameters> all = stored.parameters();
    Parameters tile = all.get(colour.get(0));
    List<Integer> alike =
        IntStream.range(0, all.size())
            .boxed()
            .filter(i -> all.get(i).has(StreamFlag.ALPHA_PLANE) && !colour.contains(i))
            .filter(i -> all.get(i).width() == tile.width() && all.get(i).height() == tile.height())
            .sorted(Comparator.comparing(i -> Pixels.components(all.get(i).format())))
            .limit(colour.size())
            .toList();
    return alike.size() == colour.size() ? alike : List.of();
  }

  /** Lays the pictures of {@code streams} out like the grid's tiles. */
  private NativeFrame assemble(TileGrid grid, List<Integer> streams) {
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
    try (NativeFrame first = decode(streams.get(0));
        NativeFrame canvas =
            Pictures.black(room, first.params().format(), first.params().effectiveRange())) {
      Pictures.copyProperties(first, canvas);
      for (int i = 0; i < streams.size(); i++) {
        try (NativeFrame piece = i == 0 ? first.retain() : decode(streams.get(i))) {
          TileGrid.Tile place = grid.tiles().get(i);
          Pictures.paste(piece, canvas, place.x() - left, place.y() - top);
        }
      }
      Pictures.crop(canvas, -left, -top, grid.size());
      return canvas.retain();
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
