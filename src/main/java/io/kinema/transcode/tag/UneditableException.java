package io.kinema.transcode.tag;

import java.io.IOException;

/** Says why a file's tag block cannot be edited where it is. */
public final class UneditableException extends IOException {
  private static final long serialVersionUID = 1;

  UneditableException(String reason) {
    super(reason);
  }
}
