package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Errors;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/** The Java streams that stand in for a process's own. */
record Pipes(InputStream in, OutputStream out, OutputStream error) {
  static Pipes usual() {
    return new Pipes(System.in, System.out, OutputStream.nullOutputStream());
  }

  static boolean isStandardInput(String url) {
    return url.matches("-|pipe:0?|fd:|/dev/stdin");
  }

  /** Returns the stream that an output's name stands for. */
  Optional<OutputStream> named(String url) {
    return switch (url) {
      case "-", "pipe:", "pipe:1" -> Optional.of(out);
      case "pipe:2" -> Optional.of(error);
      default -> Optional.empty();
    };
  }

  static void print(OutputStream stream, String text) {
    try {
      stream.write(text.getBytes(UTF_8));
      stream.flush();
    } catch (IOException e) {
      throw Errors.of(e, "write a report");
    }
  }
}
