package io.kinema.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Natives;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;

/** The ffmpeg program that comes with the bindings. */
public final class Reference {
  /** What libavdevice links to, and a server lacks. */
  private static final List<String> DESKTOP_LIBRARIES =
      List.of("libpulse.so.0", "libasound.so.2", "libxcb.so.1", "libxcb-shm.so.0");

  private static final Map<String, String> PROGRAMS = new HashMap<>();

  private Reference() {}

  public static List<String> command(String arguments, Object... values) {
    List<String> command =
        new ArrayList<>(List.of(path("ffmpeg"), "-nostdin", "-v", "error", "-y"));
    command.addAll(Clips.words(arguments, values));
    return command;
  }

  /** Returns where {@code ffmpeg} or {@code ffprobe} is. */
  public static synchronized String path(String name) {
    if (PROGRAMS.isEmpty()) {
      Natives.loadFilters();
      if (System.getProperty("os.name").equals("Linux")) {
        installOnLinux();
      } else {
        PROGRAMS.put("ffmpeg", Loader.load(org.bytedeco.ffmpeg.ffmpeg.class));
        PROGRAMS.put("ffprobe", Loader.load(org.bytedeco.ffmpeg.ffprobe.class));
      }
    }
    return PROGRAMS.get(name);
  }

  /**
   * Writes a script for each program that finds its libraries. The programs call none of the
   * desktop's unless a device is opened, so where those are missing any other can stand in.
   */
  private static void installOnLinux() {
    Path natives = Path.of(Loader.load(org.bytedeco.ffmpeg.global.avutil.class)).getParent();
    try {
      Path folder = Files.createTempDirectory("reference");
      folder.toFile().deleteOnExit();
      for (String name : hasDesktopLibraries() ? List.<String>of() : DESKTOP_LIBRARIES) {
        Files.createSymbolicLink(folder.resolve(name), natives.resolve("libdrm.so.2"))
            .toFile()
            .deleteOnExit();
      }
      for (String name : List.of("ffmpeg", "ffprobe")) {
        File program =
            Loader.cacheResource("/org/bytedeco/ffmpeg/" + natives.getFileName() + "/" + name);
        File script =
            Files.writeString(
                    folder.resolve(name),
                    "#!/bin/sh\nLD_LIBRARY_PATH='%s:%s' exec '%s' \"$@\"\n"
                        .formatted(natives, folder, program))
                .toFile();
        script.deleteOnExit();
        assertThat(program.setExecutable(true) && script.setExecutable(true)).isTrue();
        PROGRAMS.put(name, script.getPath());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Trying also unpacks libavdevice, which the programs need. */
  public static boolean hasDesktopLibraries() {
    try {
      Natives.loadDevices();
      return true;
    } catch (UnsupportedMediaException missing) {
      return false;
    }
  }

  /** Takes out what the system's loader says about the libraries that stand in. */
  static String withoutLoaderWarnings(String errors) {
    return errors.replaceAll("(?m)^.*: no version information available .*\n", "");
  }

  /**
   * Returns what the ffprobe program reads, by keys such as {@code streams.stream.0.tags.title}, in
   * lower case.
   */
  public static Map<String, String> probe(Path file, String flags) {
    List<String> command = new ArrayList<>(List.of(path("ffprobe"), "-v", "error", "-of", "flat"));
    command.addAll(Clips.words(flags + " {}", file));
    Map<String, String> fields = new LinkedHashMap<>();
    Fork.run(command, Map.of())
        .succeeded()
        .text()
        .lines()
        .map(line -> line.split("=", 2))
        .forEach(
            pair ->
                fields.put(pair[0].toLowerCase(Locale.ROOT), pair[1].replaceAll("^\"|\"$", "")));
    return fields;
  }

  public static Fork ffprobe(List<String> arguments) {
    return Fork.run(
        Stream.concat(Stream.of(path("ffprobe"), "-v", "error"), arguments.stream()).toList(),
        Map.of());
  }

  public static Map<String, String> probe(Path file) {
    return probe(file, "-show_format -show_streams -show_chapters");
  }

  public static String exiftool(String arguments, Object... values) {
    List<String> command = new ArrayList<>(List.of(Required.program("exiftool")));
    command.addAll(Clips.words(arguments, values));
    return Fork.run(command, Map.of()).succeeded().text().strip();
  }

  public static byte[] run(String arguments, Object... values) {
    return Fork.run(command(arguments, values), Map.of()).succeeded().out();
  }
}
