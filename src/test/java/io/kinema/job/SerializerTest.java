package io.kinema.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Limits;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.StreamCorruptedException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SerializerTest {
  private static Object carry(Object value) throws IOException {
    return read(Serializer.toBytes(value));
  }

  private static Object read(byte[] bytes) throws IOException {
    return Serializer.read(new DataInputStream(new ByteArrayInputStream(bytes)), Object.class);
  }

  static Stream<Object> values() {
    return Stream.of(
        true,
        -3,
        1L << 40,
        0.25,
        "",
        "\u65e5\ud800 \0",
        Duration.ofNanos(-1),
        MediaType.AUDIO,
        Rational.of(2, 3),
        Optional.empty(),
        Optional.of("a"),
        OptionalInt.of(1),
        OptionalLong.empty(),
        OptionalDouble.of(2),
        Arrays.asList(1, null),
        Set.of(1, 2),
        Map.of("a", List.of(Size.of(1, 2))),
        new Loss(Loss.Reason.TAG, "gone"));
  }

  @ParameterizedTest
  @MethodSource("values")
  void aValueArrivesAndNoPartOfItPassesForOne(Object value) throws IOException {
    byte[] bytes = Serializer.toBytes(value);
    assertThat(read(bytes)).isEqualTo(value);
    for (int length = 0; length < bytes.length; length++) {
      byte[] cut = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> read(cut)).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void anyChangedByteGivesAValueOrAnIoException() throws IOException {
    byte[] bytes = Serializer.toBytes(values().toList());
    int refused = 0;
    for (int at = 0; at < bytes.length; at++) {
      for (int bit : new int[] {1, 8, 128}) {
        byte[] changed = bytes.clone();
        changed[at] ^= (byte) bit;
        try {
          read(changed);
        } catch (IOException garbled) {
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(bytes.length);
  }

  @Test
  void aRecordIsCheckedAnew() throws IOException {
    byte[] bytes = Serializer.toBytes(Size.of(1, 1));
    bytes[bytes.length - 1] = 0;
    assertThatThrownBy(() -> read(bytes))
        .isInstanceOf(StreamCorruptedException.class)
        .hasRootCauseMessage("A size must be positive: 1x0");
  }

  @Test
  void endlessNestingIsRefused() throws IOException {
    Object nested = 1;
    for (int depth = 0; depth < 101; depth++) {
      nested = List.of(nested);
    }
    byte[] bytes = Serializer.toBytes(nested);
    assertThatThrownBy(() -> read(bytes)).isInstanceOf(StreamCorruptedException.class);
  }

  @Test
  void floatsTakeFourBytesEach() throws IOException {
    float[] peaks = new float[1000];
    peaks[7] = 0.3f;
    assertThat((float[]) carry(peaks)).containsExactly(peaks);
    assertThat(Serializer.toBytes(peaks)).hasSizeLessThan(4100);
  }

  @Test
  void everyLimitArrives() throws IOException {
    Limits limits = Limits.forUploads().withCodecs("h264");
    assertThat(carry(limits)).hasToString(limits.toString());
    assertThat(carry(Limits.defaults())).hasToString(Limits.defaults().toString());
  }

  @Test
  void anInputKeepsItsSettings() throws IOException {
    InputSpec sent =
        IoAccess.spec(
            Input.of(new byte[] {1, 2})
                .charset(ISO_8859_1)
                .threads(3)
                .trust(Path.of("ca.pem"))
                .option("a", "b"));
    InputSpec arrived = (InputSpec) carry(sent);
    assertThat(arrived)
        .extracting(
            InputSpec::bytes,
            InputSpec::charset,
            InputSpec::threads,
            each -> each.policy().extraAuthorities(),
            InputSpec::options)
        .containsExactly(
            ByteBuffer.wrap(new byte[] {1, 2}),
            ISO_8859_1,
            3,
            List.of(Path.of("ca.pem").toAbsolutePath()),
            Map.of("a", "b"));
  }

  @Test
  void aForeignClassIsNotReadBack() {
    assertThatThrownBy(() -> carry(URI.create("a:b")))
        .isInstanceOf(IOException.class)
        .hasMessage("java.net.URI");
    assertThatThrownBy(() -> carry(DayOfWeek.MONDAY))
        .isInstanceOf(IOException.class)
        .hasRootCauseMessage("java.time.DayOfWeek");
  }
}
