package io.kinema.cli;

import io.kinema.Media;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Make one picture of a video, a photo or an album's cover.")
final class ThumbnailCommand extends OutputCommand {
  @Mixin ThumbnailArguments picture = new ThumbnailArguments();

  @Override
  public void run() {
    picture.apply(Media.thumbnail(input())).to(output());
  }
}
