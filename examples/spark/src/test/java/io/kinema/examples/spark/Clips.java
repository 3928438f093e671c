package io.kinema.examples.spark;

import io.kinema.Media;
import io.kinema.io.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes test clips whose colour tells their thumbnails apart. */
final class Clips {
  static final int RIGHT = 0x808080;

  private Clips() {}

  /** Writes one second of 640x360, with {@code left} on the left half and grey on the right. */
  static Path write(Path file, int left) throws IOException {
    Files.createDirectories(file.getParent());
    String filters = "color=0x%06x:s=320x360:r=5:d=1,pad=640:360:0:0:0x%06x".formatted(left, RIGHT);
    Media.convert(Input.generated(filters)).to(file);
    return file;
  }
}
