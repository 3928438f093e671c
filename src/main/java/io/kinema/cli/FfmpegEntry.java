package io.kinema.cli;

import io.kinema.command.FfmpegCommand;
import io.kinema.internal.Access;
import io.kinema.internal.Log;
import io.kinema.transcode.Running;
import java.util.List;
import java.util.function.IntSupplier;
import picocli.CommandLine.Command;

/** Its arguments follow ffmpeg's grammar, so {@link Main} hands them over unparsed. */
@Command(description = "Run a command line of ffmpeg, in process.")
final class FfmpegEntry implements Runnable {
  private static FfmpegCommand command(List<String> arguments) {
    Log.assumeOneJob();
    return FfmpegCommand.of(arguments).stdout(Terminal.out()).stderr(System.err);
  }

  static void run(List<String> arguments) {
    Terminal.await(command(arguments.isEmpty() ? List.of("-h") : arguments).start(), Running::stop);
  }

  /** Behaves as the program's own process does, and returns its exit code. */
  static int launch(List<String> arguments) {
    return Access.lookUp(FfmpegCommand.class, IntSupplier.class)
        .apply(command(arguments))
        .getAsInt();
  }

  @Override
  public void run() {
    run(List.of());
  }
}
