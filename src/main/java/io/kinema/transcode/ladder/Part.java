package io.kinema.transcode.ladder;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One rendition or track of a ladder, in a folder of its own.
 *
 * @param name what a menu shows; unique among the tracks of its type
 * @param language a tag of BCP 47
 * @param frameRate unknown unless it is video
 * @param downmix for surround sound, the part that has the same track in stereo
 */
record Part(
    MediaType type,
    String folder,
    String name,
    Optional<String> language,
    Set<Disposition> flags,
    Rational frameRate,
    @Nullable Part downmix) {
  static final String PLAYLIST = "index.m3u8";
  static final String HEADER = "init.mp4";
  static final String CUES = "index.vtt";

  /** Returns a segment's file, as FFmpeg names it after the playlist. */
  static String segment(String number) {
    return "index" + number + ".m4s";
  }

  Part inSurround() {
    return new Part(type, folder + "-surround", name, language, flags, frameRate, this);
  }

  boolean isSurround() {
    return downmix != null;
  }

  boolean is(Disposition flag) {
    return flags.contains(flag);
  }
}
