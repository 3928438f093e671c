package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** {@code cancel()}, {@code close()} or an interrupt, whose flag stays set, ended the call. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class CancelledException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public CancelledException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public CancelledException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
