package io.kinema.io;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.MediaIOException;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Clips;
import io.kinema.testing.MoodyServer;
import io.kinema.testing.MoodyServer.Habit;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a server does, a job gives what it gives on the local file, or says why not. */
class RemoteFileTest {
  private static final int FRAMES = 150;

  /** Raw video, so that a replacement can be of the same size and header, with other pixels. */
  private static final String FLAGS = "-c:v rawvideo -pix_fmt uyvy422";

  private static byte[] video;
  private static byte[] mirrored;
  private static byte[] sheet;

  @BeforeAll
  static void makeVideo(@TempDir Path dir) throws IOException {
    video =
        Files.readAllBytes(
            Clips.numbered(dir.resolve("a.mov"), FRAMES, "25", FLAGS + " -movflags faststart"));
    mirrored =
        Files.readAllBytes(
            Clips.make(
                dir.resolve("b.mov"),
                "-i {} -vf hflip -movflags faststart " + FLAGS,
                dir.resolve("a.mov")));
    assertThat(mirrored).hasSameSizeAs(video);
    sheet = sheetOf(Input.of(video));
  }

  private static byte[] sheetOf(Input input) {
    return Media.sheet(input).grid(4, 2).tileWidth(96).withoutTimes().asBytes(ImageFormat.PNG);
  }

  private static List<Integer> framesOf(Input input, List<Integer> wanted) {
    try (VideoReader reader = Media.video(input)) {
      return wanted.stream()
          .map(
              number -> {
                try (VideoFrame frame = reader.frameAt(ofMillis(40L * number + 1))) {
                  return Clips.numberOf(frame);
                }
              })
          .toList();
    }
  }

  private static void assertBothPathsWork(Set<Habit> habits, long seed) throws IOException {
    try (MoodyServer server = new MoodyServer(video, habits, seed)) {
      assertThat(sheetOf(Input.of(server.uri("a.mov")).timeout(ofSeconds(3))))
          .as(habits + " " + seed)
          .isEqualTo(sheet);
    }
    List<Integer> wanted = new Random(seed).ints(5, 0, FRAMES).boxed().toList();
    // A reader resumes a download only if it is told to reconnect.
    Set<Habit> uncut =
        habits.stream().filter(habit -> habit != Habit.CUTS).collect(Collectors.toSet());
    try (MoodyServer server = new MoodyServer(video, uncut, seed)) {
      assertThat(framesOf(Input.of(server.uri("a.mov")).timeout(ofSeconds(3)), wanted))
          .as(habits + " " + seed)
          .isEqualTo(wanted);
    }
  }

