package io.kinema.cli;

import io.kinema.command.FfmpegCommand;
import io.kinema.transcode.Running;
import java.util.List;
import picocli.CommandLine.Command;

/** Its arguments follow ffmpeg's grammar, so {@link Main} hands them over unparsed. */
@Command(description = "Run a command line of ffmpeg, in process.")
final class FfmpegEntry implements Runnable {
  static void run(List<String> arguments) {
    Terminal.await(
        FfmpegCommand.of(arguments.isEmpty() ? List.of("-h") : arguments)
            .stdout(Terminal.out())
            .stderr(System.err)
            .start(),
        Running::stop);
  }

  @Override
  public void run() {
    run(List.of());
  }
}
