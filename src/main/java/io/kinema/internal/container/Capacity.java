package io.kinema.internal.container;

import io.kinema.core.Disposition;
import io.kinema.internal.media.SideData;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What FFmpeg's muxer for a container writes of all that describes its streams. It is what a plan
 * goes by; a finished file is read back instead.
 *
 * @param fileTags matches the keys, in any case
 * @param streamTags likewise, for the language too
 * @param sideData the kinds, as {@link SideData} names them
 */
public record Capacity(
    Pattern fileTags,
    Pattern streamTags,
    Set<Disposition> flags,
    boolean chapters,
    Set<String> sideData) {
  private static final String ANY = ".*";
  private static final String RIFF_KEYS =
      "title artist album date genre comment copyright track language encoded_by timecode";
  private static final String MOV_KEYS =
      "title artist author album date comment description genre copyright make model location keywords creation_time timecode";
  private static final String ITUNES_KEYS =
      "title artist album_artist composer album date comment genre copyright grouping lyrics description synopsis show episode_id"
          + " network keywords episode_sort season_number media_type hd_video gapless_playback compilation track disc tmpo location creation_time timecode";
  private static final String TRACK_KEYS = "language title timecode";
  private static final String MP4_FLAGS =
      "default forced comment dub hearing_impaired captions visual_impaired descriptions";

  public static final Capacity NOTHING = of("", "", "");
  public static final Capacity FILE_TAGS = of(ANY, "", "");
  public static final Capacity ID3 = FILE_TAGS.withChapters();
  public static final Capacity OGG = of(ANY, ANY, "").withChapters();
  public static final Capacity NUT =
      of(ANY, ANY, "default dub original comment lyrics karaoke").withChapters();
  public static final Capacity ASF = of(ANY, "language", "").withChapters();

  public static final Capacity WAV = of(RIFF_KEYS, "", "");
  public static final Capacity AVI = of(RIFF_KEYS, "title", "");
  public static final Capacity TRANSPORT =
      of("", "language", "hearing_impaired visual_impaired clean_effects");
  public static final Capacity LANGUAGES = of("", "language", "");
  public static final Capacity WEBM =
      of(ANY, ANY, "default forced").withChapters().withSideDataBut(SideData.DOLBY_VISION);
  public static final Capacity MATROSKA =
      of(ANY, ANY, "default forced comment dub original hearing_impaired visual_impaired")
          .withChapters()
          .withSideDataBut();
  public static final Capacity MOV =
      of(MOV_KEYS, TRACK_KEYS, "default")
          .withChapters()
          .withSideDataBut(SideData.STEREO, SideData.DOLBY_VISION);
  public static final Capacity ITUNES =
      of(ITUNES_KEYS, TRACK_KEYS, "default")
          .withChapters()
          .withSideDataBut(SideData.STEREO, SideData.PROJECTION, SideData.DOLBY_VISION);
  public static final Capacity MP4 =
      of(ITUNES_KEYS, TRACK_KEYS, MP4_FLAGS).withChapters().withSideDataBut();

  private static Capacity of(String fileTags, String streamTags, String flags) {
    List<String> names = List.of(flags.split(" ", -1));
    Set<Disposition> held = EnumSet.allOf(Disposition.class);
    held.removeIf(flag -> !names.contains(flag.toString()));
    return new Capacity(keys(fileTags), keys(streamTags), Set.copyOf(held), false, Set.of());
  }

  private static Pattern keys(String words) {
    return Pattern.compile(words.replace(' ', '|'), Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
  }

  private Capacity withChapters() {
    return new Capacity(fileTags, streamTags, flags, true, sideData);
  }

  private Capacity withSideDataBut(String... lacking) {
    Set<String> kinds = new HashSet<>(SideData.ALL);
    kinds.removeAll(List.of(lacking));
    return new Capacity(fileTags, streamTags, flags, chapters, Set.copyOf(kinds));
  }

  public Capacity withAnyFileTag() {
    return new Capacity(keys(ANY), streamTags, flags, chapters, sideData);
  }
}
