package io.kinema.command.program;

import io.kinema.core.InvalidMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Log;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Sinks;
import java.nio.file.Path;
import java.util.List;

/** Obeys an input's {@code -dump_attachment}. */
final class Attachments {
  private Attachments() {}

  static void dump(Section flags, MediaInfo input, boolean overwrite, ProgramLog log) {
    for (StreamInfo stream : input.streams()) {
      String named = InputFlags.ofStream(flags, input, stream).get("dump_attachment").orElse(null);
      byte[] content = stream.parameters().extradata();
      if (named != null && content.length == 0) {
        log.say(Log.WARNING, "Stream " + stream.index() + " has nothing to dump");
      } else if (named != null) {
        Path file = named.isEmpty() ? Path.of(ownName(stream)) : Protocols.file(named);
        boolean fromFile = Protocols.scheme(flags.url).equals("file");
        List<Path> sources = fromFile ? List.of(Protocols.file(flags.url)) : List.of();
        Sinks.write(OutputSpec.file(file).withOverwrite(overwrite).withSources(sources), content);
        log.say(Log.INFO, "Wrote attachment (" + content.length + " bytes) to '" + file + "'");
      }
    }
  }

  /** An untrusted file must not choose the folder, nor a hidden name. */
  private static String ownName(StreamInfo stream) {
    String name = stream.tag("filename").orElse("");
    if (!name.matches("[^./\\\\:\\p{Cc}][^/\\\\:\\p{Cc}]*")) {
      throw new InvalidMediaException(
          "Cannot dump stream %s: it has no plain file name of its own; give -dump_attachment one"
              .formatted(stream.index()));
    }
    return name;
  }
}
