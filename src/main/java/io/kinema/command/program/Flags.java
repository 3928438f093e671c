package io.kinema.command.program;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The table of ffmpeg's own flags. Any other flag must be an option of a codec, format, protocol,
 * scaler or resampler.
 */
public final class Flags {
  /** {@code where} has {@code g} for global, {@code i} for inputs and {@code o} for outputs. */
  public record Flag(String where, boolean takesValue, boolean takesSpecifier) {}

  /** A name followed by {@code :} takes a specifier, and by {@code =} a value. */
  private static final Map<String, String> BY_PLACE =
      Map.of(
          "g",
              """
          y n hide_banner stdin stats benchmark vstats copyts start_at_zero xerror ignore_unknown copy_unknown loglevel= stats_period= progress=
          vstats_file= filter_complex= filter_threads= filter_complex_threads= vsync= abort_on= sdp_file= timelimit=""",
          "io",
              "f= ss= t= to= c:= r:= s:= pix_fmt:= ar:= ac:= ch_layout:= bsf:= vn an sn dn bitexact thread_queue_size=",
          "i",
              """
          sseof= itsoffset= itsscale:= stream_loop= re readrate= readrate_initial_burst= accurate_seek seek_timestamp autorotate:
          display_rotation:= display_hflip: display_vflip: hwaccel:= canvas_size:= sub_charenc:= guess_layout_max:= fix_sub_duration:
          dump_attachment:= reinit_filter:=""",
          "o",
              """
          map= map_metadata:= map_chapters= metadata:= program= disposition:= fs= timestamp= timecode= shortest frames:= q:= filter:= fpsmax:=
          fps_mode:= aspect:= sample_fmt:= apad:= tag:= streamid= pass:= passlogfile:= force_key_frames:= target= fpre= pre:= attach=
          muxdelay= muxpreload= max_muxing_queue_size:= muxing_queue_data_threshold:= shortest_buf_duration=
          copyinkf: enc_time_base:= time_base:=
          croptop= cropbottom= cropleft= cropright= padtop= padbottom= padleft= padright= padcolor= deinterlace vol= async=""");

  /**
   * Other spellings, today's and older ones. {@code %} is the given value; a rule without it takes
   * none.
   */
  public static final Map<String, String> SYNONYMS =
      table(
          """
      v            -loglevel %
      codec        -c %
      vcodec       -c:v %
      acodec       -c:a %
      scodec       -c:s %
      dcodec       -c:d %
      vf           -filter:v %
      af           -filter:a %
      lavfi        -filter_complex %
      vframes      -frames:v %
      aframes      -frames:a %
      dframes      -frames:d %
      qscale       -q:v %
      aq           -q:a %
      vtag         -tag:v %
      atag         -tag:a %
      stag         -tag:s %
      ab           -b:a %
      vb           -b:v %
      vprofile     -profile:v %
      vpre         -pre:v %
      apre         -pre:a %
      spre         -pre:s %
      channel_layout -ch_layout %
      filter_script -/filter %
      filter_complex_script -/filter_complex %
      vbsf         -bsf:v %
      absf         -bsf:a %
      intra        -g 0
      psnr         -flags +psnr
      4mv          -flags +mv4
      hq           -mbd 1
      me           -motion_est %
      me_method    -motion_est %
      loop_input   -loop 1
      loop_output  -loop %
      map_meta_data -map_metadata %
      title        -metadata title=%
      author       -metadata artist=%
      album        -metadata album=%
      comment      -metadata comment=%
      copyright    -metadata copyright=%
      genre        -metadata genre=%
      year         -metadata date=%
      track        -metadata track=%
      vlang        -metadata:s:v language=%
      alang        -metadata:s:a language=%
      slang        -metadata:s:s language=%
      """);

  /** Flags that cannot work here, and what to do instead. */
  static final Map<String, String> REFUSED =
      table(
          """
      sameq        is gone from ffmpeg; set a quality, such as -q:v 2 or -crf 18, or use -c copy
      same_quant   is gone from ffmpeg; set a quality, such as -q:v 2 or -crf 18, or use -c copy
      newaudio     is gone from ffmpeg; add a stream with -map, such as -map 1:a
      newvideo     is gone from ffmpeg; add a stream with -map, such as -map 1:v
      newsubtitle  is gone from ffmpeg; add a stream with -map, such as -map 1:s
      vhook        is gone from ffmpeg; use -vf with a filter such as overlay or drawtext
      map_channel  is gone from ffmpeg; use -af with the pan or channelmap filter
      tvstd        is gone from ffmpeg; use -standard
      top          is on its way out of ffmpeg; use -vf setfield=tff or -vf setfield=bff
      init_hw_device is not supported: all decoding and filtering runs in software
      filter_hw_device is not supported: all decoding and filtering runs in software
      vaapi_device is not supported: all decoding and filtering runs in software
      hwaccel_device is not supported: all decoding and filtering runs in software
      hwaccel_output_format is not supported: all decoding and filtering runs in software
      report       is not supported; redirect stderr, with -loglevel verbose
      isync        is not supported; align inputs with -itsoffset
      discard      is not supported; -skip_frame nokey decodes only key frames, and -map leaves streams out
      autoscale    is always on: an encoder's frames keep the size of the first
      noautoscale  is not supported: an encoder's frames keep the size of the first
      dts_delta_threshold is not supported: a gap of ten seconds counts as a jump, and -copyts keeps all
      dts_error_threshold is not supported: a gap of ten seconds counts as a jump, and -copyts keeps all
      stream_group is not supported
      dec          is not supported; run two commands
      max_error_rate is not supported; -xerror fails at the first error
      debug_ts     is not supported; the showinfo and ashowinfo filters print timestamps
      dump         is not supported; -f framecrc lists packets
      benchmark_all is not supported; -benchmark times the whole run
      """);

  private static final Map<String, Flag> ALL = new TreeMap<>();

  static {
    for (Map.Entry<String, String> place : BY_PLACE.entrySet()) {
      for (String name : place.getValue().split("\\s+", -1)) {
        Flag flag = new Flag(place.getKey(), name.contains("="), name.contains(":"));
        ALL.put(name.replaceAll("[:=]", ""), flag);
      }
    }
  }

  private Flags() {}

  /** Maps the first word of each line to the rest of it. */
  private static Map<String, String> table(String text) {
    return text.lines()
        .map(line -> line.split("\\s+", 2))
        .collect(Collectors.toUnmodifiableMap(row -> row[0], row -> row[1]));
  }

  public static Optional<Flag> find(String name) {
    return Optional.ofNullable(ALL.get(name));
  }

  /** Returns the names and their synonyms, sorted. */
  static List<String> spellings() {
    return Stream.concat(ALL.keySet().stream(), SYNONYMS.keySet().stream()).sorted().toList();
  }

  public static Set<String> names() {
    return Collections.unmodifiableSet(ALL.keySet());
  }
}
