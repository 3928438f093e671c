package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** A wait exceeded the timeout of its input or output. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class MediaTimeoutException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public MediaTimeoutException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public MediaTimeoutException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
