package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Copies and smart cuts keep what decoders go by. CI runs this on both builds. */
class BitstreamTest {
  @TempDir Path dir;

  /** An encoder, flags that change its parameter sets, and the labels without and with a change. */
  static List<List<String>> codecs() {
    List<String> h264 =
        List.of("libopenh264 -profile:v high -coder cabac", "-coder cavlc", "avc1", "avc3");
    List<String> hevc =
        List.of("libx265 -bf 0", "-x265-params signhide=0:cbqpoffs=6", "hvc1", "hev1");
    return Codec.findEncoder("libx265").isPresent() ? List.of(h264, hevc) : List.of(h264);
  }

  private static List<String> read(Path file, String entries) {
    return List.copyOf(
        Reference.probe(file, "-select_streams v -show_entries " + entries).values());
  }

  private static String pictures(Path file) {
    return new String(Reference.run("-i {} -fps_mode passthrough -f md5 -", file), ISO_8859_1);
  }

  private static String label(Path file) {
    return read(file, "stream=codec_tag_string").get(0);
  }

  private Path half(String name, String flags) {
    return Clips.numbered(dir.resolve(name), 20, "25", "-g 10 -c:v " + flags);
  }

  @ParameterizedTest
  @MethodSource("codecs")
  void parameterSetsThatChangeAreKeptAndLabelled(List<String> codec) throws IOException {
    Path steady = half("a.ts", codec.get(0));
    half("b.ts", codec.get(0) + " " + codec.get(1));
    Path list = Files.writeString(dir.resolve("list.txt"), "file a.ts\nfile b.ts\n");
    Path source = Clips.make(dir.resolve("both.ts"), "-f concat -i {} -c copy", list);
    String wanted = pictures(source);

    Path same = dir.resolve("same.mp4");
    assertThat(Media.convert(steady).video(Encoding.copy()).to(same).losses())
        .extracting(Loss::reason)
        .doesNotContain(Loss.Reason.FORMAT_CHANGE);
    assertThat(label(same)).isEqualTo(codec.get(2));

    for (Path out : List.of(dir.resolve("copy.mp4"), dir.resolve("copy.mov"))) {
      Result result = Media.convert(source).video(Encoding.copy()).to(out);
      assertThat(result.losses()).extracting(Loss::reason).contains(Loss.Reason.FORMAT_CHANGE);
      assertThat(label(out)).isEqualTo(codec.get(3));
      assertThat(pictures(out)).isEqualTo(wanted);
    }

    // A stream cannot be read again.
    Path once = dir.resolve("once.mp4");
    Result result =
        Media.convert(Input.of(new ByteArrayInputStream(Files.readAllBytes(source))))
            .video(Encoding.copy())
            .to(once);
    assertThat(result.losses()).extracting(Loss::reason).contains(Loss.Reason.FORMAT_CHANGE);
    assertThat(pictures(once)).isEqualTo(wanted);
    assertThat(Reference.probe(once, "-show_data_hash md5 -show_entries stream=extradata_hash"))
        .isEqualTo(
            Reference.probe(same, "-show_data_hash md5 -show_entries stream=extradata_hash"));

    Path cut = dir.resolve("cut.mp4");
    assertThat(cut(source, cut)).startsWith("smart cut");
    assertThat(label(cut)).isEqualTo(codec.get(3));
    assertThat(Clips.numbers(cut))
        .isEqualTo(Stream.concat(Clips.range(5, 20).stream(), Clips.upTo(15).stream()).toList());
  }

