package io.kinema.cli;

import io.kinema.internal.io.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs each common job once, so that the launcher can archive the classes that they load. */
public final class Rehearsal {
  private static final String COMMANDS =
      """
      ffmpeg -f lavfi -i testsrc2=d=1:s=64x64[out0];sine=d=1[out1] -g 10 DIR/clip.mp4
      probe DIR/clip.mp4 --json
      thumbnail DIR/clip.mp4 --at 0.5 --size 32x32 --fast -o DIR/fast.jpg
      thumbnail DIR/clip.mp4 --at 0.5 -o DIR/exact.png
      convert DIR/clip.mp4 --reencode -o DIR/copy.mp4
      """;

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("kinema-");
    try {
      for (String line : COMMANDS.lines().toList()) {
        Stream<String> words = Stream.of(line.split(" ", -1));
        Main.execute(
            words.map(word -> word.replace("DIR", folder.toString())).toArray(String[]::new));
      }
    } finally {
      Staging.deleteTree(folder);
    }
  }
}
