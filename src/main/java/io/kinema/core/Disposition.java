package io.kinema.core;

import java.util.Locale;

/** A role that a container gives to a stream. */
public enum Disposition {
  DEFAULT,
  DUB,
  ORIGINAL,
  COMMENT,
  LYRICS,
  KARAOKE,
  FORCED,
  HEARING_IMPAIRED,
  VISUAL_IMPAIRED,
  CLEAN_EFFECTS,
  /** The stream is one picture, such as an album's cover. */
  ATTACHED_PIC,
  TIMED_THUMBNAILS,
  NON_DIEGETIC,
  CAPTIONS,
  DESCRIPTIONS,
  METADATA,
  DEPENDENT,
  STILL_IMAGE,
  MULTILAYER;

  /** Returns FFmpeg's name, such as {@code hearing_impaired}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
