package io.kinema.bench;

import io.kinema.Media;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Times tagging a video of 1 GB in place, beside copying it. It needs only Kinema's classes. */
public final class TagSpeed {
  private static final int ROUNDS = 7;

  private TagSpeed() {}

  public static void main(String[] args) throws Exception {
    Path folder = Files.createDirectories(Path.of("target/bench"));
    Path video = folder.resolve("gigabyte.mov");
    Path copy = folder.resolve("gigabyte-copy.mov");
    // With its header first, so that every tag moves all the samples.
    Media.ffmpeg(
            "-y -f lavfi -i testsrc2=s=640x480:r=25:d=65.2 -c:v rawvideo -pix_fmt uyvy422"
                + " -movflags faststart target/bench/gigabyte.mov")
        .run();
    StringBuilder title = new StringBuilder();
    Map<String, Callable<?>> peers = new LinkedHashMap<>();
    peers.put(
        "tag in place",
        () -> Media.tag(video).tag("title", title.append('x').toString()).inPlace());
    peers.put("tag to a copy", () -> Media.tag(video).tag("title", title + "y").to(copy));
    peers.put("copy", () -> Files.copy(video, copy));
    peers.put("copy and force", () -> force(Files.copy(video, copy)));
    Map<String, List<Long>> millis = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (Map.Entry<String, Callable<?>> peer : peers.entrySet()) {
        long began = System.nanoTime();
        peer.getValue().call();
        millis
            .computeIfAbsent(peer.getKey(), name -> new ArrayList<>())
            .add((System.nanoTime() - began) / 1_000_000);
        Files.deleteIfExists(copy);
      }
    }
    if (!Media.probe(video).tag("title").orElse("").contentEquals(title)) {
      throw new IllegalStateException("The title was not written");
    }
    System.out.println(Files.size(video) + " bytes");
    millis.forEach(
        (name, times) ->
            System.out.println(
                name
                    + ": "
                    + times.stream().sorted().toList().get(ROUNDS / 2)
                    + " ms, of "
                    + times));
    Files.delete(video);
  }

  private static Path force(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
    return file;
  }
}
