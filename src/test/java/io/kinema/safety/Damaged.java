package io.kinema.safety;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.io.Input;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Encoding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads seeded truncations and bit flips of small files in every way. Arguments: a seed and a
 * number of files.
 */
public final class Damaged {
  private static final Limits LIMITS =
      Limits.defaults().withPixels(1 << 22).withWallTime(ofSeconds(10));

  private Damaged() {}

  static List<byte[]> originals() {
    List<byte[]> files = new ArrayList<>();
    Input source = Input.generated("testsrc2=s=48x32:r=10:d=0.6[out0];sine=r=16000:d=0.6[out1]");
    Stream.of(
            "mp4", "mkv", "webm", "ts", "avi", "flv", "mpg", "wmv", "gif", "png", "jpg", "webp",
            "mp3", "flac", "wav", "opus")
        .forEach(format -> files.add(Media.convert(source).asBytes(format)));
    files.add(Media.convert(source).video(Encoding.of("libaom-av1").frames(1)).asBytes("avif"));
    return files;
  }

  static byte[] damage(byte[] original, Random random) {
    byte[] bytes =
        Arrays.copyOf(
            original,
            random.nextInt(4) == 0 ? 1 + random.nextInt(original.length) : original.length);
    // Headers hold the sizes and counts, so half of the flips go there.
    for (int flips = bytes.length < original.length ? 0 : 1 + random.nextInt(12);
        flips > 0;
        flips--) {
      bytes[random.nextInt(random.nextBoolean() ? bytes.length : Math.min(bytes.length, 900))] ^=
          (byte) (1 << random.nextInt(8));
    }
    return bytes;
  }

  public static void main(String[] args) {
    List<byte[]> originals = originals();
    Map<String, Integer> endings = new ConcurrentSkipListMap<>();
    AtomicLong slowest = new AtomicLong();
    IntStream.range(0, Integer.parseInt(args[1]))
        .parallel()
        .forEach(
            run -> {
              Random random = new Random(Long.parseLong(args[0]) * 1_000_003 + 7919L * run);
              Input input =
                  Input.of(damage(originals.get(random.nextInt(originals.size())), random))
                      .limits(LIMITS);
              long began = System.nanoTime();
              try {
                read(input, run);
                endings.merge("result", 1, Integer::sum);
              } catch (MediaException e) {
                endings.merge(e.getClass().getSimpleName(), 1, Integer::sum);
              } catch (RuntimeException e) {
                endings.merge(
                    "SURPRISE "
                        + e
                        + " at "
                        + Arrays.stream(e.getStackTrace())
                            .filter(at -> at.getClassName().contains("kinema"))
                            .limit(3)
                            .toList(),
                    1,
                    Integer::sum);
              }
              slowest.accumulateAndGet(System.nanoTime() - began, Math::max);
            });
    endings.forEach((ending, count) -> System.out.println(count + " " + ending));
    System.out.println("slowest " + slowest.get() / 1_000_000 + " ms");
  }

  private static void read(Input input, int run) {
    switch (run % 8) {
      case 0 -> Media.probe(input).toJson();
      case 1 -> Media.thumbnail(input).fit(32, 32).asBytes(ImageFormat.JPEG);
      case 2 -> Media.thumbnail(input).atFraction(0.7).fit(32, 32).asBytes(ImageFormat.PNG);
      case 3 -> Media.thumbnail(input).at(ofMillis(300)).fast().fit(32, 32).asImage();
      case 4 -> {
        try (VideoReader video = Media.video(input)) {
          Closing.all(video.range(video.frameCount() / 2, 9999).map(VideoFrame::retain).toList());
        }
      }
      case 5 -> {
        try (AudioReader audio = Media.audio(input)) {
          audio.readAll(ofMillis(100), ofSeconds(2));
        }
      }
      case 6 -> Media.convert(input).duration(ofSeconds(2)).fit(64, 64).asBytes("mp4");
      default -> Media.convert(input).fit(64, 64).asBytes("mkv");
    }
  }
}
