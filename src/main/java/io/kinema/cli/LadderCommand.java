package io.kinema.cli;

import io.kinema.Media;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.transcode.Ladder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(description = "Publish as adaptive HLS or DASH.")
final class LadderCommand extends InputCommand {
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "MANIFEST",
      description = "Such as FOLDER/master.m3u8 or FOLDER/manifest.mpd.")
  String manifest = "";

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace existing files.")
  boolean overwrite;

  @Option(
      names = "--rendition",
      paramLabel = "LINES[:BITS]",
      split = ",",
      description =
          "Such as 720 or 720:2M; may repeat. By default they are chosen from the source.")
  List<String> renditions = new ArrayList<>();

  @Option(
      names = "--segment",
      paramLabel = "TIME",
      description = "The length of a segment. The default is 4.")
  @Nullable String segment;

  private final EditArguments edits = new EditArguments();
  @Mixin CommandSpec editFlags = edits.mixin();

  @Override
  public void run() {
    Ladder job = Media.ladder(input()).edit(edits.toEdits(this::input));
    for (String rendition : renditions) {
      Matcher parts = Pattern.compile("(\\d{1,9})p?(?::(.+))?").matcher(rendition);
      Settings.require(parts.matches(), "'%s' is no rendition; write 720 or 720:2M", rendition);
      int lines = Integer.parseInt(parts.group(1));
      String bits = parts.group(2);
      job = bits == null ? job.rendition(lines) : job.rendition(lines, FlagValues.bitRate(bits));
    }
    job = segment != null ? job.segmentLength(Notation.time(segment)) : job;
    Ladder ready = overwrite ? job.overwrite() : job;
    Terminal.warn(Terminal.watch(bar -> ready.onProgress(bar).to(manifest)).losses());
  }
}
