package io.kinema.internal.text;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads ffmpeg's preset files: {@code name=value} lines, with {@code #} for comments. */
public final class PresetFile {
  private PresetFile() {}

  public static Map<String, String> read(Path file) {
    return parse(TextFile.read(file), file.toString());
  }

  /** Reads options that Kinema's own tables give on one line, parted by spaces. */
  public static Map<String, String> inline(String pairs) {
    return parse(pairs.replace(' ', '\n'), pairs);
  }

  public static Map<String, String> parse(String text, String name) {
    Map<String, String> options = new LinkedHashMap<>();
    List<String> lines = text.lines().map(String::strip).toList();
    for (int at = 0; at < lines.size(); at++) {
      String[] parts = lines.get(at).split("=", 2);
      if (lines.get(at).isEmpty() || lines.get(at).startsWith("#")) {
        continue;
      }
      if (parts.length < 2 || parts[0].isEmpty() || parts[1].isBlank()) {
        throw new IllegalArgumentException(
            "Line " + (at + 1) + " of the preset " + name + " is not name=value: " + lines.get(at));
      }
      options.put(parts[0].strip(), parts[1].strip());
    }
    return options;
  }
}
