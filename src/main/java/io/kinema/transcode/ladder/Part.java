package io.kinema.transcode.ladder;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import java.util.Optional;
import java.util.Set;

/**
 * One rendition or track of a ladder, in a folder of its own.
 *
 * @param name what a menu shows; unique among the parts of its type
 * @param language a tag of BCP 47
 * @param frameRate unknown unless it is video
 */
record Part(
    MediaType type,
    String folder,
    String name,
    Optional<String> language,
    Set<Disposition> flags,
    Rational frameRate) {
  static final String PLAYLIST = "index.m3u8";
  static final String HEADER = "init.mp4";
  static final String CUES = "index.vtt";

  /** Returns a segment's file, as FFmpeg names it after the playlist. */
  static String segment(String number) {
    return "index" + number + ".m4s";
  }

  boolean is(Disposition flag) {
    return flags.contains(flag);
  }
}
