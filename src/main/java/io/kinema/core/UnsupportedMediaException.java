package io.kinema.core;

import org.jspecify.annotations.Nullable;

/** The request is valid, but this build of FFmpeg, or the chosen format, cannot do it. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class UnsupportedMediaException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public UnsupportedMediaException(String message) {
    super(message);
  }

  /** Creates an exception with a message for the user and what caused it. */
  public UnsupportedMediaException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
