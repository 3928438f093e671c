package io.kinema.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.kinema.core.Size;
import io.kinema.internal.Natives;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlagValuesTest {
  @ParameterizedTest
  @CsvSource({"7,7", "500k,500000", "1.5MB,1500000", "8Mi,8388608", "2G,2000000000"})
  void sizesTakeSuffixes(String text, long bytes) {
    Natives.load();
    assertThat(FlagValues.bytes(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({"4000,4000", "128k,128000", "2M,2000000"})
  void soDoBitRates(String text, long bits) {
    assertThat(FlagValues.bitRate(text)).isEqualTo(bits);
  }

  @Test
  void aBoxMayLeaveASideOpen() {
    assertThat(FlagValues.box("320x240")).isEqualTo(Size.of(320, 240));
    assertThat(FlagValues.box("320x")).isEqualTo(Size.of(320, Integer.MAX_VALUE));
    assertThat(FlagValues.box("x240")).isEqualTo(Size.of(Integer.MAX_VALUE, 240));
    assertThat(FlagValues.grid("4x3")).isEqualTo(Size.of(4, 3));
  }

  @Test
  void aPairEndsItsKeyAtTheFirstSign() {
    assertThat(FlagValues.pair("a=b=c")).isEqualTo(Map.entry("a", "b=c"));
    assertThat(FlagValues.pair("a=")).isEqualTo(Map.entry("a", ""));
  }

  private static void refuses(Function<String, ?> reader, String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> assertThat(reader.apply(text)).isNotNull())
        .withMessageContaining(message);
  }

  @Test
  void aWrongValueIsNamed() {
    refuses(FlagValues::bytes, "-1", "'-1' is no size");
    refuses(FlagValues::bytes, "10m", "'10m' is no size");
    refuses(FlagValues::bitRate, "3999", "3999 bits a second is too low");
    refuses(FlagValues::grid, "vga", "'vga' is no grid");
    refuses(FlagValues::pair, "=b", "'=b' is not of the form");
    refuses(FlagValues::pair, "a", "'a' is not of the form");
  }
}
