package io.kinema.bench;

import static io.kinema.bench.Material.CLIP;
import static io.kinema.bench.Material.TIME;
import static java.time.Duration.ofMillis;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_BGR24;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.thumbnail.Storyboard;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Encoding;
import io.kinema.worker.WorkerPool;
import java.awt.image.BufferedImage;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;

/**
 * One job, done by each peer.
 *
 * @param check turns a peer's result into what must equal {@code expected}
 */
record Contest(
    String name,
    int threads,
    Object expected,
    Function<Object, Object> check,
    Map<String, Callable<Object>> peers) {
  private static final Path OUT = Material.FOLDER.resolve("out");

  static final String JPEG = " -frames:v 1 -vf scale=320:180 -q:v 3 -f mjpeg -";

  static Object number(Object jpeg) {
    return Material.numberOf(Compare.read((byte[]) jpeg));
  }

  /** Returns a check that a picture looks like the one that the ffmpeg program makes of a photo. */
  static Function<Object, Object> showing(Path photo) {
    return file -> {
      BufferedImage found =
          Compare.read(
              file instanceof byte[] bytes
                  ? bytes
                  : Reference.run("-i {} -c:v png -f image2pipe -", file));
      String flags = "-i {} -vf format=rgb24,scale=64:48:flags=area -f rawvideo -";
      Path copy = out("found.png");
      try {
        ImageIO.write(found, "png", copy.toFile());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return Compare.psnr(Reference.run(flags, copy), Reference.run(flags, photo)) > 28
          ? Compare.sizeOf(found).toString()
          : "another picture";
    };
  }

  /**
   * Tile 50 is for the 20th second of the clip: frame 600, or its key frame, or for ffmpeg the
   * middle of the interval.
   */
  static Object showsMiddleTile(Object sprite) {
    int number =
        Material.numberOf(Media.thumbnail((Path) sprite).asImage().getSubimage(0, 450, 160, 90));
    return number >= 500 && number < 700;
  }

  /** Started on first use; its process ends with this one. */
  private static final class Workers {
    static final WorkerPool POOL = WorkerPool.builder().size(1).start();
  }

  static Contest of(String name, Object expected, Function<Object, Object> check) {
    return new Contest(name, 1, expected, check, new LinkedHashMap<>());
  }

  Contest by(String peer, Callable<Object> job) {
    peers.put(peer, job);
    return this;
  }

  static Path out(String name) {
    return Path.of(OUT + "-" + name);
  }

  static byte[] jpeg(Thumbnail job) {
    return job.fit(320, 320).asBytes(ImageFormat.JPEG);
  }

  private static Callable<Object> bare(int threads, Function<Bare, Object> job) {
    return () -> {
      try (Bare bare = new Bare(CLIP, threads)) {
        return job.apply(bare);
      }
    };
  }

  private static Callable<Object> reading(Function<VideoReader, Object> job) {
    return () -> {
      try (VideoReader video = Media.video(CLIP)) {
        return job.apply(video);
      }
    };
  }

  static Callable<Object> ffmpegTo(Path file, String flags, Path input) {
    return () -> {
      Reference.run("-i {} " + flags + " {}", input, file);
      return file;
    };
  }

  private static Callable<Object> process(Path file, List<String> command) {
    return () -> {
      Fork.run(command, Map.of()).succeeded();
      return Files.readAllBytes(file);
    };
  }

  static Path toHd(Path clip) {
    Media.convert(clip)
        .video(Encoding.of("libopenh264").fit(1280, 720).bitRate(2_500_000))
        .audio(Encoding.of("aac").bitRate(128_000))
        .overwrite()
        .to(out("kinema.mp4"));
    return out("kinema.mp4");
  }

  static int lastImage(VideoReader video) {
    BufferedImage last = null;
    for (BufferedImage image : video.reusedImages()) {
      last = image;
    }
    return Material.numberOf(last);
  }

  private static List<Contest> thumbnails() {
    Contest key =
        of("Key-frame thumbnail", 500, Contest::number)
            .by("Kinema", () -> jpeg(Media.thumbnail(CLIP).at(TIME).fast()))
            .by("JavaCV", () -> JavaCv.thumbnail(CLIP, Material.KEY_TIME))
            .by("bare", bare(1, bare -> bare.keyThumbnail(TIME)));
    Contest parallel =
        new Contest(
            "The same from 8 threads, per thumbnail",
            8,
            500,
            Contest::number,
            new LinkedHashMap<>(key.peers));
    return List.of(
        key.by(
            "ffmpeg",
            () ->
                Reference.run("-noaccurate_seek -ss 20 -i {} -fps_mode passthrough" + JPEG, CLIP)),
        parallel,
        of("Key-frame thumbnail in a worker", 500, Contest::number)
            .by("Kinema", () -> jpeg(Media.thumbnail(CLIP).at(TIME).fast()))
            .by("worker", () -> jpeg(Workers.POOL.thumbnail(Input.of(CLIP)).at(TIME).fast())),
        of("Exact thumbnail", 600, Contest::number)
            .by("Kinema", () -> jpeg(Media.thumbnail(CLIP).at(TIME)))
            .by("JavaCV", () -> JavaCv.thumbnail(CLIP, TIME))
            .by("ffmpeg", () -> Reference.run("-ss 20 -i {}" + JPEG, CLIP))
            .by("bare", bare(0, bare -> bare.exactThumbnail(TIME))),
        of("Exact thumbnail, ten times the length", 600, Contest::number)
            .by("Kinema", () -> jpeg(Media.thumbnail(Material.TEN_TIMES).at(ofMillis(340_180)))),
        of("Key-frame thumbnail of 4K HEVC HDR", 5, Contest::number)
            .by("Kinema", () -> jpeg(Media.thumbnail(Material.HDR).at(Duration.ZERO).fast()))
            .by("JavaCV", () -> JavaCv.thumbnail(Material.HDR, Duration.ZERO)),
        of("Thumbnail of a 12-megapixel JPEG", "320x240", showing(Material.PHOTO))
            .by("Kinema", () -> jpeg(Media.thumbnail(Material.PHOTO)))
            .by(
                "ffmpeg",
                () -> Reference.run("-i {}" + JPEG.replace("180", "240"), Material.PHOTO)),
        of("Key-frame thumbnail as a whole process", 500, Contest::number)
            .by(
                "Kinema",
                process(
                    out("a.jpg"),
                    Clips.words(
                        "./kinema --gpl thumbnail {} --at 20 --fast --size 320x320 -y -o {}",
                        CLIP,
                        out("a.jpg"))))
            .by(
                "JavaCV",
                process(
                    out("b.jpg"),
                    Fork.java(
                        JavaCv.class,
                        List.of("-cp", javaCvClassPath()),
                        CLIP,
                        Material.KEY_TIME.toNanos() / 1000,
                        out("b.jpg")))));
  }

  private static String javaCvClassPath() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> entry.contains("bytedeco") || !entry.endsWith(".jar"))
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static Contest probe(String name, Path file) {
    return of(name, "1920x1080 48000", same -> same)
        .by(
            "Kinema",
            () -> {
              MediaInfo info = Media.probe(file);
              return info.video().orElseThrow().size()
                  + " "
                  + info.audio().orElseThrow().sampleRate();
            })
        .by("JavaCV", () -> JavaCv.probe(file));
  }

  private static Callable<Object> storyboard(UnaryOperator<Storyboard> setup) {
    return () ->
        setup.apply(Media.storyboard(Material.TEN_MINUTES).overwrite()).to(out("board.vtt")).get(0);
  }

  static List<Contest> all() {
    Function<Object, Object> frameAtTime =
        file -> Material.numberOf(Media.thumbnail((Path) file).at(TIME.plusMillis(25)).asImage());
    List<Contest> all = new ArrayList<>(thumbnails());
    all.addAll(
        List.of(
            probe("Probe of MP4", CLIP),
            probe("Probe of Matroska", Material.MATROSKA),
            of("100-tile storyboard of 10 minutes", true, Contest::showsMiddleTile)
                .by("Kinema", storyboard(job -> job))
                .by("Kinema, fast", storyboard(Storyboard::fast))
                .by(
                    "ffmpeg",
                    ffmpegTo(
                        out("tiles.jpg"),
                        "-vf fps=1/6,scale=160:90,tile=10x10 -frames:v 1",
                        Material.TEN_MINUTES)),
            of(
                    "32 random exact frames",
                    Material.RANDOM_TIMES.stream()
                        .map(time -> (int) (time.toNanos() * 30 / 1_000_000_000))
                        .toList(),
                    same -> same)
                .by(
                    "Kinema",
                    reading(
                        video ->
                            video.framesAt(Material.RANDOM_TIMES).stream()
                                .map(
                                    frame -> {
                                      try (frame) {
                                        return Material.numberOf(frame.toImage());
                                      }
                                    })
                                .toList()))
                .by("JavaCV", () -> JavaCv.framesAt(CLIP, Material.RANDOM_TIMES)),
            of("Decode all frames", Material.FRAMES, same -> same)
                .by("Kinema", reading(video -> (int) video.stream().count()))
                .by("JavaCV", () -> JavaCv.decode(CLIP))
                .by("bare", bare(0, Bare::decode)),
            of("Every frame as a BufferedImage", Material.FRAMES - 1, same -> same)
                .by("Kinema", reading(Contest::lastImage))
                .by("JavaCV", () -> JavaCv.lastImage(CLIP)),
            of("Convert to 720p H.264 + AAC", 600, frameAtTime)
                .by("Kinema", () -> toHd(CLIP))
                .by("JavaCV", () -> JavaCv.convert(CLIP, out("javacv.mp4"), AV_PIX_FMT_BGR24))
                .by(
                    "JavaCV in YUV",
                    () -> JavaCv.convert(CLIP, out("javacv.mp4"), AV_PIX_FMT_YUV420P))
                .by(
                    "ffmpeg",
                    ffmpegTo(
                        out("ffmpeg.mp4"),
                        "-s 1280x720 -c:v libopenh264 -profile:v high -coder cabac -b:v 2500k -g 120 -b:a 128k -movflags +faststart",
                        CLIP)),
            of("Remux 400 s to Matroska", 600, frameAtTime)
                .by(
                    "Kinema",
                    () -> {
                      Media.convert(Material.TEN_TIMES).overwrite().to(out("kinema.mkv"));
                      return out("kinema.mkv");
                    })
                .by("ffmpeg", ffmpegTo(out("ffmpeg.mkv"), "-c copy", Material.TEN_TIMES)),
            of("5 minutes of MP3 to 16 kHz mono floats", 300 * 16000, same -> same)
                .by(
                    "Kinema",
                    () -> {
                      try (AudioReader audio =
                          AudioReader.open(
                              Input.of(Material.SONG),
                              new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
                        return audio.readAll().length;
                      }
                    })
                .by(
                    "ffmpeg",
                    () ->
                        Reference.run("-i {} -ar 16000 -ac 1 -f f32le -", Material.SONG).length
                            / 4)));
    all.addAll(LessWork.all());
    return all;
  }
}
