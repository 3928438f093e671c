package io.kinema.core;

import org.jspecify.annotations.Nullable;

/**
 * A media operation failed. The message names the input or output, the step and the reason. An
 * exception thrown by the caller's own stream, callback or log handler is the cause.
 *
 * <p>Mistakes in a call itself, such as an unknown option or a frame of the wrong size, are {@link
 * IllegalArgumentException}s, and use after {@code close()} is an {@link IllegalStateException}.
 */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public class MediaException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public MediaException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public MediaException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
