package io.kinema.cli;

import io.kinema.Media;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Make one picture of a video, a photo or an album's cover.")
final class ThumbnailCommand implements Runnable {
  @Mixin InputArguments source = new InputArguments();
  @Mixin OutputArguments target = new OutputArguments();
  @Mixin ThumbnailArguments picture = new ThumbnailArguments();

  @Override
  public void run() {
    picture.apply(Media.thumbnail(source.input())).to(target.output());
  }
}
