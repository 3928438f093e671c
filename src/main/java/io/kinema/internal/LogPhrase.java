package io.kinema.internal;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Every phrase of FFmpeg's log that Kinema depends on, where no error code tells the same. FFmpeg
 * may reword them in any release, so {@code LogPhraseTest} provokes each one.
 */
public enum LogPhrase {
  // The form of lines.
  /** The end of a line's prefix, such as {@code [mov @ 0x7f01]}. */
  ADDRESS(" @ (0x)?\\p{XDigit}+]"),
  /** The prefix of the protocols and formats whose debug lines dump credentials. */
  NETWORK_PREFIX(
      "^\\[(\\w+ @ \\w+] \\[)?(https?|httpproxy|rtmp\\w*|ffrtmp\\w*|rtsp|sdp|ftp|icecast|srtp?|hls|dash|crypto) @"),
  /** Group 1 is all that comes before the secret. */
  SECRET_OPTION_VALUE(
      "(?s)(option \\w*(?:pass|key|iv|headers|cookies|params|streamid)\\w* to value ).*"),
  /** OpenH264's remarks on its own settings. */
  OPENH264_REMARK("\\[OpenH264] this ="),

  // Opening.
  BAD_OPTION_VALUE("Error setting option"),
  FORMAT_NOT_ALLOWED("Format not on whitelist"),
  DASH_NOT_ALLOWED("\\[dash] Format not on whitelist"),
  PROTOCOL_NOT_ALLOWED("not on whitelist"),
  PROTOCOL_DENIED("on blacklist"),
  TOO_MANY_STREAMS("exceeds max_streams"),
  EXTERNAL_TRACK("Skipped opening external track"),

  // Reading.
  /** The file is smaller than its Xing header says. */
  SHORT_MP3("filesize and duration do not match"),
  LOST_HLS_SEGMENT("Failed to open segment"),
  LOST_DASH_SEGMENT("Failed to open fragment"),
  LOST_PLAYLIST("Failed to reload playlist"),

  // Decoding.
  TOO_MANY_PIXELS("exceeds specified max pixel count"),
  /** Both sides have at least four digits; a smaller invalid size is damage. */
  PICTURE_TOO_LARGE("Picture size [1-9]\\d{3,}x[1-9]\\d{3,} is invalid"),
  NOT_IMPLEMENTED("is not implemented"),
  /** What follows {@link #NOT_IMPLEMENTED}, and is no help to Kinema's users. */
  ADVICE_TO_UPDATE("(?s)\\. Update your.*"),

  // Filtering.
  /** Group 1 is the filter. */
  UNKNOWN_FILTER("No such filter: '([^']*)'"),
  /** Group 1 is the filter, and group 2 the option. */
  UNKNOWN_FILTER_OPTION("\\[Parsed_(\\w+)_\\d+] Could not set non-existent option '([^']*)'"),
  /** Also what an unknown filter gets if its arguments have no names. */
  NAMELESS_FILTER_OPTION("No option name near"),
  NO_FONT("No font filename"),

  // Writing playlists.
  PART_NOT_OPENED("(?i)failed to open"),
  PART_NOT_RENAMED("(?i)failed to rename"),
  PART_NOT_UPLOADED("(?i)failed to upload"),
  UPLOAD_REPEATED("(?i)upload segment failed");

  private final Pattern pattern;

  LogPhrase(String regex) {
    pattern = Pattern.compile(regex);
  }

  public Matcher matcher(String text) {
    return pattern.matcher(text);
  }

  public boolean isIn(String text) {
    return matcher(text).find();
  }

  public boolean isIn(List<Log.Line> log) {
    return log.stream().anyMatch(line -> isIn(line.text()));
  }

  /** Tells whether a decoder refused a picture for its size. */
  public static boolean saysTooLarge(List<Log.Line> log) {
    return TOO_MANY_PIXELS.isIn(log) || PICTURE_TOO_LARGE.isIn(log);
  }

  /** Tells whether a demuxer has skipped a part of a playlist. */
  public static boolean saysSegmentLost(Log.Line line) {
    return Stream.of(LOST_HLS_SEGMENT, LOST_DASH_SEGMENT, LOST_PLAYLIST)
        .anyMatch(phrase -> phrase.isIn(line.text()));
  }

  /** Tells whether a muxer could not write a part of a playlist. */
  public static boolean saysPartUnwritten(Log.Line line) {
    return line.level() <= Log.WARNING
        && Stream.of(PART_NOT_OPENED, PART_NOT_RENAMED, PART_NOT_UPLOADED, UPLOAD_REPEATED)
            .anyMatch(phrase -> phrase.isIn(line.text()));
  }
}
