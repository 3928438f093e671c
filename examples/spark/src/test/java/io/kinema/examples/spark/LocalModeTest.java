package io.kinema.examples.spark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.kinema.Media;
import io.kinema.io.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.mapred.FileAlreadyExistsException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class LocalModeTest {
  private static JavaSparkContext spark;

  @TempDir Path input;
  @TempDir Path scratch;

  @BeforeAll
  static void start(@TempDir Path notes) {
    SparkConf conf = Main.onLoopback(new SparkConf()).setMaster("local[2]").setAppName("local");
    spark = new JavaSparkContext(WatchedFileSystem.install(conf, notes));
  }

  @AfterAll
  static void stop() {
    spark.close();
  }

  @Test
  void recordsEveryFileAndThumbnailsThoseWithPictures() throws IOException {
    Path red = Clips.write(input.resolve("clip.mp4"), 0xc02020);
    Clips.write(input.resolve("below/clip.mp4"), 0x20c020);
    String odd = "_at 12:30 [100%].mkv";
    Files.move(Clips.write(scratch.resolve("blue.mkv"), 0x2020c0), input.resolve(odd));
    byte[] whole = Files.readAllBytes(red);
    // An MP4 whose index was lost.
    String damage = new String(whole, ISO_8859_1).replace("moov", "junk");
    Files.writeString(input.resolve("damaged.mp4"), damage, ISO_8859_1);
    Media.convert(Input.generated("sine=d=1")).to(input.resolve("sound.wav"));
    Path output = scratch.resolve("out");

    assertThat(ThumbnailJob.run(spark, hadoop(input), hadoop(output))).isEqualTo(5);

    Results results = new Results(output);
    assertThat(results.files())
        .containsExactlyInAnyOrder("clip.mp4", "below/clip.mp4", odd, "damaged.mp4", "sound.wav");
    results.assertClip("clip.mp4", 0xc02020);
    results.assertClip("below/clip.mp4", 0x20c020);
    results.assertClip(odd, 0x2020c0);
    assertThat(results.record("clip.mp4").get("size").asInt()).isEqualTo(whole.length);

    JsonNode damaged = results.record("damaged.mp4");
    assertThat(damaged.fieldNames()).toIterable().containsExactly("file", "size", "error");
    assertThat(damaged.at("/error/type").asText()).isEqualTo("InvalidMediaException");
    assertThat(damaged.at("/error/message").asText()).isNotBlank();

    JsonNode sound = results.record("sound.wav");
    assertThat(sound.fieldNames()).toIterable().containsExactly("file", "size", "error", "probe");
    assertThat(sound.at("/probe/streams/0/codec_type").asText()).isEqualTo("audio");
    results.assertNoLeftovers();
  }

  @Test
  void readsOnlyPartOfALongFile() throws IOException {
    Path clip = input.resolve("long.mp4");
    Media.convert(Input.generated("testsrc2=s=160x120:r=25:d=40,noise=alls=40:allf=t")).to(clip);
    Path output = scratch.resolve("out");
    long before = WatchedFileSystem.bytesRead();

    ThumbnailJob.run(spark, WatchedFileSystem.path(input), hadoop(output));

    assertThat(WatchedFileSystem.bytesRead() - before).isBetween(1L, Files.size(clip) / 4);
    assertThat(new Results(output).thumbnail("long.mp4").getWidth()).isEqualTo(160);
  }

  @Test
  void leavesAnExistingOutputFolderAlone() throws IOException {
    Path kept = Files.writeString(scratch.resolve("kept.txt"), "kept");

    assertThatThrownBy(() -> ThumbnailJob.run(spark, hadoop(input), hadoop(scratch)))
        .isInstanceOf(FileAlreadyExistsException.class);

    assertThat(scratch.toFile().list()).containsExactly("kept.txt");
    assertThat(kept).hasContent("kept");
  }

  private static org.apache.hadoop.fs.Path hadoop(Path path) {
    return new org.apache.hadoop.fs.Path(path.toUri());
  }
}