  @Test
  void aCopyDoesNotStartWhereParameterSetsAreNotRepeated() throws IOException {
    String first =
        Files.readString(half("a.h264", "libopenh264 -profile:v high -coder cabac"), ISO_8859_1);
    String second =
        Files.readString(half("b.h264", "libopenh264 -profile:v high -coder cavlc"), ISO_8859_1);
    String once =
        second.substring(0, 100)
            + second
                .substring(100)
                .replaceAll("(?s)\\x00\\x00\\x00\\x01[\\x67\\x68].*?(?=\\x00\\x00\\x00\\x01)", "");
    Path source =
        Clips.make(
            dir.resolve("a.mp4"),
            "-r 25 -i {} -c copy",
            Files.writeString(dir.resolve("c.h264"), first + once, ISO_8859_1));
    Path out = dir.resolve("b.mp4");
    Media.convert(source).from(ofSeconds(1)).smartCut().to(out);
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(5, 20));
  }

  private static String cut(Path source, Path out) {
    return Media.convert(source)
        .from(ofMillis(200))
        .until(ofMillis(1400))
        .smartCut()
        .to(out)
        .plan()
        .steps()
        .get(0)
        .reason();
  }

  @ParameterizedTest
  @CsvSource({
    "h264, null, true",
    "h264, setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=pc, true",
    "vp9 -cpu-used 8, null, true",
    "h264 -bsf:v h264_metadata=chroma_sample_loc_type=2, null, false"
  })
  void edgesAreDescribedLikeTheMiddle(String codec, String filter, boolean onAnyBuild) {
    Path source =
        Clips.numbered(dir.resolve("a.mp4"), 40, "25", "-g 10 -vf " + filter + " -c:v " + codec);
    Path out = dir.resolve("b.mp4");
    String reason = cut(source, out);
    String tags = "frame=color_space,color_range,color_primaries,color_transfer,chroma_location";
    if (onAnyBuild || reason.startsWith("smart cut")) {
      assertThat(reason).startsWith("smart cut");
      assertThat(read(out, tags)).isEqualTo(read(source, tags).subList(0, 5 * 30));
    } else {
      assertThat(reason).startsWith("no smart cut").contains("chroma location");
    }
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(5, 35));
  }

  @Test
  void av1HasOneSequenceHeader() {
    Path source =
        Clips.numbered(
            dir.resolve("a.mp4"),
            40,
            "25",
            "-c:v libaom-av1 -g 10 -cpu-used 8 -usage realtime -enable-cdef 0");
    Path out = dir.resolve("b.mp4");
    assertThat(cut(source, out)).startsWith("no smart cut").contains("sequence header");
    assertThat(Clips.codecs(out)).containsExactly("av1");
    assertThat(Clips.numbers(out)).isEqualTo(Clips.range(5, 35));
  }

  @Test
  void edgesKeepCaptionsAndLightLevels() throws IOException {
    Path plain =
        Clips.numbered(dir.resolve("a.h264"), 40, "25", "-c:v libopenh264 -g 10 -slices 1");
    int[] count = {0};
    String marked =
        Pattern.compile("\\x00\\x00\\x01[\\x21\\x41\\x61\\x25\\x45\\x65]")
            .matcher(Files.readString(plain, ISO_8859_1))
            .replaceAll(
                slice -> {
                  int frame = count[0]++;
                  String light = frame % 10 == 0 ? "\220\4\3\350\1\220" : "";
                  return "\0\0\1\6"
                      + light
                      + "\4\16\265\0\61GA94\3\101\377\374"
                      + "#"
                      + (char) ('0' + frame)
                      + "\377\200$0";
                });
    Path source =
        Clips.make(
            dir.resolve("a.mp4"),
            "-r 25 -i {} -c copy",
            Files.writeString(dir.resolve("b.h264"), marked, ISO_8859_1));
    Path out = dir.resolve("b.mp4");
    assertThat(cut(source, out)).startsWith("smart cut: 5 of 30");
    assertThat(
            Pattern.compile("GA94\\x03A\\xff\\xfc#(.)")
                .matcher(Files.readString(out, ISO_8859_1))
                .results()
                .map(found -> found.group(1).charAt(0) - '0'))
        .isEqualTo(Clips.range(5, 35));
    List<String> sideData = read(out, "frame_side_data=side_data_type,max_content");
    assertThat(sideData.stream().filter(value -> value.contains("Closed Captions"))).hasSize(30);
    // The five frames of the edge, and the three key frames that are copied.
    assertThat(sideData.stream().filter("1000"::equals)).hasSize(5 + 3);
  }

  @Test
  void aLargestSizeOverrulesASmartCutInEitherOrder() throws IOException {
    Conversion job =
        Media.convert(Clips.numbered(dir.resolve("a.mp4"), 50, "25", "-c:v h264 -g 10 -b:v 2M"))
            .from(ofMillis(200))
            .overwrite();
    Path out = dir.resolve("b.mp4");
    job.smartCut().to(out);
    long limit = Files.size(out) / 2;
    for (Conversion both : List.of(job.maxSize(limit).smartCut(), job.smartCut().maxSize(limit))) {
      for (Plan plan : List.of(both.plan(out), both.to(out).plan())) {
        assertThat(plan.steps().get(0).reason()).startsWith("no smart cut").contains("size");
      }
      assertThat(Files.size(out)).isLessThanOrEqualTo(limit);
      assertThat(Clips.numbers(out)).isEqualTo(Clips.range(5, 50));
    }
  }

  @Test
  void measuringLeavesTheBitRateThatWmaIsDecodedBy() throws IOException {
    Path whole =
        Clips.make(
            dir.resolve("whole.wma"),
            "-f lavfi -i anoisesrc=d=6:r=44100:seed=1 -ac 2 -c:a wmav2 -b:a 33700");
    byte[] bytes = Files.readAllBytes(whole);
    Path part = Files.write(dir.resolve("part.wma"), Arrays.copyOf(bytes, bytes.length - 6 * 3200));
    Media.convert(part).to(dir.resolve("part.wav"));
    Media.convert(whole).to(dir.resolve("whole.wav"));
    assertThat(Arrays.copyOf(Clips.samples(dir.resolve("part.wav")), 22050))
        .isEqualTo(Arrays.copyOf(Clips.samples(dir.resolve("whole.wav")), 22050));
    Media.convert(part).audio(Encoding.copy()).to(dir.resolve("copy.wma"));
    assertThat(Reference.probe(dir.resolve("copy.wma"), "-show_entries stream=bit_rate"))
        .isEqualTo(Reference.probe(whole, "-show_entries stream=bit_rate"));
  }
}
