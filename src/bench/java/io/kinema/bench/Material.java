package io.kinema.bench;

import static java.time.Duration.ofSeconds;

import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** The clips of the benchmark, made once. The upper left of each frame shows its number. */
final class Material {
  static final Path FOLDER = Path.of("target/bench").toAbsolutePath();
  static final Path CLIP = FOLDER.resolve("clip.mp4");
  static final Path MATROSKA = FOLDER.resolve("clip.mkv");
  static final Path TEN_TIMES = FOLDER.resolve("ten-times.mp4");
  static final Path TEN_MINUTES = FOLDER.resolve("ten-minutes.mp4");
  static final Path SONG = FOLDER.resolve("song.mp3");
  static final Path HDR = FOLDER.resolve("hdr.mp4");
  static final Path PHOTO = FOLDER.resolve("photo.jpg");
  static final Path LARGE_TS = FOLDER.resolve("large.ts");
  static final Path LARGE_AVI = FOLDER.resolve("large.avi");
  static final Path FRAGMENTED = FOLDER.resolve("fragmented.mp4");
  static final Path SCENE = FOLDER.resolve("scene.jpg");
  static final Path SCENE_P3 = FOLDER.resolve("scene-p3.jpg");
  static final Path SCENE_PNG = FOLDER.resolve("scene.png");
  static final Path SCENE_HEIC = FOLDER.resolve("scene.heic");
  static final int FRAMES = 1200;

  /** Frame 600, a hundred frames after the key frame 500. */
  static final Duration TIME = ofSeconds(20);

  static final Duration KEY_TIME = Duration.ofNanos(16_666_667_000L);
  static final List<Duration> RANDOM_TIMES =
      new Random(1)
          .ints(32, 0, FRAMES)
          .mapToObj(frame -> Duration.ofNanos(frame * 1_000_000_000L / 30 + 1000))
          .toList();

  private Material() {}

  static void make() throws IOException {
    Files.createDirectories(FOLDER);
    make(
        CLIP,
        "-f lavfi -i testsrc2=s=1920x1080:r=30:d=40,noise=alls=8:allf=t -f lavfi -i {} -f lavfi -i sine=r=48000:d=40 -filter_complex [1]scale=960:320[n];[0][n]overlay -ac 2 "
            + "-c:v libx264 -preset veryfast -b:v 6M -bf 3 -g 250 -sc_threshold 0 -colorspace bt709",
        Clips.numberedSource(FRAMES, "30"));
    make(MATROSKA, "-i {} -c copy", CLIP);
    make(TEN_TIMES, "-stream_loop 9 -i {} -c copy", CLIP);
    make(TEN_MINUTES, "-stream_loop 14 -i {} -an -c copy", CLIP);
    make(SONG, "-f lavfi -i anoisesrc=r=44100:d=300:c=pink:seed=1 -ac 2 -b:a 192k");
    make(
        HDR,
        "-f lavfi -i testsrc2=s=3840x2160:r=30:d=2 -f lavfi -i {} -filter_complex {} -c:v libx265 -preset ultrafast -b:v 20M",
        Clips.numberedSource(65, "30") + ",trim=start_frame=5,setpts=PTS-STARTPTS",
        "[1]scale=1920:640[n];[0][n]overlay,format=yuv420p10le,setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084");
    make(PHOTO, "-f lavfi -i testsrc2=s=4000x3000:d=0.04,noise=alls=12 -q:v 3");
    for (Path large : List.of(LARGE_TS, LARGE_AVI)) {
      make(large, "-stream_loop 29 -i {} -c:v copy -r 30 -bsf:v h264_mp4toannexb -c:a copy", CLIP);
    }
    make(
        FRAGMENTED,
        "-stream_loop 29 -i {} -c copy -frag_duration 2500000 -movflags frag_keyframe+empty_moov",
        CLIP);
    // Smooth areas and fine detail, with a little grain.
    make(
        SCENE,
        "-f lavfi -i mandelbrot=s=4032x3024:start_scale=0.4:maxiter=200,format=yuvj420p,noise=alls=3 -frames:v 1 -q:v 2");
    make(SCENE_PNG, "-i {} -pred paeth", SCENE);
    if (!Files.exists(SCENE_HEIC)) {
      run("vips icc_transform {} {}[Q=90] p3 --input-profile srgb", SCENE, SCENE_P3);
      run("heif-enc -t 320 -p preset=ultrafast -o {} {}", SCENE_HEIC, SCENE);
    }
  }

  static void run(String command, Object... values) {
    Fork.run(Clips.words(command, values), Map.of()).succeeded();
  }

  private static void make(Path file, String flags, Object... values) {
    if (!Files.exists(file)) {
      Clips.make(file, flags, values);
    }
  }

  static int numberOf(BufferedImage picture) {
    return Clips.numberOf(
        picture.getSubimage(0, 0, picture.getWidth() / 2, picture.getHeight() * 320 / 1080));
  }
}
