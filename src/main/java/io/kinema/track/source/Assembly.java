package io.kinema.track.source;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.TileGrid;
import io.kinema.format.access.Infos;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.SideData;
import io.kinema.internal.media.StreamFlag;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * A still picture put together from its tiles and its alpha plane, or taken from its preview, as a
 * source of one raw packet.
 */
final class Assembly {
  private Assembly() {}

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
        Tiles tiles = new Tiles(stored, input.limits());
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
}
