package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** A file, stream or connection could not be read or written. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class MediaIOException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public MediaIOException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public MediaIOException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
