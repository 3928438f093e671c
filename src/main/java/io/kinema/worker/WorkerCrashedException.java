package io.kinema.worker;

import io.kinema.core.MediaException;

/** The worker process died during the job: FFmpeg crashed on this input, or something killed it. */
public final class WorkerCrashedException extends MediaException {
  private static final long serialVersionUID = 1;

  /** Creates an exception with a message for the user. */
  public WorkerCrashedException(String message) {
    super(message);
  }
}
