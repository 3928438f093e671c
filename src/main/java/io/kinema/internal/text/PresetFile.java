package io.kinema.internal.text;

import io.kinema.internal.Settings;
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
      String line = lines.get(at);
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      String[] parts = line.split("=", 2);
      boolean valid = parts.length == 2 && !parts[0].isEmpty() && !parts[1].isBlank();
      Settings.require(valid, "Line %s of the preset %s is not name=value: %s", at + 1, name, line);
      options.put(parts[0].strip(), parts[1].strip());
    }
    return options;
  }
}
