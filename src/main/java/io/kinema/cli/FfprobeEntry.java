package io.kinema.cli;

import io.kinema.command.FfprobeCommand;
import io.kinema.internal.Access;
import io.kinema.internal.Log;
import java.util.List;
import java.util.function.IntSupplier;
import picocli.CommandLine.Command;

/** Its arguments follow ffprobe's grammar, so {@link Main} hands them over unparsed. */
@Command(description = "Run a command line of ffprobe, in process.")
final class FfprobeEntry implements Runnable {
  private static FfprobeCommand command(List<String> arguments) {
    Log.assumeOneJob();
    return FfprobeCommand.of(arguments).stdout(Terminal.out()).stderr(System.err);
  }

  static void run(List<String> arguments) {
    command(arguments.isEmpty() ? List.of("-h") : arguments).run();
  }

  /** Behaves as the program's own process does, and returns its exit code. */
  static int launch(List<String> arguments) {
    return Access.lookUp(FfprobeCommand.class, IntSupplier.class)
        .apply(command(arguments))
        .getAsInt();
  }

  @Override
  public void run() {
    run(List.of());
  }
}
