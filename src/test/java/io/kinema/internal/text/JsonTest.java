package io.kinema.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Immutable;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JsonTest {
  private static final Map<String, Object> VALUE =
      Immutable.with(Map.of("a", List.of(1, true, "x\"")), "b", List.of(Map.of(), List.of()));

  @Test
  void writesOneLine() {
    assertThat(Json.line(VALUE)).isEqualTo("{\"a\":[1,true,\"x\\\"\"],\"b\":[{},[]]}");
  }

  @Test
  void indents() {
    assertThat(Json.pretty(Map.of("a", List.of(1, 2.5))))
        .isEqualTo("{\n  \"a\": [\n    1,\n    2.5\n  ]\n}");
  }

  @Test
  void foldsIndentedTextIntoALine() {
    assertThat(Json.line(List.of(new Json.Raw("{\n  \"a\": \"b\\n c\"\n}"))))
        .isEqualTo("[{\"a\": \"b\\n c\"}]");
  }
}
