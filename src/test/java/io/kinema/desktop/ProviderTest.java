package io.kinema.desktop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Size;
import io.kinema.desktop.spi.PictureReaderProvider;
import io.kinema.desktop.spi.SoundFileReader;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Crafted;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProviderTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"a.mp3", "a.aac", "a.m4a", "a.flac", "a.opus", "a.ogg"})
  void javaSoundReadsMore(String name) throws Exception {
    Path file =
        Clips.make(
            dir.resolve(name),
            "-f lavfi -i sine=f=1000:r=48000:d=1 -ac 2"
                + (name.endsWith("ogg") ? " -c:a vorbis -strict experimental" : ""));
    for (AudioInputStream opened :
        List.of(
            AudioSystem.getAudioInputStream(file.toFile()),
            AudioSystem.getAudioInputStream(file.toUri().toURL()))) {
      try (AudioInputStream stream = opened) {
        assertThat(stream.getFormat().matches(new AudioFormat(48000, 16, 2, true, false))).isTrue();
        ShortBuffer samples =
            ByteBuffer.wrap(stream.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
        assertThat(
                IntStream.range(12000, 36000)
                    .filter(i -> samples.get(2 * i - 2) < 0 && samples.get(2 * i) >= 0)
                    .count())
            .isBetween(499L, 501L);
      }
    }
    assertThat(AudioSystem.getAudioFileFormat(file.toFile()).getType().getExtension())
        .isEqualTo(name.substring(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.webp", "a.avif"})
  void imageIoReadsMore(String name) throws IOException {
    ImageIO.write(Compare.quadrants(96, 64), "png", dir.resolve("a.png").toFile());
    Path file = Clips.make(dir.resolve(name), "-i {}", dir.resolve("a.png"));
    Compare.assertQuadrants(ImageIO.read(file.toFile()));
    try (ImageInputStream stream = ImageIO.createImageInputStream(file.toFile())) {
      ImageReader reader = ImageIO.getImageReaders(stream).next();
      ImageReadParam half = reader.getDefaultReadParam();
      half.setSourceSubsampling(2, 2, 0, 0);
      reader.setInput(stream);
      assertThat(Compare.sizeOf(reader.read(0, half))).isEqualTo(Size.of(48, 32));
    }
  }

  @Test
  void whatTheJdkReadsStaysItsOwn() throws IOException {
    Path wav = Clips.make(dir.resolve("a.wav"), "-f lavfi -i sine=d=0.1");
    assertThatThrownBy(() -> new SoundFileReader().getAudioInputStream(wav.toFile()))
        .isInstanceOf(UnsupportedAudioFileException.class);
    try (ImageInputStream png =
        ImageIO.createImageInputStream(new ByteArrayInputStream(Crafted.pngDeclaring(1, 1)))) {
      assertThat(new PictureReaderProvider().canDecodeInput(png)).isFalse();
    }
  }
}
