package io.kinema.track.source;

import io.kinema.codec.VideoInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.StreamInfo;
import io.kinema.format.TileGrid;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import io.kinema.internal.media.StreamFlag;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The small copy that a HEIC or AVIF file may hold of its picture. */
final class EmbeddedPreview {
  private static final Size GLANCE = Size.of(8, 8);

  /**
   * The mean difference in grey levels, out of 255. Two encodings of one picture differ by about 2
   * when shrunk to 8x8.
   */
  private static final int GREATEST_DIFFERENCE = 6;

  private EmbeddedPreview() {}

  /**
   * Returns the preview's frame, if there is one that is large enough and shows the same. The
   * caller closes it.
   */
  static @Nullable NativeFrame of(
      MediaSource stored, TileGrid grid, ShownSize wanted, Assembly tiles) {
    List<Parameters> all = stored.parameters();
    Parameters main = all.get(grid.tiles().get(0).stream());
    Size whole = grid.size();
    for (StreamInfo stream : stored.info().streams()) {
      Parameters facts = all.get(stream.index());
      VideoInfo small = stream.video().orElse(null);
      boolean suits =
          facts.has(StreamFlag.PREVIEW)
              && small != null
              && small.orientation() == grid.orientation()
              && facts.color().transfer() == main.color().transfer()
              && facts.color().primaries() == main.color().primaries()
              && hasShapeOf(small.size(), whole)
              && wanted.isServedBy(
                  small.size().displayed(Rational.ONE, grid.orientation()),
                  whole.displayed(Rational.ONE, grid.orientation()));
      if (suits) {
        try (NativeFrame preview = tiles.decode(stream.index())) {
          if (grid.tiles().size() == 1 || matchesATile(preview, grid, tiles)) {
            return preview.retain();
          }
        } catch (InvalidMediaException damaged) {
          return null;
        }
      }
    }
    return null;
  }

  private static boolean hasShapeOf(Size small, Size whole) {
    return Math.abs((double) small.width() * whole.height() / whole.width() - small.height()) <= 1;
  }

  /**
   * Compares the preview with the middle tile, since an editor may have changed the picture and
   * kept the old preview.
   */
  private static boolean matchesATile(NativeFrame preview, TileGrid grid, Assembly tiles) {
    Size whole = grid.size();
    TileGrid.Tile middle =
        grid.tiles().stream()
            .filter(tile -> tile.x() >= 0 && tile.x() <= whole.width() / 2)
            .filter(tile -> tile.y() >= 0 && tile.y() <= whole.height() / 2)
            .max(Comparator.comparingInt(tile -> tile.x() + tile.y()))
            .orElse(null);
    if (middle == null) {
      return false;
    }
    try (NativeFrame tile = tiles.decode(middle.stream());
        NativeFrame grey = Scaler.convert(preview, preview.size(), Pixels.GRAY)) {
      int width = Math.min(tile.size().width(), whole.width() - middle.x());
      int height = Math.min(tile.size().height(), whole.height() - middle.y());
      Pictures.crop(tile, 0, 0, Size.of(width, height));
      Size small = grey.size();
      double scale = (double) small.width() / whole.width();
      int x = (int) (middle.x() * scale);
      int y = Math.min(small.height() - 1, (int) (middle.y() * scale));
      int smallWidth = within(width * scale, small.width() - x);
      int smallHeight = within(height * scale, small.height() - y);
      Pictures.crop(grey, x, y, Size.of(smallWidth, smallHeight));
      byte[] one = glance(tile);
      byte[] other = glance(grey);
      int difference = 0;
      for (int i = 0; i < one.length; i++) {
        difference += Math.abs((one[i] & 0xff) - (other[i] & 0xff));
      }
      return difference <= GREATEST_DIFFERENCE * one.length;
    }
  }

  private static int within(double length, int most) {
    return (int) Math.max(1, Math.min(most, Math.round(length)));
  }

  private static byte[] glance(NativeFrame frame) {
    try (NativeFrame small = Scaler.show(frame, GLANCE, Pixels.GRAY, Colors.BT709, Colors.FULL)) {
      return Pictures.read(small, 0);
    }
  }
}
