package io.kinema.transcode.audit;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.container.Capacity;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.SideData;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What describes a file's streams: as planned, as its container would keep it, or as read back. */
record Contents(Map<String, String> tags, int chapters, List<Track> tracks) {
  /**
   * One stream.
   *
   * @param kind its type, or cover art
   * @param sideData as {@link SideData#names} has them
   */
  record Track(
      String label,
      String kind,
      Map<String, String> tags,
      Set<Disposition> flags,
      Set<String> sideData,
      boolean encoded) {
    static final String COVER = "cover art";

    boolean isSubtitles() {
      return kind.equals(MediaType.SUBTITLE.toString());
    }
  }

  /** Tags that describe a file's making, which each muxer writes anew or not at all. */
  private static final Pattern BOOKKEEPING =
      Pattern.compile(
          "(?i)("
              + StreamPlan.ENCODING_TAGS.pattern()
              + "|handler_name|vendor_id|variant_bitrate|major_brand|minor_version|compatible_brands|filename|mimetype|stereo_mode|software"
              + "|has(keyframes|video|audio|metadata|cuepoints)|canseektoend|(data|video|audio|file)size|last(timestamp|keyframe\\w+)|metadatacreator"
              + "|firmware|encoder_?(options|settings|version)|com\\.apple\\.quicktime\\.software|com\\.android\\.version|voice-memo-uuid|itunsmpb|encoding params"
              + "|wmfsdk\\w+|isvbr|vbr peak|buffer average|deviceconformancetemplate|wm/(tool\\w+|encodingsettings|wmadrc\\w+)"
              + "|\\w+_umid|file_package_name)(-[a-z]{3})?");

  /** MXF's record of its writer. Elsewhere these words may be a user's own. */
  private static final Pattern MXF_BOOKKEEPING =
      Pattern.compile(
          "(?i)operational_pattern_ul|(generation_|product_)?uid|(company|product)_name|(product|toolkit)_version(_num)?|application_platform|modification_date|track_name");

  /** Returns what the given streams of an output are meant to have. */
  static Contents planned(OutputPlan output, List<StreamPlan> streams) {
    List<Track> tracks = streams.stream().map(Contents::planned).toList();
    return new Contents(ofContent(output.tags()), output.chapters().size(), tracks);
  }

  private static Map<String, String> ofContent(Map<String, String> tags) {
    boolean mxf = tags.keySet().stream().anyMatch(key -> key.endsWith("_package_umid"));
    Predicate<String> any = BOOKKEEPING.asMatchPredicate();
    return Tags.without(tags, mxf ? any.or(MXF_BOOKKEEPING.asMatchPredicate()) : any);
  }

  private static Track planned(StreamPlan stream) {
    StreamRef source = stream.source();
    if (source != null && source.info().isCoverArt() && !stream.isEncoded()) {
      return new Track(stream.label(), Track.COVER, Map.of(), Set.of(), Set.of(), false);
    }
    Predicate<String> noLanguage =
        key -> key.equalsIgnoreCase("language") && "und".equals(stream.tags().get(key));
    Map<String, String> tags =
        Tags.without(ofContent(stream.tags()), noLanguage.or("creation_time"::equalsIgnoreCase));
    Set<String> sideData = Set.of();
    if (source != null) {
      Parameters facts =
          stream.action() instanceof StreamAction.Copy copy ? copy.parameters() : source.facts();
      sideData = SideData.names(facts, !stream.isEncoded());
    }
    String kind = stream.type().toString();
    return new Track(
        stream.label(), kind, tags, stream.dispositions(), sideData, stream.isEncoded());
  }

  static Contents of(MediaInfo file, Capacity capacity) {
    List<Track> tracks = file.streams().stream().map(stream -> found(stream, capacity)).toList();
    return new Contents(file.tags(), file.chapters().size(), tracks);
  }

  private static Track found(StreamInfo stream, Capacity capacity) {
    Parameters facts = Infos.parameters(stream);
    Set<String> sideData = new HashSet<>(SideData.names(facts, true));
    if (SideData.mentionsStereo(facts) && capacity.sideData().contains(SideData.STEREO)) {
      sideData.add(SideData.STEREO);
    }
    String kind = stream.isCoverArt() ? Track.COVER : stream.type().toString();
    return new Track("", kind, stream.tags(), stream.dispositions(), sideData, false);
  }

  /** Returns what would be left of this in an output. */
  Contents keptBy(OutputProfile output) {
    Capacity capacity = output.capacity();
    List<Track> kept = new ArrayList<>();
    for (Track track : tracks) {
      Set<Disposition> flags = new HashSet<>(track.flags);
      flags.retainAll(capacity.flags());
      // The MP4 muxer switches on the first track of each type that has none on.
      if (output.has(ContainerTrait.QUICKTIME)
          && alike(track).get(0).equals(track)
          && alike(track).stream().noneMatch(other -> other.flags.contains(Disposition.DEFAULT))) {
        flags.add(Disposition.DEFAULT);
      }
      Set<String> sideData = new HashSet<>(track.sideData);
      sideData.retainAll(capacity.sideData());
      sideData.removeIf(kind -> track.encoded && kind.equals(SideData.DOLBY_VISION));
      Map<String, String> own =
          Tags.without(track.tags, capacity.streamTags().asMatchPredicate().negate());
      kept.add(new Track(track.label, track.kind, own, flags, sideData, track.encoded));
    }
    boolean shared = output.has(ContainerTrait.STREAM_TAGS) && !tracks.isEmpty();
    Predicate<String> shadowed = key -> shared && Tags.find(tracks.get(0).tags, key).isPresent();
    Predicate<String> lost = capacity.fileTags().asMatchPredicate().negate().or(shadowed);
    return new Contents(Tags.without(tags, lost), capacity.chapters() ? chapters : 0, kept);
  }

  List<Track> alike(Track track) {
    return tracks.stream().filter(other -> other.kind.equals(track.kind)).toList();
  }

  boolean hasTracksFor(Contents other) {
    return other.tracks.stream()
        .allMatch(track -> alike(track).size() >= other.alike(track).size());
  }

  /** Returns a track's flags that tell a player something: a lone picture or sound plays anyway. */
  Set<Disposition> tellingFlags(Track track) {
    Set<Disposition> flags = new TreeSet<>(track.flags);
    if (track.isSubtitles() ? tracks.size() == 1 : alike(track).size() == 1) {
      flags.remove(Disposition.DEFAULT);
    }
    return flags;
  }

  /** Tells whether there is only picture and sound, which a muxer writes or fails on. */
  boolean isBare() {
    Set<String> playing = Set.of(MediaType.VIDEO.toString(), MediaType.AUDIO.toString());
    return tags.isEmpty()
        && chapters == 0
        && tracks.stream()
            .allMatch(track -> playing.contains(track.kind) && tellingFlags(track).isEmpty())
        && tracks.stream().allMatch(track -> track.tags.isEmpty() && track.sideData.isEmpty());
  }
}
