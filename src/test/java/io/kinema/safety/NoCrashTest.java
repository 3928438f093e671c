package io.kinema.safety;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.Media;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.TaggedFiles;
import io.kinema.transcode.tag.TagBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("safety")
@Timeout(600)
class NoCrashTest {
  @TempDir Path dir;

  @Test
  void theApiInRandomOrderOnlyThrowsWhatItDocuments() {
    List<String> options =
        List.of("-Xcheck:jni", "-Xmx512m", "-Dkinema.root=" + Path.of("").toAbsolutePath());
    String output =
        Fork.run(
                new ProcessBuilder(
                        Fork.java(
                            Chaos.class,
                            options,
                            Long.getLong("seed", 1),
                            Integer.getInteger("calls", 20_000)))
                    .directory(dir.toFile()))
            .succeeded()
            .text();
    assertThat(output).doesNotContain("SURPRISE", "FATAL").containsPattern("(9\\d|100)% of");
  }

  @Test
  void damagedFilesEndInAResultOrAMediaException() {
    assertThat(
            Fork.main(Damaged.class, List.of(), Long.getLong("seed", 1), 20_000).succeeded().text())
        .contains(" result", " InvalidMediaException")
        .doesNotContain("SURPRISE");
  }

  @Test
  void ourOwnParsersSurviveFuzzing() throws IOException {
    Path corpus = Files.createDirectory(dir.resolve("corpus"));
    List<String> seeds =
        List.of(
            "\0" + "1\n00:00:01,000 --> 00:00:02,000\nA\n",
            "\0WEBVTT\n\nSTYLE\nx\n\nid\n00:01.000 --> 00:02.000 line:1\nA\n",
            "\0[Script Info]\nDialogue: 0,0:00:01.00,0:00:02.00,,,,,,,A\n",
            "\1" + "0,0,,,0,0,0,,{\\p1}m 0{\\p0}A\\NB",
            "\2p:1:a:m:language:eng",
            "\3g=5\n# x",
            "\4-i 'a b' \"c\\\"\"",
            "\5rtmp://u:p@h/a/k?t=1",
            "\7RIFF0000WEBPVP8X\n\0\0\0\2\0\0\0\1\0\0\1\0\0ANMF\24\0\0\0" + "0".repeat(20));
    for (int i = 0; i < seeds.size(); i++) {
      Files.writeString(corpus.resolve("seed" + i), seeds.get(i));
    }
    fuzz(ParserFuzzer.class, corpus, 150_000);
  }

  @Test
  void soDoTheTagEditors() throws IOException {
    Path corpus = Files.createDirectory(dir.resolve("corpus"));
    List<Path> files = new ArrayList<>();
    for (String kind : TaggedFiles.KINDS) {
      files.add(new TaggedFiles(dir, 1).make(kind));
    }
    Stream.of("a.mka", "a.wav", "a.wma", "a.aiff")
        .forEach(name -> files.add(Clips.make(dir.resolve(name), "-f lavfi -i sine=d=0.01")));
    for (Path file : files) {
      // Most of each is media, which the editors only copy. Its ends have the structure.
      String bytes = Files.readString(file, ISO_8859_1);
      boolean hasOffsets = file.toString().matches(".*(m4a|mp4|mov)");
      int format =
          List.of(TagBlock.values())
              .indexOf(TagBlock.of(Media.probe(file).format()).orElse(TagBlock.ID3));
      Files.writeString(
          corpus.resolve(file.getFileName()),
          (char) format
              + (hasOffsets || bytes.length() < 9000
                  ? bytes
                  : bytes.substring(0, 8700) + bytes.substring(bytes.length() - 300)),
          ISO_8859_1);
    }
    fuzz(TagFuzzer.class, corpus, 30_000);
  }

  private void fuzz(Class<?> target, Path corpus, int runs) {
    Fork run =
        Fork.run(
            new ProcessBuilder(
                    Fork.java(
                        com.code_intelligence.jazzer.Jazzer.class,
                        List.of(),
                        "--target_class=" + target.getName(),
                        "--instrumentation_includes=io.kinema.**",
                        "-runs=" + Integer.getInteger("runs", runs),
                        "-seed=1",
                        "-timeout=20",
                        corpus))
                .directory(dir.toFile()));
    assertThat(run.succeeded().err()).contains("DONE");
  }
}
