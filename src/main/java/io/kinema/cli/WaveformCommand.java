package io.kinema.cli;

import static java.util.Objects.requireNonNull;

import io.kinema.Media;
import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.thumbnail.Waveform;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Draw the sound's waveform, or print its peaks.")
final class WaveformCommand extends InputCommand {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "OUT",
      description = "A .png, .jpg, .webp or .avif file.")
  @Nullable String output;

  @Option(
      names = {"-y", "--overwrite"},
      description = "Replace an existing file.")
  boolean overwrite;

  @Option(names = "--size", paramLabel = "WxH", description = "The default is 1200x240.")
  String size = "1200x240";

  @Option(names = "--color", paramLabel = "COLOUR", description = "Of the wave.")
  @Nullable String color;

  @Option(names = "--background", paramLabel = "COLOUR", description = "The default is clear.")
  @Nullable String background;

  @Option(
      names = "--peaks",
      paramLabel = "N",
      description = "Print this many peaks as a JSON array instead.")
  @Nullable Integer peaks;

  @Override
  public void run() {
    Settings.require((output == null) != (peaks == null), "Give either --output or --peaks");
    Size pixels = Notation.size(size);
    Waveform job = Media.waveform(input()).size(pixels.width(), pixels.height());
    job = color != null ? job.color(Notation.color(color)) : job;
    job = background != null ? job.background(Notation.color(background)) : job;
    if (output != null) {
      (overwrite ? job.overwrite() : job).to(output);
    } else {
      Terminal.print(Arrays.toString(job.asPeaks(requireNonNull(peaks))));
    }
  }
}
