package io.kinema.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PresetFileTest {
  @Test
  void readsPairsInOrder(@TempDir Path dir) throws IOException {
    Path file = Files.writeString(dir.resolve("a.ffpreset"), "# note\n\n b = 1 \r\na=x=y\n");

    assertThat(PresetFile.read(file)).containsExactly(Map.entry("b", "1"), Map.entry("a", "x=y"));
    assertThat(PresetFile.inline("b=1 a=2"))
        .containsExactly(Map.entry("b", "1"), Map.entry("a", "2"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "=1", "a="})
  void namesALineThatIsNoPair(String line) {
    assertThatThrownBy(() -> PresetFile.parse("\n" + line, "p"))
        .hasMessage("Line 2 of the preset p is not name=value: " + line);
  }
}
