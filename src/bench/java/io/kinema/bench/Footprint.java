package io.kinema.bench;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.track.VideoReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Peak resident memory and time of a job in a JVM of its own, and Java allocation for each frame.
 * Linux only.
 */
public final class Footprint {
  private Footprint() {}

  static void report() {
    System.out.println("Memory");
    for (String job : List.of("thumbnail", "convert")) {
      Stream.of(Material.CLIP, Material.TEN_TIMES)
          .forEach(
              clip ->
                  System.out.print(
                      Fork.main(Footprint.class, List.of("-Xmx64m"), job, clip)
                          .succeeded()
                          .text()));
    }
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Map.<String, Consumer<VideoReader>>of(
            "decoded", video -> video.forEach(VideoFrame::time), "as an image", Contest::lastImage)
        .forEach(
            (way, job) -> {
              try (VideoReader video = Media.video(Material.CLIP)) {
                long before = threads.getCurrentThreadAllocatedBytes();
                job.accept(video);
                System.out.printf(
                    "  Java allocation for a frame, %s: %d bytes%n",
                    way, (threads.getCurrentThreadAllocatedBytes() - before) / Material.FRAMES);
              }
            });
  }

  public static void main(String[] args) {
    long began = System.nanoTime();
    if (args[0].equals("convert")) {
      Contest.toHd(Path.of(args[1]));
    } else {
      Media.thumbnail(args[1]).at(Material.TIME).fit(320, 320).asBytes(ImageFormat.JPEG);
    }
    String peak =
        Peer.read(Path.of("/proc/self/status")).replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1");
    System.out.printf(
        "  %s of %s: %d MB resident at most, %.1f s%n",
        args[0],
        Path.of(args[1]).getFileName(),
        Long.parseLong(peak) / 1024,
        (System.nanoTime() - began) / 1e9);
  }
}
