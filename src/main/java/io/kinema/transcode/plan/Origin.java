package io.kinema.transcode.plan;

import io.kinema.core.MediaType;
import java.nio.file.Path;

/**
 * Where a stream of an output comes from. Its {@code toString()} names it in plans and messages.
 */
public sealed interface Origin permits StreamRef, Origin.GraphOutput, Origin.AttachedFile {
  MediaType type();

  /** An output of the job's filter graph. */
  record GraphOutput(int index, String label, MediaType type) implements Origin {
    @Override
    public String toString() {
      return "[" + label + "]";
    }
  }

  record AttachedFile(Path file) implements Origin {
    @Override
    public MediaType type() {
      return MediaType.ATTACHMENT;
    }

    @Override
    public String toString() {
      return file.toString();
    }
  }
}
