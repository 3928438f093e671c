package io.kinema.examples.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;

/** Reads an output folder back, without Kinema or Hadoop. */
final class Results {
  private final Path folder;
  private final List<JsonNode> records = new ArrayList<>();

  Results(Path folder) throws IOException {
    this.folder = folder;
    ObjectMapper json = new ObjectMapper();
    try (Stream<Path> parts = Files.list(folder.resolve("records"))) {
      for (Path part : parts.toList()) {
        for (String line : Files.readAllLines(part)) {
          records.add(json.readTree(line));
        }
      }
    }
  }

  /** Returns the input named by each record, with any repeats. */
  List<String> files() {
    return records.stream().map(record -> record.get("file").asText()).toList();
  }

  JsonNode record(String file) {
    return records.get(files().indexOf(file));
  }

  BufferedImage thumbnail(String file) throws IOException {
    return ImageIO.read(folder.resolve(record(file).get("thumbnail").asText()).toFile());
  }

  /** Checks the record and the thumbnail of a file made by {@link Clips}. */
  void assertClip(String file, int left) throws IOException {
    JsonNode record = record(file);
    assertThat(record.get("error")).as(file).isNull();
    assertThat(record.at("/probe/streams/0/width").asInt()).isEqualTo(640);
    assertThat(record.at("/probe/streams/0/height").asInt()).isEqualTo(360);
    assertThat(record.at("/probe/format/duration").asDouble()).isCloseTo(1, within(0.05));
    BufferedImage image = thumbnail(file);
    assertThat(List.of(image.getWidth(), image.getHeight())).containsExactly(320, 180);
    assertColour(file, image.getRGB(80, 90), left);
    assertColour(file, image.getRGB(240, 90), Clips.RIGHT);
  }

  private static void assertColour(String file, int actual, int expected) {
    for (int shift = 0; shift < 24; shift += 8) {
      assertThat((actual >> shift) & 0xff)
          .as("%s has %06x for %06x", file, actual & 0xffffff, expected)
          .isCloseTo((expected >> shift) & 0xff, within(12));
    }
  }

  /** Checks that the folder holds records, their thumbnails, the success marker and no more. */
  void assertNoLeftovers() throws IOException {
    List<String> expected =
        new ArrayList<>(List.of("", "records", "thumbnails", "_SUCCESS", "._SUCCESS.crc"));
    records.stream()
        .filter(record -> record.has("thumbnail"))
        .forEach(record -> expected.add(record.get("thumbnail").asText()));
    try (Stream<Path> all = Files.walk(folder)) {
      assertThat(
              all.map(path -> folder.relativize(path).toString().replace('\\', '/'))
                  .filter(name -> !name.matches("records/part-r-\\d+\\.jsonl")))
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }
}
