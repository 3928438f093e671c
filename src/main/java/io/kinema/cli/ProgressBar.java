package io.kinema.cli;

import java.util.OptionalDouble;

/** One line on a terminal that is drawn over and over. Elsewhere it prints nothing. */
final class ProgressBar implements AutoCloseable {
  private static final int WIDTH = 30;

  /** The launcher tells, since Java cannot ask about standard error. */
  private final boolean visible = Boolean.getBoolean("kinema.terminal");

  private boolean drawn;

  synchronized void show(OptionalDouble fraction, String text) {
    if (visible) {
      int filled = (int) (WIDTH * fraction.orElse(0));
      System.err.printf(
          "\r%s%-45s",
          fraction.isEmpty() ? "" : "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] ",
          text);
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
