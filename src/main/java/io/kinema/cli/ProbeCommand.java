package io.kinema.cli;

import io.kinema.Media;
import io.kinema.format.MediaInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Show what a file holds.")
final class ProbeCommand extends InputCommand {
  @Option(names = "--json", description = "Print JSON in the shape of ffprobe's.")
  boolean json;

  @Override
  public void run() {
    MediaInfo info = Media.probe(input());
    Terminal.print(json ? info.toJson() : info.toString());
  }
}
