package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.thumbnail.Preview;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Make a short animated GIF or WebP.")
final class PreviewCommand extends OutputCommand {
  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "The default is a tenth of the way in.")
  @Nullable String from;

  @Option(names = "--duration", paramLabel = "TIME", description = "The default is 3 seconds.")
  String duration = "3";

  @Option(names = "--size", paramLabel = "WxH", description = "The default is 320x320.")
  String size = "320x320";

  @Option(names = "--fps", paramLabel = "N", description = "The default is 10.")
  int frameRate = 10;

  @Override
  public void run() {
    Size box = FlagValues.box(size);
    Preview job = Media.preview(input()).duration(Notation.time(duration));
    job = job.fit(box.width(), box.height()).frameRate(frameRate);
    (from != null ? job.from(Notation.time(from)) : job).to(output());
  }
}
