package io.kinema.cli;

import io.kinema.Media;
import io.kinema.format.MediaInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Show what a file holds.")
final class ProbeCommand implements Runnable {
  @Mixin InputArguments source = new InputArguments();

  @Option(names = "--json", description = "Print JSON in the shape of ffprobe's.")
  boolean json;

  @Override
  public void run() {
    MediaInfo info = Media.probe(source.input());
    Terminal.print(json ? info.toJson() : info.toString());
  }
}
