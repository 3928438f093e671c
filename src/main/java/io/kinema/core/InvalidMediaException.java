package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** The input is not media, is damaged beyond reading, or lacks what the job needs. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class InvalidMediaException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public InvalidMediaException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public InvalidMediaException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
