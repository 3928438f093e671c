package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.thumbnail.ContactSheet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Make a grid of frames with their times.")
final class SheetCommand extends OutputCommand {
  @Option(names = "--grid", paramLabel = "COLUMNSxROWS", description = "The default is 4x4.")
  String grid = "4x4";

  @Option(names = "--tile-width", paramLabel = "PIXELS", description = "The default is 320.")
  int tileWidth = 320;

  @Option(names = "--no-times", description = "Leave the times out.")
  boolean noTimes;

  @Option(names = "--fast", description = "Take key frames.")
  boolean fast;

  @Override
  public void run() {
    Size tiles = FlagValues.grid(grid);
    ContactSheet job =
        Media.sheet(input()).grid(tiles.width(), tiles.height()).tileWidth(tileWidth);
    job = noTimes ? job.withoutTimes() : job;
    (fast ? job.fast() : job).to(output());
  }
}
