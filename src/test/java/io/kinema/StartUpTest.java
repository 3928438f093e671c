package io.kinema;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.kinema.core.ImageFormat;
import io.kinema.format.Device;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Peer;
import io.kinema.testing.Required;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartUpTest {
  @TempDir Path dir;

  public static final class AllJobs {
    public static void main(String[] args) {
      Media.convert(Input.generated(Clips.numberedSource(25, "25") + "[out0];sine=d=1[out1]"))
          .to(args[0] + "/a.mp4");
      Media.convert(args[0] + "/a.mp4").to(args[0] + "/b.webm");
      Media.probe(args[0] + "/b.webm");
      Arrays.stream(ImageFormat.values())
          .forEach(
              format ->
                  Media.thumbnail(args[0] + "/b.webm")
                      .at(ofMillis(400))
                      .to(args[0] + "/c." + format.extension()));
      if (args.length > 1) {
        System.out.print(
            Peer.read(Path.of("/proc/self/maps")).contains("libavdevice")
                + " "
                + catchThrowable(Device::cameras).getMessage());
      }
    }
  }

  @Test
  void jobsPrintNothingAndLoadNoAwtEvenWithoutAHome() throws IOException {
    Path classes = dir.resolve("classes.log");
    Fork run =
        Fork.main(
                AllJobs.class,
                List.of(
                    "-Duser.home=/proc/no-home",
                    "-Djava.io.tmpdir=" + dir,
                    "-Xlog:class+init:file=" + classes),
                dir)
            .succeeded();
    assertThat(run.text() + run.err()).isEmpty();
    assertThat(Clips.numbers(dir.resolve("c.jpg"))).containsExactly(10);
    assertThat(Files.readString(classes)).contains("io/kinema/Media").doesNotContain("'java/awt/");
  }

  @Test
  void withoutTheDesktopsLibrariesOnlyDevicesFail() throws IOException {
    Required.that(Files.exists(Path.of("/proc/self/maps")), "Linux");
    // The loader finds these first, and cannot use them.
    Path broken = Files.createDirectory(dir.resolve("lib"));
    for (String name :
        List.of("libpulse.so.0", "libasound.so.2", "libxcb.so.1", "libxcb-shm.so.0")) {
      Files.createFile(broken.resolve(name));
    }
    Fork run =
        Fork.run(
                Fork.java(AllJobs.class, List.of(), dir, "devices"),
                Map.of("LD_LIBRARY_PATH", broken.toString()))
            .succeeded();
    assertThat(run.err()).isEmpty();
    assertThat(run.text())
        .startsWith("false ")
        .containsPattern("Install the system package lib(pulse0|asound2|xcb)");
    assertThat(Clips.numbers(dir.resolve("c.png"))).containsExactly(10);
  }

  public static final class Twice {
    public static void main(String[] args) throws Exception {
      // With no natives, these show that other formats are turned down by their signature alone.
      Path text = Files.writeString(Path.of(args[0], "notes.txt"), "Not media.");
      assertThat(ImageIO.read(text.toFile())).isNull();
      assertThatThrownBy(() -> AudioSystem.getAudioInputStream(text.toFile()))
          .isInstanceOf(UnsupportedAudioFileException.class);
      System.out.println(catchThrowable(() -> Media.probe(text)));
      System.out.println(catchThrowable(() -> Media.thumbnail(text).asImage()));
    }
  }

  @Test
  void withoutNativesEveryCallNamesTheCause() {
    String classPath =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !entry.matches(".*ffmpeg-[\\d.-]+-[a-z].*\\.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(Fork.main(Twice.class, List.of("-cp", classPath), dir).succeeded().text().lines())
        .hasSize(2)
        .allSatisfy(
            line ->
                assertThat(line)
                    .contains(
                        "UnsupportedMediaException",
                        "Put the jar org.bytedeco:ffmpeg with the classifier"));
  }
}
