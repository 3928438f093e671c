package io.kinema.safety;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avutil.av_free;
import static org.bytedeco.ffmpeg.global.avutil.av_malloc;
import static org.bytedeco.ffmpeg.global.swscale.sws_alloc_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale_frame;

import io.kinema.Media;
import io.kinema.codec.Codec;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PictureMatrixTest;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.SoundMatrixTest;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Memory;
import io.kinema.internal.media.Pictures;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Fork;
import io.kinema.testing.Geometry;
import io.kinema.testing.Launch;
import io.kinema.testing.Swatch;
import io.kinema.thumbnail.FileMatrixTest;
import io.kinema.track.AudioReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs with each of FFmpeg's heap blocks between guard pages, where an overrun ends the JVM. */
@Tag("safety")
@Timeout(900)
class HeapCheckTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(classes = {PictureMatrixTest.class, SoundMatrixTest.class, FileMatrixTest.class})
  void noGeometryLeadsOutsideABlock(Class<?> matrix) {
    assertThat(Tracker.run(dir, Matrix.class, matrix.getName()).succeeded().text())
        .containsPattern(Launch.ALL_PASSED)
        .containsPattern("[1-9]\\d{4,} blocks guarded");
  }

  @ParameterizedTest
  @CsvSource({
    "64, write, 63, survived",
    "64, write, 64, SIGSEGV",
    "64, read, 64, SIGSEGV",
    "50, write, 50, write outside a block of 50 bytes",
    "64, write, -1, write outside a block of 64 bytes",
    "1000000, freed, 0, SIGSEGV",
    "64, scale upwards, 0, write outside a block"
  })
  void aDeliberateOverrunIsSeen(int size, String access, int offset, String wanted) {
    Fork run = Tracker.run(dir, Overrun.class, size, access, offset);
    assertThat(run.text() + run.err()).contains(wanted);
    assertThat(run.exit() == 0).isEqualTo(wanted.equals("survived"));
  }

  @Test
  @EnabledIfSystemProperty(
      named = "kinema.media",
      matches = ".+",
      disabledReason = "needs -Dkinema.media=FOLDER")
  void realFilesLeadOutsideNoBlock() {
    assertThat(
            Tracker.run(dir, RealFiles.class, System.getProperty("kinema.media"))
                .succeeded()
                .text())
        .containsPattern("[1-9]\\d* files gave thumbnails");
  }

  static final class Matrix {
    public static void main(String[] args) {
      Tracker.attach();
      Tracker.guard();
      Launch.tests(args[0]);
      System.out.println(Tracker.guardedBlocks() + " blocks guarded");
    }
  }

  static final class Overrun {
    public static void main(String[] args) {
      Tracker.attach();
      Tracker.guard();
      BytePointer block = new BytePointer(av_malloc(Long.parseLong(args[0])));
      BytePointer place = new BytePointer(Memory.at(block.address() + Long.parseLong(args[2])));
      // The C library makes each access, since the JVM would catch the faults of its own.
      switch (args[1]) {
        case "write" -> Pointer.memset(place, 1, 1);
        case "read" -> Pointer.memcpy(block, place, 1);
        case "freed" -> {
          av_free(block);
          Pointer.memset(place, 1, 1);
        }
        default -> scaleUpwards();
      }
      av_free(block);
      System.out.println("survived");
    }

    /** What libswscale does with a frame that has not been through {@link Pictures#regular}. */
    private static void scaleUpwards() {
      try (VideoFrame plain = new Swatch("rgb24", Size.of(64, 32)).frame();
          VideoFrame upwards = Geometry.UPWARDS.of(plain)) {
        FrameAccess.unwrap(upwards)
            .run(
                from ->
                    FrameAccess.unwrap(plain)
                        .run(to -> sws_scale_frame(sws_alloc_context(), to, from)));
      }
    }
  }

  /** A file with a picture must give each kind of thumbnail; one with sound, its first samples. */
  static final class RealFiles {
    public static void main(String[] args) throws IOException {
      Tracker.attach();
      Tracker.guard();
      int count = 0;
      for (String name : Clips.filesIn(Path.of(args[0]))) {
        Path file = Path.of(args[0], name);
        MediaInfo info;
        try {
          info = Media.probe(file);
        } catch (InvalidMediaException noMedia) {
          continue;
        }
        System.out.println(name);
        if (info.video().isPresent() || info.coverArt().isPresent()) {
          for (String format : List.of("jpg", "png", "webp", "avif")) {
            Output thumbnail = Output.memory(format);
            Media.thumbnail(file).fit(320, 320).to(thumbnail);
            assertThat(Compare.read(thumbnail.bytes()).getWidth()).isBetween(1, 320);
          }
          Media.thumbnail(file).fast().asImage();
          count++;
        }
        if (info.best(MediaType.AUDIO)
            .flatMap(sound -> Codec.findDecoder(sound.codec()))
            .isPresent()) {
          try (AudioReader audio =
              Media.audio(file, new AudioSpec(44100, ChannelLayout.STEREO, SampleFormat.S16))) {
            audio.readAll(Duration.ZERO, ofSeconds(2));
          }
        }
      }
      System.out.println(count + " files gave thumbnails");
    }
  }
}
