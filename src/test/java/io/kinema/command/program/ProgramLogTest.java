package io.kinema.command.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.Log;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProgramLogTest {

  @Test
  void repeatedLinesAreFoldedUnlessAskedFor() {
    for (String setting : List.of("+level", "repeat+level+warning")) {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      ProgramLog log = new ProgramLog(text, Optional.of(setting));
      log.say(Log.WARNING, "[mp3 @ 0x1] Again\n".repeat(3));
      log.finish();
      assertThat(text.toString(UTF_8))
          .isEqualTo(
              "[mp3 @ 0x1] [warning] Again\n".repeat(setting.equals("+level") ? 1 : 3)
                  + (setting.equals("+level") ? "    Last message repeated 2 times\n" : ""));
    }
  }
}
