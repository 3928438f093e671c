package io.kinema.cli;

import io.kinema.core.MediaException;
import io.kinema.desktop.Player;
import io.kinema.desktop.Windows;
import io.kinema.frame.Notation;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Play a file or URL in a window.",
      "Keys: space, arrows, Home, comma and point (step), [ ] (speed), M (mute), L (loop), F (full screen), Q."
    })
final class PlayCommand extends InputCommand {
  @Option(names = "--from", paramLabel = "TIME", description = "Where to start.")
  String from = "0";

  @Option(names = "--loop", description = "Start over at the end.")
  boolean loop;

  @Override
  public void run() {
    Duration start = Notation.time(from);
    CompletableFuture<@Nullable MediaException> end = new CompletableFuture<>();
    try (Player player = Windows.show(input())) {
      player.onError(end::complete).onClose(() -> end.complete(null));
      player.setLoop(loop);
      player.seek(start);
      MediaException failure = end.join();
      if (failure != null) {
        throw failure;
      }
    }
  }
}
