package io.kinema.batch.json;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonObjectTest {
  @Test
  void readsTheTextsOfTheOuterObject() {
    JsonObject object =
        JsonObject.parse(
                " {\"a\": \"x\", \"n\": -1.5e3, \"o\": {\"in\": \"y\"}, \"l\": [\"z\"], \"b\": \"\"}")
            .orElseThrow();

    assertThat(object.members()).containsOnlyKeys("a", "n", "o", "l", "b");
    assertThat(object.text("a")).hasValue("x");
    assertThat(object.text("b")).hasValue("");
    assertThat(object.text("n")).isEmpty();
    assertThat(object.text("in")).isEmpty();
    assertThat(object.has("n")).isTrue();
    assertThat(object.has("in")).isFalse();
  }

  @Test
  void undoesEscapes() {
    assertThat(JsonObject.parse("{\"a\":\"\\u0024\\n\\t\\/\\\\\\\"\"}").orElseThrow().text("a"))
        .hasValue("$\n\t/\\\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "[1]", "{", "{\"a\": \"b", "{\"a\": {}"})
  void refusesWhatIsNoWholeObject(String text) {
    assertThat(JsonObject.parse(text)).isEmpty();
  }
}