  @ParameterizedTest
  @EnumSource(
      names = {"ANSWERS_ONCE", "BREAKS"},
      mode = EnumSource.Mode.EXCLUDE)
  void noHabitChangesTheResult(Habit habit) throws IOException {
    assertBothPathsWork(Set.of(habit), 1);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void norDoHabitsAtRandom(long seed) throws IOException {
    Random random = new Random(seed * 7919 + Long.getLong("seed", 0));
    Set<Habit> habits =
        EnumSet.complementOf(
            EnumSet.of(Habit.GZIPS, Habit.ANSWERS_ONCE, Habit.BREAKS, Habit.STALLS));
    habits.removeIf(habit -> random.nextInt(3) > 0);
    assertBothPathsWork(habits, random.nextLong());
  }

  @ParameterizedTest
  @EnumSource(names = {"GZIPS", "ANSWERS_ONCE"})
  void whatCannotSeekIsReadThrough(Habit habit, @TempDir Path dir) throws IOException {
    // The demuxer of MP3 tries to seek to a tag at the end.
    Path sound = Clips.make(dir.resolve("a.mp3"), "-f lavfi -i anoisesrc=d=30 -b:a 320k");
    try (MoodyServer first = new MoodyServer(video, Set.of(habit), 1);
        MoodyServer second = new MoodyServer(video, Set.of(habit), 1);
        MoodyServer third =
            new MoodyServer(Files.readAllBytes(sound), Set.of(Habit.ANSWERS_ONCE), 1);
        AudioReader audio = Media.audio(Input.of(third.uri("a.mp3")))) {
      assertThat(
              Clips.numberOf(
                  Media.thumbnail(Input.of(first.uri("a.mov"))).at(Duration.ZERO).asImage()))
          .isZero();
      assertThat(Clips.numbers(Input.of(second.uri("a.mov")))).isEqualTo(Clips.upTo(FRAMES));
      assertThat(Arrays.equals(audio.readAll(), Clips.samples(sound))).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', 0",
    "DATES, 0",
    "SHORTENS, 0",
    "IS_TWO, 0",
    "'', 100",
    "NAMES_NO_VERSION, 100",
    "NAMES_NO_VERSION, -100"
  })
  void aFileThatIsReplacedIsAnErrorAndNeverAMix(String habit, int moreBytes) throws IOException {
    Set<Habit> habits = habit.isEmpty() ? Set.of() : Set.of(Habit.valueOf(habit));
    List<Function<Input, Object>> jobs =
        List.of(
            input -> ByteBuffer.wrap(sheetOf(input)),
            input -> framesOf(input, List.of(1, 140, 30, 100, 2, 70)));
    for (Function<Input, Object> job : jobs) {
      int errors = 0;
      for (int request = 2; request <= 8; request++) {
        try (MoodyServer server = new MoodyServer(video, habits, request)) {
          server.replaceFrom(request, Arrays.copyOf(mirrored, mirrored.length + moreBytes));
          assertThat(job.apply(Input.of(server.uri("a.mov"))))
              .as("replaced at request " + request)
              .isIn(job.apply(Input.of(video)), job.apply(Input.of(mirrored)));
        } catch (MediaIOException e) {
          assertThat(e).hasMessageContaining("replaced on the server");
          errors++;
        }
      }
      assertThat(errors).isGreaterThan(2);
    }
  }

  @Test
  void aCompressedObjectMayHaveItsIndexLast(@TempDir Path dir) throws IOException {
    byte[] indexLast =
        Files.readAllBytes(
            Clips.numbered(
                dir.resolve("a.mov"), FRAMES, "25", "-vf noise=alls=20:allf=t " + FLAGS));
    try (MoodyServer server = new MoodyServer(indexLast, Set.of(Habit.GZIPS), 1)) {
      assertThat(sheetOf(Input.of(server.uri("a.mov")))).isEqualTo(sheetOf(Input.of(indexLast)));
    }
  }

  @Test
  void aCompressedObjectThatIsCutShortIsAnError(@TempDir Path dir) throws IOException {
    byte[] sound =
        Files.readAllBytes(Clips.make(dir.resolve("a.wav"), "-f lavfi -i anoisesrc=d=20:a=0.001"));
    try (MoodyServer server = new MoodyServer(sound, Set.of(Habit.GZIPS, Habit.BREAKS), 1);
        AudioReader audio = Media.audio(Input.of(server.uri("a.wav")).timeout(ofSeconds(2)))) {
      assertThatThrownBy(audio::readAll).isInstanceOf(MediaIOException.class);
    }
  }

  @Test
  void aDemuxerThatOpensItsOwnFilesKeepsThem(@TempDir Path dir) throws IOException {
    try (MoodyServer server =
        new MoodyServer(
            Files.readAllBytes(Clips.numbered(dir.resolve("a.jpg"), 1, "25", "")), Set.of(), 1)) {
      assertThat(Clips.numbers(Input.of(server.uri("get?name=a.jpg")))).containsExactly(0);
      assertThat(Clips.numbers(Input.of(server.uri("a.jpg")).format("image2"))).containsExactly(0);
    }
  }

  @Test
  void aSmallFileTakesOneRequest(@TempDir Path dir) throws IOException {
    Path indexLast = Clips.numbered(dir.resolve("a.mov"), 40, "25", FLAGS);
    try (MoodyServer server = new MoodyServer(Files.readAllBytes(indexLast), Set.of(), 1)) {
      assertThat(framesOf(Input.of(server.uri("a.mov")), List.of(39, 0, 20)))
          .containsExactly(39, 0, 20);
      assertThat(server.requests).hasValue(1);
    }
  }
}
