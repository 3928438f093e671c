package io.kinema.bench;

import static io.kinema.bench.Contest.out;
import static io.kinema.bench.Material.CLIP;
import static java.time.Duration.ofMillis;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.ImageFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.testing.RangeServer;
import io.kinema.testing.Reference;
import io.kinema.track.VideoReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** The jobs in which Kinema does less than its peers, or more at once. */
final class LessWork {
  /** So many photos share each start of libvips' program. */
  private static final int PHOTOS = 10;

  /** Frame 625 of the clip's sixteenth round, in the middle of a GOP. */
  private static final Duration MIDDLE = ofMillis(621_150);

  /** With the delay of an object store. */
  private static final RangeServer SERVER = server();

  private LessWork() {}

  private static RangeServer server() {
    try {
      return new RangeServer(Material.FOLDER, 30);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Says what the server has done since the last call. */
  static String traffic() {
    String counts = SERVER.requests.get() == 0 ? "" : "; " + SERVER;
    SERVER.fresh("");
    return counts;
  }

  private static Input served(Path file) {
    return Input.of(SERVER.fresh(file.getFileName().toString()));
  }

  private static int numberAt(Path file, int millis) {
    return Material.numberOf(Media.thumbnail(file).at(ofMillis(millis)).asImage());
  }

  /** The flags with which ffmpeg encodes as Kinema does by default. */
  private static String h264() {
    return Codec.encoder("h264").name().equals("libx264")
        ? "-c:v libx264 -crf 23"
        : "-c:v libopenh264 -profile:v high -coder cabac -qmin 24 -qmax 24 -g 120";
  }

  private static Contest cut() {
    return Contest.of(
            "Exact cut of 40 s",
            List.of(625, 25, 624),
            file ->
                List.of(
                    numberAt((Path) file, 0),
                    numberAt((Path) file, 20_040),
                    numberAt((Path) file, 50_000)))
        .by(
            "Kinema",
            () -> {
              Media.convert(Material.TEN_TIMES)
                  .from(ofMillis(20_834))
                  .until(ofMillis(60_850))
                  .smartCut()
                  .overwrite()
                  .to(out("cut.mp4"));
              return out("cut.mp4");
            })
        .by(
            "ffmpeg",
            () -> {
              Reference.run(
                  "-ss 20.833 -to 60.85 -i {} " + h264() + " -movflags +faststart {}",
                  Material.TEN_TIMES,
                  out("ffmpeg.mp4"));
              return out("ffmpeg.mp4");
            });
  }

  private static Contest conversion() {
    return Contest.of("Default conversion of 1080p", 600, file -> numberAt((Path) file, 20_025))
        .by(
            "Kinema",
            () -> {
              Media.convert(CLIP).reencode().overwrite().to(out("kinema.mp4"));
              return out("kinema.mp4");
            })
        .by("ffmpeg", Contest.ffmpegTo(out("ffmpeg.mp4"), h264() + " -movflags +faststart", CLIP));
  }

  private static Contest ladder() {
    Path own = out("ladder").resolve("master.m3u8");
    Path peer = out("peer").resolve("master.m3u8");
    return Contest.of(
            "Three-rendition ladder",
            List.of(600, 600, 600),
            master ->
                List.of(0, 1, 2).stream()
                    .map(
                        index -> {
                          try (VideoReader video =
                                  VideoReader.open(
                                      Input.of((Path) master).followReferences(), "v:" + index);
                              VideoFrame frame = video.frame(600)) {
                            return Material.numberOf(frame.toImage());
                          }
                        })
                    .toList())
        .by(
            "Kinema",
            () -> {
              Media.ladder(CLIP)
                  .rendition(1080, 5_000_000)
                  .rendition(720, 2_800_000)
                  .rendition(360, 800_000)
                  .overwrite()
                  .to(own);
              return own;
            })
        .by(
            "ffmpeg",
            () -> {
              Files.createDirectories(peer.getParent());
              Reference.run(
                  "-i {} -filter_complex split=3[a][b][c];[b]scale=1280:720[B];[c]scale=640:360[C] -map [a] -map [B] -map [C] -map 0:a -c:v "
                      + Codec.encoder("h264").name()
                      + " -profile:v high -coder cabac -qmin 1 -qmax 51 -b:v:0 5000k -b:v:1 2800k -b:v:2 800k -g 120 "
                      + "-f hls -hls_time 4 -hls_playlist_type vod -hls_segment_type fmp4 -master_pl_name master.m3u8 -var_stream_map {} {}",
                  CLIP,
                  "v:0,agroup:a v:1,agroup:a v:2,agroup:a a:0,agroup:a",
                  peer.resolveSibling("%v.m3u8"));
              return peer;
            });
  }

  private static Contest middle(String name, Path file) {
    return Contest.of("Key-frame thumbnail of a 900 MB " + name, 500, Contest::number)
        .by("Kinema", () -> Contest.jpeg(Media.thumbnail(served(file)).at(MIDDLE).fast()))
        .by("Kinema, local", () -> Contest.jpeg(Media.thumbnail(file).at(MIDDLE).fast()))
        // It takes the first key frame after its landing, so it is aimed at the one that is wanted.
        .by(
            "ffmpeg",
            () ->
                Reference.run(
                    "-noaccurate_seek -ss {} -i {} -fps_mode passthrough" + Contest.JPEG,
                    file.equals(Material.LARGE_TS) ? 616 : 617.5,
                    SERVER.fresh(file.getFileName().toString())));
  }

  private static Callable<Object> storyboard(Supplier<Input> input) {
    return () -> Media.storyboard(input.get()).fast().overwrite().to(out("board.vtt")).get(0);
  }

  private static Contest photos(String name, Path photo, int side) {
    return Contest.of(
            PHOTOS + " photos, " + name + " to " + side + " px",
            side + "x" + side * 3 / 4,
            Contest.showing(Material.SCENE))
        .by(
            "Kinema",
            () ->
                Collections.nCopies(PHOTOS, photo).stream()
                    .map(file -> Media.thumbnail(file).fit(side, side).asBytes(ImageFormat.JPEG))
                    .toList()
                    .get(0))
        .by(
            "libvips",
            () -> {
              Material.run(
                  "vipsthumbnail --vips-cache-max=0 -s {} "
                      + (photo.equals(Material.SCENE_P3) ? "--export-profile srgb " : "")
                      + "-o {}[Q=80,strip]"
                      + (" " + photo).repeat(PHOTOS),
                  side,
                  out("vips.jpg"));
              return Files.readAllBytes(out("vips.jpg"));
            });
  }

  static List<Contest> all() {
    List<Contest> all =
        new ArrayList<>(
            List.of(
                cut(),
                conversion(),
                ladder(),
                middle("TS", Material.LARGE_TS),
                middle("AVI", Material.LARGE_AVI),
                middle("fragmented MP4", Material.FRAGMENTED),
                Contest.of("100-tile fast storyboard over HTTP", true, Contest::showsMiddleTile)
                    .by("Kinema", storyboard(() -> served(Material.TEN_MINUTES)))
                    .by("Kinema, local", storyboard(() -> Input.of(Material.TEN_MINUTES))),
                photos("HEIC", Material.SCENE_HEIC, 240)));
    for (int side : List.of(240, 640)) {
      all.addAll(
          List.of(
              photos("JPEG", Material.SCENE, side),
              photos("Display P3 JPEG", Material.SCENE_P3, side),
              photos("PNG", Material.SCENE_PNG, side)));
    }
    return all;
  }
}
