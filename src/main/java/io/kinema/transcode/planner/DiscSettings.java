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
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a disc or tape standard prescribes. Options go by FFmpeg's names; a channel count of 0
 * leaves that open.
 */
@RecordBuilder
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
    String kind = parts.group(2);
    DiscSettingsBuilder disc =
        DiscSettingsBuilder.builder().format(kind).frameRate(rate).pixelFormat("yuv420p");
    switch (kind) {
      case "vcd" -> {
        disc.videoCodec("mpeg1video").size(Size.of(352, lines / 2));
        disc.video(
            PresetFile.inline(gop + " b=1150000 maxrate=1150000 minrate=1150000 bufsize=327680"));
        disc.audioCodec("mp2").sampleRate(44100).channels(2).audio(Map.of("b", "224000"));
        disc.muxer(PresetFile.inline("packetsize=2324 muxrate=1411200 preload=440000"));
      }
      case "svcd" -> {
        disc.videoCodec("mpeg2video").size(Size.of(480, lines));
        disc.video(
            PresetFile.inline(
                gop + " b=2040000 maxrate=2516000 minrate=0 bufsize=1835008 scan_offset=1"));
        disc.audioCodec("mp2").sampleRate(44100).audio(Map.of("b", "224000"));
        disc.muxer(Map.of("packetsize", "2324"));
      }
      case "dvd" -> {
        disc.videoCodec("mpeg2video").size(Size.of(720, lines));
        disc.video(PresetFile.inline(gop + " b=6000000 maxrate=9000000 minrate=0 bufsize=1835008"));
        disc.audioCodec("ac3").sampleRate(48000).audio(Map.of("b", "448000"));
        disc.muxer(Map.of("packetsize", "2048", "muxrate", "10080000"));
      }
      default -> {
        String pixels = kind.equals("dv50") ? "yuv422p" : pal ? "yuv420p" : "yuv411p";
        disc.videoCodec("dvvideo").size(Size.of(720, lines)).pixelFormat(pixels).video(Map.of());
        disc.audioCodec("pcm_s16le").sampleRate(48000).channels(2).audio(Map.of());
        disc.format("dv").muxer(Map.of());
      }
    }
    return disc.build();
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
