package io.kinema.cli;

import io.kinema.frame.Notation;
import io.kinema.io.Input;
import java.net.URI;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that reads one input. */
abstract class InputCommand implements Runnable {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "A file, a URL, or - for standard input.")
  String file = "";

  @Option(names = "--follow-references", description = "Let a playlist open what it names.")
  boolean followReferences;

  @Option(names = "--strict", description = "Fail at damage rather than skip it.")
  boolean strict;

  @Option(names = "--timeout", paramLabel = "TIME", description = "The longest wait for the input.")
  @Nullable String timeout;

  @Option(
      names = "--charset",
      paramLabel = "NAME",
      description = "The encoding of subtitles that are not Unicode.")
  @Nullable Charset charset;

  Input input() {
    return input(file);
  }

  Input input(String name) {
    Input input;
    if (name.equals("-")) {
      input = Input.of(System.in);
    } else {
      input = isUrl(name) ? Input.of(URI.create(name)) : Input.of(name);
    }
    input = followReferences ? input.followReferences() : input;
    input = strict ? input.strict() : input;
    input = timeout != null ? input.timeout(Notation.time(timeout)) : input;
    return charset != null ? input.charset(charset) : input;
  }

  static boolean isUrl(String name) {
    return name.matches("[a-zA-Z][a-zA-Z0-9+]+://.*");
  }
}
