package io.kinema.core;

import java.util.Locale;

/** What a stream, codec or filter pad carries. */
public enum MediaType {
  VIDEO,
  AUDIO,
  DATA,
  SUBTITLE,
  ATTACHMENT,
  UNKNOWN;

  /** Returns FFmpeg's name, such as {@code video}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
