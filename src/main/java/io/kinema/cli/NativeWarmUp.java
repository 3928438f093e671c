package io.kinema.cli;

import io.kinema.core.MediaException;
import io.kinema.internal.Natives;

/** Loads FFmpeg on another core while the arguments are being parsed. */
final class NativeWarmUp {
  private NativeWarmUp() {}

  static void start(String command) {
    if (command.matches(
        "probe|thumbnail|convert|tag|ladder|analyze|sheet|storyboard|preview|waveform")) {
      Thread thread =
          new Thread(
              () -> {
                try {
                  Natives.load();
                } catch (MediaException kept) {
                  // The job's own call reports it.
                }
              },
              "kinema-load");
      thread.setDaemon(true);
      thread.start();
    }
  }
}
