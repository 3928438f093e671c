package io.kinema.thumbnail;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Required;
import io.kinema.testing.Swatch;
import io.kinema.worker.WorkerPool;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AvifTest {
  @TempDir Path dir;

  @Test
  void theNameChoosesItAndOthersReadItsSizeColoursAndAlpha() throws IOException {
    Path source = dir.resolve("a.png");
    Swatch swatch = new Swatch("rgba", Size.of(37, 23));
    try (VideoFrame frame = swatch.frame()) {
      ImageIO.write(frame.toImage(), "png", source.toFile());
    }
    Media.thumbnail(source).to(dir.resolve("b.AVIF"));
    Fork.run(
            Clips.words(
                "{} copy {} {}",
                Required.program("vips"),
                dir.resolve("b.AVIF"),
                dir.resolve("c.png")),
            Map.of())
        .succeeded();
    BufferedImage read = ImageIO.read(dir.resolve("c.png").toFile());
    assertThat(Compare.sizeOf(read)).isEqualTo(swatch.size());
    assertThat(read.getColorModel().hasAlpha()).isTrue();
    swatch.assertShown(read);
  }

  @Test
  void batchesWorkersAndQualitiesApply() throws IOException {
    Path clip =
        Clips.numbered(Files.createDirectory(dir.resolve("in")).resolve("a.mkv"), 30, "25", "");
    try (WorkerPool pool = WorkerPool.builder().size(1).start()) {
      Media.batch(clip.getParent())
          .workers(pool)
          .thumbnails(dir, "avif", job -> job.at(ofSeconds(1)));
    }
    assertThat(Clips.numbers(dir.resolve("a.mkv.avif"))).containsExactly(25);
    Media.thumbnail(clip).at(ofSeconds(1)).quality(20).to(dir.resolve("rough.avif"));
    assertThat(Files.size(dir.resolve("rough.avif")))
        .isLessThan(Files.size(dir.resolve("a.mkv.avif")) * 3 / 4);
    assertThatThrownBy(() -> Media.batch(dir).thumbnails(dir, "gif", job -> job))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("avif");
  }
}
