package io.kinema.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.kinema.Media;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaIOException;
import io.kinema.core.Size;
import io.kinema.internal.Callbacks;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Failing;
import io.kinema.testing.Fork;
import io.kinema.testing.Reference;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Encoding;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JavaIoTest {
  @TempDir Path dir;

  /** Has no mark, and gives short and empty reads. */
  private static InputStream awkward(byte[] bytes) {
    Random random = new Random(1);
    return new FilterInputStream(new ByteArrayInputStream(bytes)) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        return random.nextInt(4) == 0
            ? 0
            : in.read(into, offset, Math.min(length, 1 + random.nextInt(700)));
      }

      @Override
      public boolean markSupported() {
        return false;
      }
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mp4", "mov", "mkv", "webm", "ts", "flv", "avi", "mpg", "wmv", "gif", "nut", "ogv"
      })
  void everyFormatGoesThroughStreams(String format) {
    Conversion job = Media.convert(Clips.withSound(dir.resolve("a.mp4"), 2));
    ByteArrayOutputStream streamed = new ByteArrayOutputStream();
    job.to(Output.of(streamed, format));
    for (byte[] bytes : List.of(job.asBytes(format), streamed.toByteArray())) {
      assertThat(Clips.numbers(Input.of(awkward(bytes)))).isEqualTo(Clips.upTo(50));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp3", "m4a", "wav", "flac", "opus", "aac", "aiff", "caf", "wma"})
  void soundGoesThroughStreams(String format) {
    try (AudioReader audio =
        Media.audio(
            Input.of(
                awkward(Media.convert(Input.generated("sine=r=48000:d=2")).asBytes(format))))) {
      assertThat(audio.readAll().length).isCloseTo(96000, within(4200));
    }
  }

  @Test
  void anMp4WrittenToAStreamPlaysInTheReference() throws IOException {
    try (OutputStream out = Files.newOutputStream(dir.resolve("b.mp4"))) {
      Media.convert(Clips.withSound(dir.resolve("a.ts"), 2)).to(Output.of(out, "mp4"));
    }
    assertThat(
            Clips.numbers(
                Input.of(Reference.run("-xerror -i {} -c:v ffv1 -f nut -", dir.resolve("b.mp4")))))
        .isEqualTo(Clips.upTo(50));
    assertThat(Clips.samples(dir.resolve("b.mp4")).length).isGreaterThanOrEqualTo(96000);
  }

  @Test
  void anyFileSystemAndChannelWorks() throws IOException {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 2);
    try (FileSystem zip =
        FileSystems.newFileSystem(dir.resolve("a.zip"), Map.of("create", "true"))) {
      Media.convert(clip).to(zip.getPath("b.mov"));
      Media.thumbnail(zip.getPath("b.mov")).at(ofSeconds(1)).to(zip.getPath("c.png"));
      assertThat(Clips.numbers(zip.getPath("c.png"))).containsExactly(25);
      assertThat(Clips.filesIn(zip.getPath("/"))).containsExactly("b.mov", "c.png");
    }
    try (FileChannel channel =
        FileChannel.open(
            dir.resolve("d"),
            StandardOpenOption.CREATE,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE)) {
      Media.convert(clip).to(Output.of(channel, "mp4"));
      assertThat(Clips.numbers(Input.of(channel))).isEqualTo(Clips.upTo(50));
      assertThat(
              Clips.numbers(
                  Input.of(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()))))
          .isEqualTo(Clips.upTo(50));
    }
  }

  @Test
  void aThumbnailReadsOnlyTheIndexAndOneGop() throws IOException {
    Path second =
        Clips.make(
            dir.resolve("second.mp4"),
            "-f lavfi -i {} -f lavfi -i sine=d=1 -g 25",
            Clips.numberedSource(25, "25") + ",scale=384:128,noise=alls=30:allf=t");
    Path large = Clips.make(dir.resolve("large.mp4"), "-stream_loop 99 -i {} -c copy", second);
    AtomicLong read = new AtomicLong();
    try (FileChannel file = FileChannel.open(large)) {
      SeekableByteChannel counting =
          (SeekableByteChannel)
              java.lang.reflect.Proxy.newProxyInstance(
                  null,
                  new Class<?>[] {SeekableByteChannel.class},
                  (proxy, method, arguments) -> {
                    Object result = method.invoke(file, arguments);
                    read.addAndGet(method.getName().equals("read") ? (Integer) result : 0);
                    return result;
                  });
      Media.thumbnail(Input.of(counting)).at(ofMillis(70_500)).asImage();
    }
    // The index is some 60 kB, and each of the reads at the start, at the index and at the GOP may
    // run a buffer over.
    assertThat(read.get())
        .isLessThan(Files.size(second) + 400_000)
        .isLessThan(Files.size(large) / 40);
  }

  public static final class FromStream {
    public static void main(String[] args) throws IOException {
      try (InputStream in = Files.newInputStream(Path.of(args[0]))) {
        System.out.print(
            Clips.numberOf(Media.thumbnail(Input.of(in)).at(ofMillis(100_400)).asImage()));
      }
    }
  }

  @Test
  void aHugeMp4WithItsIndexAtTheEndIsSpooledOffTheHeap() throws IOException {
    Path second =
        Clips.make(
            dir.resolve("second.mp4"),
            "-f lavfi -i {} -c:v mpeg4 -q:v 2 -g 25",
            Clips.numberedSource(25, "25") + ",scale=768:256,noise=alls=40:allf=t");
    Path huge =
        Clips.make(
            dir.resolve("huge.mp4"),
            "-stream_loop {} -i {} -c copy",
            Math.max(101, 400_000_000 / Files.size(second)),
            second);
    Path temporary = Files.createDirectory(dir.resolve("tmp"));
    assertThat(
            Fork.main(FromStream.class, List.of("-Xmx64m", "-Djava.io.tmpdir=" + temporary), huge)
                .succeeded()
                .text())
        .isEqualTo("10");
    assertThat(temporary).isEmptyDirectory();
    try (InputStream in = Files.newInputStream(huge)) {
      assertThatThrownBy(
              () -> Media.probe(Input.of(in).limits(Limits.defaults().withSpoolBytes(1_000_000))))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContaining("withSpoolBytes");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ts", "mkv", "mp4"})
  void whatCanBeEndlessIsNeverSpooled(String format) {
    ByteArrayOutputStream live = new ByteArrayOutputStream();
    Media.convert(Clips.withSound(dir.resolve("a.mp4"), 4)).to(Output.of(live, format));
    assertThat(
            Clips.numbers(
                Input.of(awkward(live.toByteArray())).limits(Limits.defaults().withSpoolBytes(1))))
        .isEqualTo(Clips.upTo(100));
  }

  public static final class OddNames {
    public static void main(String[] args) {
      String title = "TITLE ı İ فيلم 🎬";
      for (String name :
          List.of("a:b.mp4", "100%d.png", "pipe:0", "-i.mp4", "فيلم 🎬.MKV", "http:x.AVI")) {
        Conversion job =
            Media.convert(Input.generated(Clips.numberedSource(1, "25"))).tag("title", title);
        job.to(name.equals("pipe:0") ? Output.of(name).format("mp4") : Output.of(name));
        assertThat(Files.exists(Path.of(name))).isTrue();
        assertThat(Clips.numberOf(Media.thumbnail(name).asImage())).isZero();
        if (!name.endsWith("png")) {
          assertThat(Media.probe(name).tag("TITLE")).contains(title);
        }
        assertThat(Media.probe(name).toJson()).contains("\"codec_type\": \"video\"");
      }
      Media.ffmpeg("-i", "فيلم 🎬.MKV", "-c", "copy", "نسخة.mp4").run();
      assertThat(Media.probe("نسخة.mp4").tag("title")).contains(title);
    }
  }

  @Test
  void oddNamesAndTagsAreTakenAsTheyAre() {
    Fork.run(
            new ProcessBuilder(
                    Fork.java(
                        OddNames.class,
                        List.of(
                            "-Dfile.encoding=ISO-8859-1",
                            "-Duser.language=tr",
                            "-Duser.country=TR")))
                .directory(dir.toFile()))
        .succeeded();
    assertThat(Clips.filesIn(dir)).hasSize(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"b.jpg", "b.MP3", "b", "b.txt", "b.m3u8", "b.srt"})
  void contentDecidesNotTheExtension(String name) throws IOException {
    assertThat(
            Clips.numbers(Files.move(Clips.withSound(dir.resolve("a.mkv"), 1), dir.resolve(name))))
        .isEqualTo(Clips.upTo(25));
  }

  @Test
  void whatIsNoMediaIsCalledByItsName() throws IOException {
    Map.of(
            Files.createFile(dir.resolve("empty.mp4")),
            "empty",
            dir,
            "a folder",
            Files.writeString(dir.resolve("notes.txt"), "Buy milk.\n".repeat(300)),
            "a text file",
            Files.writeString(
                dir.resolve("clip.mp4"), "<!DOCTYPE html>\n<html><body>404</body></html>"),
            "an HTML page",
            Files.writeString(
                dir.resolve("scan.pdf"),
                "%PDF-1.7\n1 0 obj\n<< /Length 3 >>\nstream\n\1\2\3\nendstream"),
            "a PDF document")
        .forEach(
            (file, kind) ->
                assertThatThrownBy(() -> Media.probe(file))
                    .isInstanceOf(InvalidMediaException.class)
                    .hasMessageContaining(file + ": it is " + kind));
  }

  @Test
  void fiftyStreamsAtOnceEachReadTheirOwn() throws IOException {
    Path clip = Clips.withSound(dir.resolve("a.mp4"), 3);
    List<VideoReader> readers =
        IntStream.range(0, 50)
            .mapToObj(
                i ->
                    Media.video(
                        Input.of(
                            awkward(
                                Media.convert(clip)
                                    .from(ofMillis(40L * i))
                                    .duration(ofMillis(200))
                                    .audio(Encoding.drop())
                                    .asBytes("ts")))))
            .toList();
    for (int round = 0; round < 5; round++) {
      for (int i = 0; i < 50; i++) {
        assertThat(Clips.numberOf(readers.get(i).read().orElseThrow())).isEqualTo(i + round);
      }
    }
    readers.forEach(VideoReader::close);
  }

  @Test
  void whatAStreamThrowsIsTheCause() throws IOException {
    byte[] bytes = Files.readAllBytes(Clips.withSound(dir.resolve("a.mkv"), 8));
    int open = Callbacks.registered();
    for (Throwable thrown :
        List.of(
            new IOException("mine"),
            new IllegalStateException("mine"),
            new StackOverflowError("mine"))) {
      for (int good : new int[] {0, 100, bytes.length - 5000}) {
        InputStream failing =
            new SequenceInputStream(
                new ByteArrayInputStream(bytes, 0, good), Failing.input(thrown));
        assertThatThrownBy(() -> Media.convert(Input.of(failing)).to(dir.resolve("b.mp4")))
            .isInstanceOf(MediaIOException.class)
            .cause()
            .isSameAs(thrown);
      }
      assertThatThrownBy(
              () -> Media.convert(Input.of(bytes)).to(Output.of(Failing.output(thrown), "ts")))
          .isInstanceOf(MediaIOException.class)
          .cause()
          .isSameAs(thrown);
    }
    assertThat(Callbacks.registered()).isLessThanOrEqualTo(open);
    assertThat(Clips.filesIn(dir)).containsExactly("a.mkv");
  }

  @Test
  void oddlyWrittenUrlsKeepTheirSecrets() {
    assertThatThrownBy(() -> Media.probe("rtsp://admin:hunter2@127.0.0.1:1/s?token=hunter2"))
        .hasMessageContaining("Input.of(URI)")
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
    assertThatThrownBy(() -> Input.of(URI.create("//admin:hunter2@127.0.0.1/s")))
        .hasMessageNotContaining("hunter2");
    for (String password : List.of("hun'ter2", "hun?ter2", "hun/ter2", "hun@ter2")) {
      assertThat(Input.ofFfmpegUrl("rtsp://admin:" + password + "@127.0.0.1:554/s?token=a'b"))
          .hasToString("rtsp://***@127.0.0.1:554/s?token=***");
    }
    assertThat(Input.of(URI.create("https://127.0.0.1:8443/@user/a.mp4")))
        .hasToString("https://127.0.0.1:8443/@user/a.mp4");
  }

  @Test
  void aTiffIsReadFromAStreamUnderItsGivenName() throws IOException {
    Path file = Clips.numbered(dir.resolve("a.tiff"), 1, "25", "");
    assertThat(Compare.sizeOf(Media.thumbnail(Input.of(Files.newInputStream(file))).asImage()))
        .isEqualTo(Size.of(192, 64));
    assertThat(Media.probe(Input.of(Files.newInputStream(file)).named("scan")).name())
        .isEqualTo("scan");
  }

  @Test
  void aCutBetweenPacketsIsDamageAlsoInAStream() throws IOException {
    Path file = Clips.numbered(dir.resolve("a.mp4"), 50, "25", "-c:v mjpeg -movflags +faststart");
    byte[] whole = Files.readAllBytes(file);
    int lastPicture = new String(whole, ISO_8859_1).lastIndexOf("\u00ff\u00d8\u00ff");
    assertThatThrownBy(
            () -> Clips.numbers(Input.of(new ByteArrayInputStream(whole, 0, lastPicture)).strict()))
        .isInstanceOf(InvalidMediaException.class);
    assertThat(Clips.numbers(Input.of(new ByteArrayInputStream(whole)).strict()))
        .isEqualTo(Clips.upTo(50));
    assertThatThrownBy(() -> Media.probe(Input.of(Arrays.copyOf(whole, 100))))
        .hasMessageContaining("cut short");
    byte[] mp3 = Media.convert(Input.generated("sine=d=5")).asBytes("mp3");
    try (AudioReader audio = Media.audio(Input.of(Arrays.copyOf(mp3, mp3.length * 3 / 4)))) {
      assertThat(audio.damage()).isNotEmpty();
    }
  }
}
