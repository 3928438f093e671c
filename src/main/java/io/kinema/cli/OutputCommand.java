package io.kinema.cli;

import io.kinema.io.Output;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that reads one input and writes one output. */
abstract class OutputCommand extends InputCommand {
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT",
      description = "A file, whose extension implies the format; a URL; or - for standard output.")
  String target = "";

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "The format, where no extension tells it.")
  @Nullable String format;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace an existing file.")
  boolean overwrite;

  Output output() {
    if (target.equals("-")) {
      if (format == null) {
        throw new IllegalArgumentException("Standard output needs --format");
      }
      return Output.of(Terminal.out(), format);
    }
    Output output = isUrl(target) ? Output.of(URI.create(target)) : Output.of(target);
    output = format != null ? output.format(format) : output;
    return overwrite ? output.overwrite() : output;
  }
}
