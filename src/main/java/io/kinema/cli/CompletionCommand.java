package io.kinema.cli;

import picocli.CommandLine.Command;

@Command(description = "Print a completion script for bash and zsh.")
final class CompletionCommand implements Runnable {
  @Override
  public void run() {
    Terminal.print(picocli.AutoComplete.bash("kinema", Main.parser(all -> true)));
  }
}
