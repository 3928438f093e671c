package io.kinema.command.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.Progress;
import io.kinema.internal.Errors;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A command line, and the Java streams that stand in for those of a process.
 *
 * @param onProgress only ffmpeg reports progress
 * @param inPlace whether ffmpeg writes its files under their own names from the start
 */
@RecordBuilder
public record Invocation(
    List<String> words,
    InputStream stdin,
    OutputStream stdout,
    OutputStream stderr,
    Consumer<Progress> onProgress,
    boolean inPlace)
    implements InvocationBuilder.With {
  /** Uses this process's standard input and output, and discards the log. */
  public static Invocation of(List<String> words) {
    OutputStream log = OutputStream.nullOutputStream();
    return new Invocation(List.copyOf(words), System.in, System.out, log, progress -> {}, false);
  }

  /** Returns the stream that an output's name stands for. */
  Optional<OutputStream> pipe(String url) {
    return switch (url) {
      case "-", "pipe:", "pipe:1" -> Optional.of(stdout);
      case "pipe:2" -> Optional.of(stderr);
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
