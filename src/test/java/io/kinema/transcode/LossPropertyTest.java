package io.kinema.transcode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.internal.io.Staging;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Reference;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * Whatever differs between a source and its conversion, as other programs read them, is in the
 * result; and nothing else is.
 */
class LossPropertyTest {
  private static final List<String> SOURCES = List.of("mkv", "mkv", "mp4", "mov", "nut");
  private static final List<String> TARGETS =
      List.of(
          "mp4", "mov", "mkv", "webm", "ts", "avi", "flv", "nut", "asf", "m4a", "mka", "mp3",
          "flac", "ogg", "opus", "wav", "aiff");
  private static final List<String> FLAGS =
      List.of(
          "default", "forced", "comment", "hearing_impaired", "visual_impaired", "dub", "original");
  private static final List<String> READ_BY_EXIFTOOL =
      List.of("mp4", "mov", "m4a", "mp3", "flac", "ogg", "opus", "wav");

  /** Every value that the generator writes has this, so that it is found under any key. */
  private static final String MARK = "zq";

  @Property(tries = 60, seed = "12", shrinking = ShrinkingMode.OFF)
  void everyDifferenceIsReported(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Path dir = Files.createTempDirectory("losses");
    try {
      Path source = source(dir, random);
      String kind = pick(random, TARGETS);
      Path out = dir.resolve("out." + kind);
      Conversion job =
          random.nextBoolean() ? Media.convert(source) : Media.convert(source).reencode();
      job = random.nextInt(4) == 0 ? job.fit(32, 32).quality(50) : job;
      boolean tagged = random.nextInt(4) == 0;
      job = tagged ? job.tag("project", MARK + "mine") : job;
      // What goes to a stream cannot be read back, so the table of containers answers for it.
      boolean streamed = random.nextInt(4) == 0 && !kind.equals("aiff");
      Result result;
      try (OutputStream sink =
          streamed ? Files.newOutputStream(out) : OutputStream.nullOutputStream()) {
        result = job.to(streamed ? Output.of(sink, kind) : Output.of(out));
      }
      Map<String, String> before = new LinkedHashMap<>(Reference.probe(source));
      if (tagged) {
        before.put("format.tags.project", MARK + "mine");
      }
      new Check(
              before,
              Reference.probe(out),
              result,
              Files.readString(out, ISO_8859_1).contains("st3d"),
              source.getFileName() + " to " + kind + (streamed ? ", streamed" : "") + "\n" + result)
          .all(out, kind);
    } finally {
      Staging.deleteTree(dir);
    }
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Path source(Path dir, Random random) throws IOException {
    String kind = pick(random, SOURCES);
    StringBuilder inputs = new StringBuilder();
    StringBuilder flags = new StringBuilder();
    int count = 0;
    if (random.nextInt(4) > 0) {
      inputs.append(" -f lavfi -i testsrc2=s=64x48:d=1");
      flags
          .append(" -map ")
          .append(count++)
          .append(
              pick(
                      random,
                      List.of(
                          " -c:v:0 h264",
                          " -c:v:0 vp9 -cpu-used 8",
                          " -c:v:0 vp9 -cpu-used 8 -filter:v:0 format=yuv420p10le,setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc"))
                  .replace("vp9", kind.equals("mov") ? "ffv1" : "vp9")
                  .replace(kind.equals("mov") ? " -cpu-used 8" : "none", ""));
      flags.append(
          kind.equals("mkv") && random.nextInt(3) == 0
              ? " -metadata:s:v:0 stereo_mode=left_right"
              : "");
    }
    int pictures = count;
    Path cues =
        Files.writeString(dir.resolve("cues.srt"), "1\n00:00:00,200 --> 00:00:00,800\nHello\n");
    for (int sounds = 1 + random.nextInt(2),
            all = sounds + (kind.equals("nut") ? 0 : random.nextInt(3)),
            i = 0;
        i < all;
        i++, count++) {
      inputs.append(i < sounds ? " -f lavfi -i sine=r=48000:d=1" : " -i " + cues);
      flags
          .append(" -map %s -c:%1$s ".formatted(count))
          .append(
              i < sounds
                  ? pick(random, List.of("aac", "ac3"))
                      + " -ac:%s %s".formatted(count, pick(random, List.of("1", "2", "6")))
                  : kind.equals("mkv") ? "srt" : "mov_text");
      flags.append(
          random.nextBoolean()
              ? " -metadata:s:%s language=%s"
                  .formatted(count, pick(random, List.of("eng", "ger", "fra", "jpn")))
              : "");
      flags.append(
          random.nextInt(3) == 0 ? " -metadata:s:%s title=%strack%1$s".formatted(count, MARK) : "");
      flags.append(
          " -disposition:%s %s".formatted(count, random.nextBoolean() ? "0" : pick(random, FLAGS)));
    }
    if (random.nextInt(3) == 0 && kind.equals("mp4")) {
      inputs
          .append(" -i ")
          .append(Clips.make(dir.resolve("cover.jpg"), "-f lavfi -i color=red:s=32x32:d=0.04"));
      flags.append(
          " -map %s -c:v:%s copy -disposition:%1$s attached_pic".formatted(count++, pictures));
    }
    if (random.nextBoolean()) {
      inputs
          .append(" -i ")
          .append(
              Files.writeString(
                  dir.resolve("c.txt"),
                  ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=10\ntitle=Two\n"));
    }
    for (String key : List.of("title", "artist", "album", "comment", "composer", "mood")) {
      flags.append(random.nextInt(3) == 0 ? " -metadata %s=%s%1$s".formatted(key, MARK) : "");
    }
    return Clips.make(dir.resolve("source." + kind), inputs + flags.toString());
  }

  private record Check(
      Map<String, String> before,
      Map<String, String> after,
      Result result,
      boolean hasStereoBox,
      String story) {
    void all(Path out, String kind) {
      List<String> marked =
          before.keySet().stream()
              .filter(key -> key.startsWith("format.tags.") && before.get(key).startsWith(MARK))
              .toList();
      String seen =
          READ_BY_EXIFTOOL.contains(kind) && !marked.isEmpty()
              ? Reference.exiftool("-a -u -s3 {}", out)
              : null;
      for (String key : marked) {
        boolean kept = after.containsValue(before.get(key));
        expect(!kept, Loss.Reason.TAG, null, key.substring("format.tags.".length()));
        if (kept && seen != null) {
          assertThat(seen).as(story).contains(before.get(key));
        }
      }
      expect(
          count(before, "chapters.chapter.\\d+.id") > count(after, "chapters.chapter.\\d+.id"),
          Loss.Reason.CHAPTERS,
          null,
          null);
      for (String type : List.of("video", "audio", "subtitle", "cover")) {
        Iterator<String> written = streams(after, type).iterator();
        for (String stream : streams(before, type)) {
          String source = "0:" + before.get(stream + "index");
          if (result.plan().steps().stream()
              .anyMatch(
                  step -> step.source().equals(source) && step.action() == Plan.Action.DROP)) {
            expect(
                true, type.equals("cover") ? Loss.Reason.COVER : Loss.Reason.TRACK, source, null);
          } else if (written.hasNext()) {
            compare(type, stream, written.next(), source);
          } else {
            expect(
                true, type.equals("cover") ? Loss.Reason.COVER : Loss.Reason.TRACK, source, null);
          }
        }
      }
      assertThat(Double.parseDouble(after.getOrDefault("format.duration", "1").replace("N/A", "1")))
          .as(story)
          .isGreaterThan(story.contains("streamed") ? -1 : 0.9);
      assertThat(result.plan().losses())
          .as("foreseen: " + story)
          .containsExactlyInAnyOrderElementsOf(result.losses());
    }

    private void compare(String type, String from, String to, String source) {
      if (type.equals("cover")) {
        return;
      }
      String language = before.getOrDefault(from + "tags.language", "und");
      expect(
          !language.equals("und")
              && !language.equals(
                  after
                      .getOrDefault(to + "tags.language", "und")
                      .replace("fre", "fra")
                      .replace("deu", "ger")),
          Loss.Reason.LANGUAGE,
          source,
          null);
      for (String key : List.of("title", "name")) {
        String title = before.get(from + "tags." + key);
        if (title != null) {
          expect(!after.containsValue(title), Loss.Reason.TAG, source, null);
        }
      }
      for (String flag : FLAGS) {
        String was = before.get(from + "disposition." + flag);
        String is = after.get(to + "disposition." + flag);
        // A player picks picture and sound where none is marked, so only a choice among several can
        // be lost.
        boolean moot =
            flag.equals("default")
                && !type.equals("subtitle")
                && (was.equals("0") || streams(after, type).size() == 1);
        if (!moot && (was.equals("1") || flag.equals("default"))) {
          expect(!was.equals(is), Loss.Reason.FLAG, source, flag);
        }
      }
      if (type.equals("audio")) {
        expect(
            Integer.parseInt(after.get(to + "channels"))
                < Integer.parseInt(before.get(from + "channels")),
            Loss.Reason.CHANNELS,
            source,
            null);
        // An FLV's own header says 44100 of all AAC.
        expect(
            !after.get("format.format_name").equals("flv")
                && Integer.parseInt(after.get(to + "sample_rate"))
                    < Integer.parseInt(before.get(from + "sample_rate")),
            Loss.Reason.SAMPLE_RATE,
            source,
            null);
      }
      if (type.equals("video")) {
        expect(
            before.get(from + "color_transfer").equals("smpte2084")
                && !after.get(to + "color_transfer").equals("smpte2084"),
            Loss.Reason.COLOR,
            source,
            null);
        // ffprobe 8 takes the layout in an MP4 for unspecified; the box that states it is there.
        expect(
            before.containsValue("side by side")
                && !after.containsValue("side by side")
                && !hasStereoBox,
            Loss.Reason.SIDE_DATA,
            source,
            null);
      }
    }

    private static long count(Map<String, String> fields, String keys) {
      return fields.keySet().stream().filter(key -> key.matches(keys)).count();
    }

    private static List<String> streams(Map<String, String> fields, String type) {
      return fields.keySet().stream()
          .filter(key -> key.matches("streams.stream.\\d+.codec_type"))
          .map(key -> key.replace("codec_type", ""))
          .filter(
              stream ->
                  type.equals(
                      fields.get(stream + "disposition.attached_pic").equals("1")
                          ? "cover"
                          : fields.get(stream + "codec_type")))
          .toList();
    }

    private void expect(boolean lost, Loss.Reason reason, String source, String name) {
      boolean reported =
          result.losses().stream()
              .anyMatch(
                  loss ->
                      loss.reason() == reason
                          && loss.source().equals(Optional.ofNullable(source))
                          && (name == null
                              || loss.names().stream().anyMatch(name::equalsIgnoreCase)));
      assertThat(reported)
          .as("%s %s of %s is reported; %s", reason, name, source, story)
          .isEqualTo(lost);
    }
  }
}
