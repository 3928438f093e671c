package io.kinema.internal.media;

import io.kinema.core.ColorInfo;

/** How a stream's pixel values are to be read as colours. Numbers are FFmpeg's enum values. */
public record ColorTags(int matrix, int range, int primaries, int transfer, int chromaLocation) {
  static final ColorTags NONE =
      new ColorTags(Colors.UNSPECIFIED, 0, Colors.UNSPECIFIED, Colors.UNSPECIFIED, 0);

  /** Takes a picture's tags, and keeps the chroma location. */
  ColorTags like(FrameParameters picture) {
    return new ColorTags(
        picture.matrix(), picture.range(), picture.primaries(), picture.transfer(), chromaLocation);
  }

  public ColorInfo describe() {
    return Colors.describe(matrix, range, primaries, transfer);
  }
}
