package io.kinema.cli;

import io.kinema.internal.io.Staging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs each common job once, so that the launcher can archive the classes that they load. */
public final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("kinema-");
    try {
      String clip = folder.resolve("clip.mp4").toString();
      Main.execute(
          "ffmpeg",
          "-f",
          "lavfi",
          "-i",
          "testsrc2=d=1:s=64x64[out0];sine=d=1[out1]",
          "-g",
          "10",
          clip);
      Main.execute("probe", clip, "--json");
      Main.execute(
          "thumbnail",
          clip,
          "--at",
          "0.5",
          "--size",
          "32x32",
          "--fast",
          "-o",
          folder.resolve("fast.jpg").toString());
      Main.execute("thumbnail", clip, "--at", "0.5", "-o", folder.resolve("exact.png").toString());
      Main.execute("convert", clip, "--reencode", "-o", folder.resolve("copy.mp4").toString());
    } finally {
      Staging.deleteTree(folder);
    }
  }
}
