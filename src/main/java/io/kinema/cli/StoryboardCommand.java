package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.thumbnail.Storyboard;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Make sprite images and a WebVTT file for a web player's seek bar.")
final class StoryboardCommand extends InputCommand {
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "NAME.vtt",
      description = "The sprites go beside it.")
  String output = "";

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace existing files.")
  boolean overwrite;

  @Option(names = "--tiles", paramLabel = "N", description = "The default is 100.")
  @Nullable Integer tiles;

  @Option(
      names = "--every",
      paramLabel = "TIME",
      description = "One tile for each interval instead.")
  @Nullable String every;

  @Option(
      names = "--grid",
      paramLabel = "COLUMNSxROWS",
      description = "Tiles in one sprite. The default is 10x10.")
  String grid = "10x10";

  @Option(names = "--tile-width", paramLabel = "PIXELS", description = "The default is 160.")
  int tileWidth = 160;

  @Option(names = "--format", paramLabel = "NAME", description = "jpeg, png or webp.")
  ImageFormat format = ImageFormat.JPEG;

  @Option(names = "--fast", description = "Take key frames.")
  boolean fast;

  @Override
  public void run() {
    Settings.require(tiles == null || every == null, "Give --tiles or --every, not both");
    Size sprite = FlagValues.grid(grid);
    Storyboard job = Media.storyboard(input()).grid(sprite.width(), sprite.height());
    job = job.tileWidth(tileWidth).format(format);
    job = tiles != null ? job.tiles(tiles) : job;
    job = every != null ? job.every(Notation.time(every)) : job;
    job = fast ? job.fast() : job;
    (overwrite ? job.overwrite() : job).to(output);
  }
}
