package io.kinema.transcode;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.Plan;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What becomes of each stream, by the source, the container and the settings. */
class StreamPlanningTest {
  private static final String VIDEO = "-f lavfi -i testsrc2=s=64x48:d=0.4 ";
  private static final String SOUND = "-f lavfi -i sine=d=0.4 ";
  private static final Map<String, UnaryOperator<Conversion>> SETTINGS =
      Map.of(
          "fit",
          job -> job.fit(32, 32),
          "roomy",
          job -> job.fit(640, 640),
          "cut",
          job -> job.from(ofMillis(100)),
          "quality",
          job -> job.quality(50),
          "copy",
          job -> job.video(Encoding.copy()),
          "mute",
          job -> job.audio(Encoding.drop()),
          "mpeg4",
          job -> job.video(video -> video.codec("mpeg4")),
          "hdr",
          job -> job.fit(32, 32).video(Encoding::keepHdr));

  @TempDir static Path dir;

  @BeforeAll
  static void makeSources() throws IOException {
    Path plain = Clips.make(dir.resolve("plain.mp4"), VIDEO + SOUND);
    Clips.make(dir.resolve("turned.mp4"), "-display_rotation 90 -i {} -an -c copy", plain);
    Clips.make(dir.resolve("444.mkv"), VIDEO + "-c:v libvpx-vp9 -pix_fmt yuv444p");
    Clips.make(dir.resolve("reordered.avi"), VIDEO + "-c:v mpeg4 -bf 2");
    Clips.make(
        dir.resolve("hdr.mkv"),
        VIDEO + "-vf format=yuv420p10le,setparams=color_trc=smpte2084 -c:v ffv1");
    Clips.make(dir.resolve("24.flac"), SOUND + "-sample_fmt s32");
    Clips.make(dir.resolve("float.wav"), SOUND + "-c:a pcm_f32le");
    Clips.make(dir.resolve("low.mp3"), SOUND + "-ar 8000");
    Clips.make(dir.resolve("cover.mp3"), SOUND + VIDEO + "-map 0 -map 1 -frames:v 1 -c:v png");
    Path cues =
        Files.writeString(dir.resolve("cues.srt"), "1\n00:00:00,000 --> 00:00:00,300\nHi\n");
    Clips.make(
        dir.resolve("tracks.mkv"), "-i {} -i {} -map 0:a -map 0:a -map 1 -c copy", plain, cues);
  }

  @ParameterizedTest(name = "{0} to {1} {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    plain.mp4     | mkv  |         | copy h264 (it already fits); copy aac (it already fits)
    plain.mp4     | webm |         | encode vp9 (h264 is not among the codecs that are copied into webm); encode opus (aac is not among the codecs that are copied into webm)
    plain.mp4     | m4a  |         | copy aac (it already fits); drop h264 (as Kinema writes it, this output holds no video)
    plain.mp4     | mp4  | fit     | encode h264 (to fit 32x32); copy aac (it already fits)
    plain.mp4     | mp4  | roomy   | copy h264 (it already fits); copy aac (it already fits)
    plain.mp4     | mp4  | cut     | encode h264 (to cut exactly); encode aac (to cut exactly)
    plain.mp4     | mp4  | quality | encode h264 (for quality); copy aac (it already fits)
    plain.mp4     | m4a  | quality | encode aac (for quality); drop h264 (as Kinema writes it, this output holds no video)
    plain.mp4     | avi  | copy    | copy h264 (asked for); encode mp3 (not every player takes aac in avi)
    plain.mp4     | mp4  | mute    | copy h264 (it already fits); drop aac (not asked for)
    plain.mp4     | mp4  | mpeg4   | encode mpeg4 (for a codec); copy aac (it already fits)
    turned.mp4    | mov  |         | copy h264 (it already fits)
    turned.mp4    | ts   |         | encode h264 (to turn it upright)
    444.mkv       | webm |         | encode vp9 (many players take only progressive 8-bit 4:2:0)
    444.mkv       | mkv  |         | copy vp9 (it already fits)
    reordered.avi | mkv  |         | encode h264 (its frames have no times of their own)
    hdr.mkv       | webm | hdr     | encode av1 (ffv1 is not among the codecs that are copied into webm)
    hdr.mkv       | avif | hdr     | encode av1 (ffv1 is not among the codecs that are copied into avif)
    24.flac       | wav  |         | encode pcm_s24le (not every player takes flac in wav)
    float.wav     | aiff |         | encode pcm_s24be (pcm_f32le is not among the codecs that are copied into aiff)
    low.mp3       | mp4  |         | encode aac (its rate does not fit)
    cover.mp3     | mp3  |         | copy mp3 (it already fits); copy png (cover art)
    cover.mp3     | mka  |         | copy mp3 (it already fits); copy file (attached)
    cover.mp3     | wav  |         | encode pcm_s16le (not every player takes mp3 in wav); drop png (as Kinema writes it, wav holds no such cover art)
    tracks.mkv    | mp4  |         | copy aac (it already fits); copy aac (it already fits); encode mov_text (subrip is not among the codecs that are copied into mp4)
    tracks.mkv    | flv  |         | copy aac (it already fits); drop aac (another audio stream was chosen); drop subrip (as Kinema writes it, this output holds no subtitle)
    """)
  void eachStreamGetsAnActionAndAReason(
      String source, String extension, String setting, String expected) {
    Conversion job = Media.convert(dir.resolve(source));
    Plan plan =
        (setting == null ? job : SETTINGS.get(setting).apply(job))
            .plan(dir.resolve("out." + extension));
    assertThat(
            plan.steps().stream()
                .map(StreamPlanningTest::describe)
                .collect(Collectors.joining("; ")))
        .isEqualTo(expected);
  }

  private static String describe(Plan.Step step) {
    String codec =
        step.action() == Plan.Action.ENCODE
            ? Codec.encoder(step.codec()).codecName()
            : step.codec();
    return step.action().name().toLowerCase(Locale.ROOT) + " " + codec + " (" + step.reason() + ")";
  }
}
