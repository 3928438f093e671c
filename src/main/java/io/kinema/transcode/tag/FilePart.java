package io.kinema.transcode.tag;

/** Something in a file that FFmpeg does not show, with a name for messages. */
public record FilePart(Kind kind, String name) {
  /** What a part belongs to, and so which of the user's changes is meant to remove it. */
  public enum Kind {
    TAGS,
    CHAPTERS,
    COVERS,
    /** No change of tags, chapters or covers removes it. */
    OTHER;

    FilePart named(String name) {
      return new FilePart(this, name);
    }
  }
}
