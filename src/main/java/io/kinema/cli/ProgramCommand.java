package io.kinema.cli;

import io.kinema.command.program.FfmpegProgram;
import io.kinema.command.program.FfprobeProgram;
import io.kinema.command.program.Invocation;
import io.kinema.command.program.Launcher;
import io.kinema.internal.Log;
import io.kinema.transcode.Running;
import java.util.List;
import picocli.CommandLine.Command;

/**
 * ffmpeg and ffprobe have a grammar of their own, so {@link Main} hands their arguments over
 * unparsed.
 */
@Command(description = "Run a command line of ${COMMAND-NAME}, in process.")
record ProgramCommand(String program) implements Runnable {
  @Override
  public void run() {
    execute(program, List.of());
  }

  /**
   * Returns the exit code. The launchers that bear the programs' names pass {@code --as-ffmpeg} or
   * {@code --as-ffprobe}, and get the behaviour of the program's own process.
   */
  static int execute(String name, List<String> words) {
    Log.assumeOneJob();
    Invocation given = Invocation.of(words).withStdout(Terminal.out()).withStderr(System.err);
    Invocation orHelp = words.isEmpty() ? given.withWords(List.of("-h")) : given;
    switch (name) {
      case "ffmpeg" ->
          Terminal.await(FfmpegProgram.start(FfmpegProgram.prepare(orHelp)), Running::stop);
      case "ffprobe" -> FfprobeProgram.run(orHelp);
      default -> {
        return Launcher.launch(name.substring("--as-".length()), given);
      }
    }
    return 0;
  }
}
