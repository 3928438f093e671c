package io.kinema.cli;

import io.kinema.command.FfmpegCommand;
import io.kinema.internal.Spelling;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "List what this build can do.")
final class ListCommand implements Runnable {
  private static final String KINDS =
      "codecs, encoders, decoders, formats, muxers, demuxers, filters, bsfs, protocols, devices, pix_fmts, sample_fmts or layouts";

  @Parameters(index = "0", arity = "0..1", paramLabel = "KIND", description = KINDS + ".")
  String kind = "codecs";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "NAME",
      description = "Show the options of this one.")
  @Nullable String name;

  @Override
  public void run() {
    List<String> kinds = List.of(KINDS.split(", | or ", -1));
    if (!kinds.contains(kind)) {
      throw new IllegalArgumentException(
          "There is no list '" + kind + "'" + Spelling.suggest(kind, kinds));
    }
    String one =
        Map.of("codecs", "encoder", "formats", "muxer")
            .getOrDefault(kind, kind.replaceFirst("s$", ""));
    FfmpegCommand.of(name == null ? List.of("-" + kind) : List.of("-h", one + "=" + name)).run();
  }
}
