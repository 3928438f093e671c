package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.text.PresetFile;
import io.kinema.track.encode.EncoderSettings;
import java.util.LinkedHashMap;
import java.util.List;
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
    Settings.require(
        parts.matches(),
        "There is no target '%s'; write pal-, ntsc- or film-, then vcd, svcd, dvd, dv or dv50",
        name);
    boolean pal = parts.group(1).equals("pal");
    Rational rate =
        pal ? Rational.of(25) : Rational.of(parts.group(1).equals("film") ? 24000 : 30000, 1001);
    int lines = pal ? 576 : 480;
    String gop = pal ? "g=15" : "g=18";
    String dvPixels = pal ? "yuv420p" : "yuv411p";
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
              PresetFile.inline(gop + " b=1150000 maxrate=1150000 minrate=1150000 bufsize=327680"),
              Map.of("b", "224000"),
              PresetFile.inline("packetsize=2324 muxrate=1411200 preload=440000"));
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
              PresetFile.inline(
                  gop + " b=2040000 maxrate=2516000 minrate=0 bufsize=1835008 scan_offset=1"),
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
              PresetFile.inline(gop + " b=6000000 maxrate=9000000 minrate=0 bufsize=1835008"),
              Map.of("b", "448000"),
              Map.of("packetsize", "2048", "muxrate", "10080000"));
      default ->
          new DiscSettings(
              "dv",
              "dvvideo",
              "pcm_s16le",
              Size.of(720, lines),
              rate,
              parts.group(2).equals("dv50") ? "yuv422p" : dvPixels,
              48000,
              2,
              Map.of(),
              Map.of(),
              Map.of());
    };
  }

  /** Returns a target that follows this standard. Its own options count before the standard's. */
  TargetSpec prescribe(TargetSpec target) {
    List<Rational> screens =
        List.of(Rational.of(4, 3), Rational.of(16, 9)).subList(0, format.equals("vcd") ? 1 : 2);
    EncodingSpec picture = prescribe(target.video(), videoCodec, video);
    EncodingSpec sound = prescribe(target.audio(), audioCodec, audio);
    EncoderSettings shown =
        picture.encoder().withSize(size).withScreens(screens).withPixelFormat(pixelFormat);
    EncoderSettings heard = sound.encoder().withSampleRate(sampleRate);
    OutputSpec output = requireNonNull(target.output()).withFormat(format);
    return target
        .withOutput(output.withDefaults(Immutable.with(muxer, "max_delay", "700000")))
        .withEncoding(MediaType.VIDEO, picture.withEncoder(shown).withFrameRate(frameRate))
        .withEncoding(
            MediaType.AUDIO, sound.withEncoder(channels == 2 ? heard.withLayout("stereo") : heard));
  }

  private static EncodingSpec prescribe(
      EncodingSpec given, String codec, Map<String, String> options) {
    Map<String, String> merged = new LinkedHashMap<>(options);
    merged.putAll(given.encoder().options());
    return given
        .withNeedsEncoding("the disc's standard")
        .withEncoder(given.encoder().withCodec(codec).withOptions(merged));
  }
}
