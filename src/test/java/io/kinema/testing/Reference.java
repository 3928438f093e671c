package io.kinema.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;

/** The ffmpeg program that comes with the bindings. */
public final class Reference {
  private static String program;

  private Reference() {}

  public static synchronized List<String> command(String arguments, Object... values) {
    if (program == null) {
      try {
        program = Loader.load(org.bytedeco.ffmpeg.ffmpeg.class);
      } catch (LinkageError e) {
        program = "";
      }
    }
    Required.that(!program.isEmpty(), "the reference ffmpeg (libpulse0, libasound2, libxcb-shm0)");
    List<String> command =
        new ArrayList<>(
            List.of(
                "env",
                "LD_LIBRARY_PATH=" + Path.of(program).getParent(),
                program,
                "-nostdin",
                "-v",
                "error",
                "-y"));
    command.addAll(Clips.words(arguments, values));
    return command;
  }

  /**
   * Returns what the ffprobe program reads, by keys such as {@code streams.stream.0.tags.title}, in
   * lower case.
   */
  public static Map<String, String> probe(Path file, String flags) {
    List<String> command = new ArrayList<>(command("-").subList(0, 2));
    command.addAll(
        List.of(Loader.load(org.bytedeco.ffmpeg.ffprobe.class), "-v", "error", "-of", "flat"));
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

  /** Returns where {@code ffmpeg} or {@code ffprobe} is. */
  public static String path(String name) {
    command("-");
    return name.equals("ffmpeg") ? program : Loader.load(org.bytedeco.ffmpeg.ffprobe.class);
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
