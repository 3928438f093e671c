package io.kinema.track.encode;

import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a container is given by default, and what is copied into it as it is.
 *
 * @param video the codec for video, or empty if the container gets none; likewise for audio and
 *     subtitles
 * @param copied the codecs that play wherever the container does; {@code *} stands for all that it
 *     can hold
 * @param extras which of {@code tracks} (several of a type), {@code cover} and {@code attachments}
 *     it holds
 */
public record Profile(
    String video, String audio, String subtitles, Set<String> copied, Set<String> extras) {
  private static final Set<String> AUDIO_EXTENSIONS =
      Set.of("m4a", "m4b", "mka", "weba", "wma", "oga", "ogg", "opus", "spx");
  private static final Set<String> TRANSPORTED =
      Set.of(
          "mpeg1video",
          "mpeg2video",
          "mpeg4",
          "h264",
          "hevc",
          "vvc",
          "cavs",
          "avs2",
          "avs3",
          "dirac",
          "vc1",
          "mp2",
          "mp3",
          "aac",
          "aac_latm",
          "ac3",
          "eac3",
          "dts",
          "truehd",
          "opus",
          "s302m",
          "pcm_bluray");
  private static final Profile MP4 =
      of("h264", "aac", "mov_text", "h264 aac mp3 mov_text", "tracks cover");
  private static final Profile BROADCAST = of("h264", "aac", "", "h264 aac", "");
  private static final Map<String, Profile> BY_MUXER =
      Map.ofEntries(
          Map.entry("mp4", MP4),
          Map.entry(
              "ipod", of("h264", "aac", "mov_text", "h264 aac alac mov_text", "tracks cover")),
          Map.entry("mov", of("h264", "aac", "mov_text", "h264 aac mp3 mov_text", "tracks")),
          Map.entry(
              "webm", of("vp9", "opus", "webvtt", "vp8 vp9 av1 opus vorbis webvtt", "tracks")),
          Map.entry("matroska", of("h264", "aac", "ass", "*", "tracks cover attachments")),
          Map.entry(
              "mpegts",
              of(
                  "h264",
                  "aac",
                  "",
                  "h264 hevc mpeg2video aac mp2 mp3 ac3 eac3 dvb_subtitle",
                  "tracks")),
          Map.entry("flv", BROADCAST),
          Map.entry("f4v", BROADCAST),
          Map.entry("3gp", BROADCAST),
          Map.entry("3g2", BROADCAST),
          Map.entry("hls", BROADCAST),
          Map.entry("dash", BROADCAST),
          Map.entry("rtsp", BROADCAST),
          Map.entry("rtp_mpegts", BROADCAST),
          Map.entry("rtp", BROADCAST),
          Map.entry("h264", of("h264", "", "", "h264", "")),
          Map.entry("avi", of("mpeg4", "mp3", "", "mpeg4 mjpeg mp3 ac3 pcm_s16le", "")),
          Map.entry("mp3", of("", "mp3", "", "mp3", "cover")),
          Map.entry("flac", of("", "flac", "", "flac", "cover")),
          Map.entry("aiff", of("", "pcm_s16be", "", "pcm_s16be pcm_s24be pcm_s32be", "")),
          Map.entry("wav", of("", "pcm_s16le", "", "pcm_s16le pcm_s24le pcm_s32le pcm_f32le", "")),
          Map.entry("ogg", of("", "opus", "", "opus vorbis", "")),
          Map.entry("oga", of("", "opus", "", "opus vorbis flac", "")),
          Map.entry("ogv", of("vp8", "opus", "", "theora vp8 opus vorbis", "")),
          Map.entry("webp", of("libwebp_anim", "", "", "", "")),
          Map.entry("null", of("wrapped_avframe", "pcm_s16le", "", "", "tracks")));

  private static Profile of(
      String video, String audio, String subtitles, String copied, String extras) {
    return new Profile(
        video,
        audio,
        subtitles,
        Set.copyOf(List.of(copied.split(" ", -1))),
        Set.copyOf(List.of(extras.split(" ", -1))));
  }

  /** Returns the format that holds the streams: for segments, that of each segment. */
  public static OutputFormat holder(OutputSpec output) {
    OutputFormat format = OutputFormat.of(output);
    return format.name().contains("segment")
        ? OutputFormat.find(output.options().getOrDefault("segment_format", output.extension()))
            .orElse(format)
        : format;
  }

  public static Profile of(OutputSpec output) {
    OutputFormat format = holder(output);
    Profile known = BY_MUXER.get(format.name());
    if (known == null) {
      List<String> codecs =
          Stream.of(MediaType.VIDEO, MediaType.AUDIO, MediaType.SUBTITLE)
              .map(type -> format.defaultCodec(type).orElse(""))
              .toList();
      known =
          of(
              codecs.get(0),
              codecs.get(1),
              codecs.get(2),
              codecs.get(1)
                  + " "
                  + codecs.get(2)
                  + (format.name().startsWith("image2") ? "" : " " + codecs.get(0)),
              "");
    }
    boolean audioOnly =
        AUDIO_EXTENSIONS.contains(output.extension())
            || AUDIO_EXTENSIONS.contains(String.valueOf(output.format()));
    return audioOnly ? new Profile("", known.audio, "", known.copied, known.extras) : known;
  }

  /** Adds the muxer options that the defaults call for. */
  public static OutputSpec tune(OutputSpec output) {
    OutputFormat format = OutputFormat.of(output);
    Map<String, String> tuned =
        switch (format.name()) {
          case "webp" -> Map.of("loop", "0");
          case "wav" -> Map.of("rf64", "auto");
          case "hls" ->
              output.live() ? Map.of() : Map.of("hls_playlist_type", "vod", "hls_time", "4");
          default -> format.isQuickTime() ? Map.of("movflags", "+faststart") : Map.of();
        };
    Map<String, String> defaults = new LinkedHashMap<>(output.defaults());
    defaults.putAll(tuned);
    return output.withDefaults(defaults);
  }

  /** Refuses a codec that a transport stream would carry as data that no player knows. */
  public static void requirePlayable(OutputSpec output, String codec) {
    String format = holder(output).name();
    boolean transport =
        format.endsWith("mpegts")
            || (format.equals("hls") && !"fmp4".equals(output.options().get("hls_segment_type")));
    if (transport && !TRANSPORTED.contains(codec)) {
      throw new UnsupportedMediaException(
          "Cannot write "
              + output.name()
              + ": MPEG-TS has no place for "
              + codec
              + "; choose another codec, or a container such as MP4 or Matroska");
    }
  }

  /** Tells whether encoders must put their headers where the muxer finds them. */
  public static boolean needsGlobalHeader(OutputSpec output) {
    return holder(output).needsGlobalHeader();
  }

  public String codec(MediaType type) {
    return type == MediaType.VIDEO
        ? video
        : type == MediaType.AUDIO ? audio : type == MediaType.SUBTITLE ? subtitles : "";
  }
}
