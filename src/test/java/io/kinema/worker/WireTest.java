package io.kinema.worker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.Limits;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WireTest {
  private static Object carry(Object value) throws IOException {
    byte[] bytes = Wire.encode(new Message.Done(value));
    return ((Message.Done) Wire.decode(new DataInputStream(new ByteArrayInputStream(bytes))))
        .result();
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
        .hasRootCauseMessage("java.net.URI");
  }
}
