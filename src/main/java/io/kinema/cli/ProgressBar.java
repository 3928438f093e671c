package io.kinema.cli;

import io.kinema.batch.Outcome;
import io.kinema.core.Progress;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** One line on a terminal that is drawn over and over. Elsewhere it prints nothing. */
final class ProgressBar implements Consumer<Progress>, AutoCloseable {
  private static final int WIDTH = 30;

  /** The launcher tells, since Java cannot ask about standard error. */
  private final boolean visible = Boolean.getBoolean("kinema.terminal");

  private boolean drawn;

  @Override
  public void accept(Progress progress) {
    show(progress.fraction(), progress.toString());
  }

  void count(Outcome file) {
    double fraction = (double) file.finished() / file.total();
    show(OptionalDouble.of(fraction), file.finished() + " of " + file.total());
  }

  private synchronized void show(OptionalDouble fraction, String text) {
    if (visible) {
      int filled = (int) (WIDTH * fraction.orElse(0));
      String bar = "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] ";
      System.err.printf("\r%s%-45s", fraction.isEmpty() ? "" : bar, text);
      drawn = true;
    }
  }

  @Override
  public synchronized void close() {
    if (drawn) {
      System.err.println();
    }
  }
}
