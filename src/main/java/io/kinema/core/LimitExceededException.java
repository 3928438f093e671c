package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** The job needs more memory or space than it may have. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class LimitExceededException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public LimitExceededException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public LimitExceededException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
