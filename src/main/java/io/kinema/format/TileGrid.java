package io.kinema.format;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import java.util.List;

/**
 * A picture stored in pieces, one stream each, as in HEIC and AVIF. Readers and thumbnails assemble
 * it.
 *
 * @param size the whole picture's size before it is rotated
 */
public record TileGrid(Size size, Orientation orientation, List<Tile> tiles) {
  /**
   * One piece, and where its top left corner lies, in pixels. What falls outside the picture is cut
   * off.
   */
  public record Tile(int stream, int x, int y) {}

  /** Copies the list. */
  public TileGrid {
    tiles = List.copyOf(tiles);
  }

  @Override
  public String toString() {
    return size.displayed(Rational.ONE, orientation) + " in " + tiles.size() + " tiles";
  }
}
