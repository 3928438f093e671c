package io.kinema.internal.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.core.MediaType;
import io.kinema.internal.media.Parameters;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The names of codecs in playlists, by which a browser chooses the streams that it can play. */
public final class CodecStrings {
  /** Profile, 32 compatibility flags, 6 bytes of constraints and the level. */
  private static final int DESCRIPTION_BYTES = 12;

  /** A video parameter set's start code and header, and what it has before that description. */
  private static final Pattern VIDEO_PARAMETER_SET =
      Pattern.compile("(?s)\\x00\\x00\\x01\\x40\\x01(.*)");

  private static final int BYTES_BEFORE_DESCRIPTION = 4;

  private CodecStrings() {}

  /** Returns the name of H.264 or AAC, from the configuration record that an MP4 has for it. */
  public static String of(Parameters stream) {
    byte[] header = stream.extradata();
    return stream.type() == MediaType.VIDEO
        ? "avc1." + HexFormat.of().formatHex(header, 1, 4)
        : "mp4a.40." + ((header[0] & 0xff) >> 3);
  }

  /**
   * Returns a manifest or a master playlist with a full name for each of these streams that is
   * HEVC, of which FFmpeg writes a bare {@code hvc1}.
   */
  public static String complete(String playlist, List<Parameters> streams) {
    String text = playlist;
    for (Parameters stream : streams) {
      Optional<String> details =
          stream.codecName().equals("hevc") ? hevc(stream.extradata()) : Optional.empty();
      if (details.isPresent()) {
        text = text.replaceFirst("(?i)(codecs=\"(?:hvc1|hev1))(?=[\",])", "$1" + details.get());
      }
    }
    return text;
  }

  /** As in ISO/IEC 14496-15, annex E. */
  private static Optional<String> hevc(byte[] header) {
    byte[] bytes = description(header);
    if (bytes.length < DESCRIPTION_BYTES) {
      return Optional.empty();
    }
    String space = List.of("", "A", "B", "C").get(bytes[0] >> 6 & 3);
    int compatibility = Integer.reverse(ByteBuffer.wrap(bytes).getInt(1));
    String constraints = HexFormat.ofDelimiter(".").withUpperCase().formatHex(bytes, 5, 11);
    String profile = String.format(Locale.ROOT, "%s%d.%X", space, bytes[0] & 0x1f, compatibility);
    String level = ((bytes[0] & 0x20) == 0 ? "L" : "H") + (bytes[11] & 0xff);
    return Optional.of(
        "." + profile + "." + level + "." + constraints.replaceFirst("(\\.00)+$", ""));
  }

  /**
   * An MP4's configuration record has it after its version; an encoder's header, in the video
   * parameter set.
   */
  private static byte[] description(byte[] header) {
    if (header.length > 0 && header[0] == 1) {
      return Arrays.copyOfRange(header, 1, header.length);
    }
    Matcher set = VIDEO_PARAMETER_SET.matcher(new String(header, ISO_8859_1));
    byte[] plain = (set.find() ? set.group(1).replace("\0\0\3", "\0\0") : "").getBytes(ISO_8859_1);
    return Arrays.copyOfRange(
        plain, Math.min(plain.length, BYTES_BEFORE_DESCRIPTION), plain.length);
  }
}
