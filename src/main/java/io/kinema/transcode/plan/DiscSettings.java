package io.kinema.transcode.plan;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a disc or tape standard prescribes. Options go by FFmpeg's names; a channel count of 0
 * leaves that open.
 */
public record DiscSettings(
    String format,
    String videoCodec,
    String audioCodec,
    Size size,
    Rational frameRate,
    String pixelFormat,
    int sampleRate,
    int channels,
    Map<String, String> video,
    Map<String, String> audio,
    Map<String, String> muxer) {
  /** Takes a name such as {@code pal-dvd}, {@code ntsc-vcd} or {@code film-svcd}. */
  public static DiscSettings of(String name) {
    Matcher parts = Pattern.compile("(pal|ntsc|film)-(vcd|svcd|dvd|dv|dv50)").matcher(name);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "There is no target '"
              + name
              + "'; write pal-, ntsc- or film-, then vcd, svcd, dvd, dv or dv50");
    }
    boolean pal = parts.group(1).equals("pal");
    Rational rate =
        pal ? Rational.of(25) : Rational.of(parts.group(1).equals("film") ? 24000 : 30000, 1001);
    int lines = pal ? 576 : 480;
    String gop = pal ? "15" : "18";
    return switch (parts.group(2)) {
      case "vcd" ->
          new DiscSettings(
              "vcd",
              "mpeg1video",
              "mp2",
              Size.of(352, lines / 2),
              rate,
              "yuv420p",
              44100,
              2,
              Map.of(
                  "g", gop, "b", "1150000", "maxrate", "1150000", "minrate", "1150000", "bufsize",
                  "327680"),
              Map.of("b", "224000"),
              Map.of("packetsize", "2324", "muxrate", "1411200", "preload", "440000"));
      case "svcd" ->
          new DiscSettings(
              "svcd",
              "mpeg2video",
              "mp2",
              Size.of(480, lines),
              rate,
              "yuv420p",
              44100,
              0,
              Map.of(
                  "g",
                  gop,
                  "b",
                  "2040000",
                  "maxrate",
                  "2516000",
                  "minrate",
                  "0",
                  "bufsize",
                  "1835008",
                  "scan_offset",
                  "1"),
              Map.of("b", "224000"),
              Map.of("packetsize", "2324"));
      case "dvd" ->
          new DiscSettings(
              "dvd",
              "mpeg2video",
              "ac3",
              Size.of(720, lines),
              rate,
              "yuv420p",
              48000,
              0,
              Map.of(
                  "g", gop, "b", "6000000", "maxrate", "9000000", "minrate", "0", "bufsize",
                  "1835008"),
              Map.of("b", "448000"),
              Map.of("packetsize", "2048", "muxrate", "10080000"));
      default ->
          new DiscSettings(
              "dv",
              "dvvideo",
              "pcm_s16le",
              Size.of(720, lines),
              rate,
              parts.group(2).equals("dv50") ? "yuv422p" : pal ? "yuv420p" : "yuv411p",
              48000,
              2,
              Map.of(),
              Map.of(),
              Map.of());
    };
  }
}
