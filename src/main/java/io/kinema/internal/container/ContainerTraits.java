package io.kinema.internal.container;

import static io.kinema.internal.container.ContainerTrait.*;

import io.kinema.core.MediaType;
import io.kinema.internal.Immutable;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * The table of containers, by the name of FFmpeg's muxer or demuxer. One without a row has no
 * traits.
 *
 * @param codecs what each type of stream is encoded with; without any, FFmpeg's choice counts
 * @param playable the codecs that play wherever the container does, and so are copied into it
 * @param options what its muxer is given by default
 * @param capacity the tags, flags and chapters that it keeps
 */
public record ContainerTraits(
    Set<ContainerTrait> traits,
    Map<MediaType, String> codecs,
    Set<String> playable,
    Map<String, String> options,
    Capacity capacity) {
  /** Names that ask for sound alone, in a container that could hold video too. */
  public static final Set<String> AUDIO_EXTENSIONS = words("m4a m4b mka weba wma oga ogg opus spx");

  /** The codecs for which MPEG-TS has a stream type. */
  public static final Set<String> TRANSPORTED =
      words(
          "mpeg1video mpeg2video mpeg4 h264 hevc vvc cavs avs2 avs3 dirac vc1"
              + " mp2 mp3 aac aac_latm ac3 eac3 dts truehd opus s302m pcm_bluray");

  private static final ContainerTraits PLAIN =
      new ContainerTraits(Set.of(), Map.of(), Set.of(), Map.of(), Capacity.NOTHING);
  private static final Map<String, ContainerTraits> TABLE = new HashMap<>();

  static {
    ContainerTraits boxed = PLAIN.and(QUICKTIME, SAMPLE_ENTRIES, LATE_START);
    ContainerTraits quickTime = boxed.keeps(Capacity.ITUNES).option("movflags", "+faststart");
    ContainerTraits movie = quickTime.and(TRACKS).encodes("h264", "aac", "mov_text");
    ContainerTraits mp4 = movie.and(X264_BY_DEFAULT).copies("h264 aac mp3 mov_text");
    row("mp4", mp4.and(COVER_ART, AV1).keeps(Capacity.MP4));
    ContainerTraits indexed = mp4.and(FULL_HEADER, SAMPLE_TABLE, SEEKS_BY_TIME, SEEKS_BY_PTS);
    row("mov", indexed.and(SAMPLE_EXACT, MAC_LANGUAGES).keeps(Capacity.MOV));
    row("ipod", movie.and(COVER_ART).copies("h264 aac alac mov_text"));
    row("3gp 3g2 f4v", quickTime.encodes("h264", "aac", "").copies("h264 aac"));
    row("psp", quickTime.and(X264_BY_DEFAULT));
    row("ismv", quickTime);

    ContainerTraits ebml = PLAIN.and(TRACKS, AV1, SIDE_ALPHA, LATE_START);
    ContainerTraits webm = ebml.encodes("vp9", "opus", "webvtt").keeps(Capacity.WEBM);
    row("webm", webm.copies("vp8 vp9 av1 opus vorbis webvtt"));
    row(
        "matroska",
        ebml.and(COVER_ART, ATTACHMENTS, ANY_CODEC, REWRITES_HEADER, X264_BY_DEFAULT)
            .and(FULL_HEADER, SEEKS_BY_TIME, NO_DTS)
            .and(DELAY_BEFORE_ZERO, LENGTH_IN_TAGS, INTERLEAVED_CUES)
            .encodes("h264", "aac", "ass")
            .keeps(Capacity.MATROSKA));

    ContainerTraits broadcast = PLAIN.and(LATE_START).encodes("h264", "aac", "").copies("h264 aac");
    row(
        "mpegts",
        broadcast
            .and(TRANSPORT_STREAM, TRACKS, FIELDS, TIMED_PACKETS, FIXED_PACKETS)
            .copies("h264 hevc mpeg2video aac mp2 mp3 ac3 eac3 dvb_subtitle")
            .keeps(Capacity.TRANSPORT));
    row("flv", broadcast.and(AV1, SEEKS_BY_TIME).keeps(Capacity.FILE_TAGS));
    row("rtsp", broadcast);
    row("rtp", broadcast.and(NEEDS_SDP));
    row("rtp_mpegts", broadcast.and(TRANSPORT_STREAM));

    ContainerTraits playlist = broadcast.and(PLAYLIST, REFERS, READS_PARTS);
    ContainerTraits hls = playlist.option("hls_playlist_type", "vod").option("hls_time", "4");
    row("hls", hls.and(TRANSPORT_STREAM));
    row("hls/fmp4", hls.and(AV1, SAMPLE_ENTRIES));
    row("dash", playlist.and(AV1, SAMPLE_ENTRIES).keeps(Capacity.LANGUAGES));
    row("segment stream_segment", PLAIN.and(SEGMENTER, NUMBERED_FILES));
    row("concat", PLAIN.and(REFERS, READS_PARTS));
    row("sdp", PLAIN.and(REFERS, READS_PARTS, LIVE));
    row("imf vobsub webm_dash_manifest", PLAIN.and(REFERS));

    ContainerTraits avi = PLAIN.and(FIXED_RATE, COUNTS_FRAMES, NO_PTS).keeps(Capacity.AVI);
    row("avi", avi.encodes("mpeg4", "mp3", "").copies("mpeg4 mjpeg mp3 ac3 pcm_s16le"));
    row("mxf", PLAIN.and(FIXED_RATE, NO_PTS, SEEKS_BY_PTS));
    row("nut", PLAIN.and(LATE_START, SEEKS_BY_TIME, SEEKS_BY_PTS).keeps(Capacity.NUT));
    row("mpeg", PLAIN.and(NO_PTS, DOUBTFUL_KEY_TIMES));
    row("h264", PLAIN.and(NO_PTS).encodes("h264", "", "").copies("h264"));
    row("hevc m4v mpegvideo", PLAIN.and(NO_PTS));
    row("asf", PLAIN.and(NO_PTS).keeps(Capacity.ASF));
    row("yuv4mpegpipe", PLAIN.and(FIXED_RATE, SEEKS_BY_TIME));
    row("ivf", PLAIN.and(SEEKS_BY_TIME));
    row("dv", PLAIN.and(FIXED_RATE));

    ContainerTraits sound = PLAIN.and(SAMPLE_EXACT);
    row("mp3", sound.audio("mp3", "mp3").and(COVER_ART, PATCHES_TAGS).keeps(Capacity.ID3));
    row("flac", sound.audio("flac", "flac").and(COVER_ART).keeps(Capacity.FILE_TAGS));
    ContainerTraits aiff = sound.audio("pcm_s16be", "pcm_s16be pcm_s24be pcm_s32be");
    row("aiff", aiff.and(COVER_ART, NEEDS_SEEKING).option("write_id3v2", "1").keeps(Capacity.ID3));
    ContainerTraits wav = sound.audio("pcm_s16le", "pcm_s16le pcm_s24le pcm_s32le pcm_f32le");
    row("wav", wav.option("rf64", "auto").keeps(Capacity.WAV));
    row("w64 au", sound);
    row("aac", PLAIN.and(ADTS));
    row("caf wv tta", PLAIN.keeps(Capacity.FILE_TAGS));

    ContainerTraits ogg = sound.and(STREAM_TAGS, COVER_ART, COVER_IN_TAG).keeps(Capacity.OGG);
    row("ogg", ogg.audio("opus", "opus vorbis"));
    row("oga", ogg.audio("opus", "opus vorbis flac"));
    row("ogv", ogg.encodes("vp8", "opus", "").copies("theora vp8 opus vorbis"));
    row("opus spx", ogg);

    row("image2", PLAIN.and(PICTURES, NUMBERED_FILES, STILL));
    row("image2pipe", PLAIN.and(PICTURES));
    row("*_pipe", PLAIN.and(STILL));
    row("gif", PLAIN.and(ANIMATION));
    row("apng", PLAIN.and(ANIMATION, FINAL_DELAY));
    row("webp", PLAIN.and(ANIMATION).encodes("libwebp_anim", "", "").option("loop", "0"));
    row("srt webvtt ass", PLAIN.and(SUBTITLE_FILE));
    row("null", PLAIN.and(DISCARDS, TRACKS).encodes("wrapped_avframe", "pcm_s16le", ""));
    row("lavfi", PLAIN.and(GENERATED));
    row("x11grab v4l2 video4linux2 alsa pulse oss fbdev kmsgrab", PLAIN.and(DEVICE));
    row("avfoundation audiotoolbox dshow gdigrab vfwcap", PLAIN.and(DEVICE));
  }

  /** Takes a name as FFmpeg gives it: of several, parted by commas, the first counts. */
  public static ContainerTraits of(String format) {
    return TABLE.getOrDefault(format.endsWith("_pipe") ? "*_pipe" : format.split(",", 2)[0], PLAIN);
  }

  public boolean has(ContainerTrait trait) {
    return traits.contains(trait);
  }

  private static void row(String names, ContainerTraits row) {
    for (String name : words(names)) {
      TABLE.put(name, row);
    }
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }

  private ContainerTraits and(ContainerTrait first, ContainerTrait... more) {
    Set<ContainerTrait> all = EnumSet.of(first, more);
    all.addAll(traits);
    return new ContainerTraits(
        Collections.unmodifiableSet(all), codecs, playable, options, capacity);
  }

  private ContainerTraits keeps(Capacity kept) {
    return new ContainerTraits(traits, codecs, playable, options, kept);
  }

  /** An empty name says that the container gets no such stream. */
  private ContainerTraits encodes(String video, String audio, String subtitles) {
    Map<MediaType, String> usual =
        Map.of(MediaType.VIDEO, video, MediaType.AUDIO, audio, MediaType.SUBTITLE, subtitles);
    return new ContainerTraits(traits, usual, playable, options, capacity);
  }

  private ContainerTraits audio(String encoded, String copied) {
    return encodes("", encoded, "").copies(copied);
  }

  private ContainerTraits copies(String names) {
    return new ContainerTraits(traits, codecs, words(names), options, capacity);
  }

  private ContainerTraits option(String name, String value) {
    return new ContainerTraits(
        traits, codecs, playable, Immutable.with(options, name, value), capacity);
  }
}
