package io.kinema.format;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.access.Infos;
import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.text.Json;
import io.kinema.internal.text.Specifier;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * What an input holds. Immutable; it keeps no native memory and no file open.
 *
 * @param name the input, without passwords
 * @param format the demuxer's names, such as {@code matroska,webm}
 * @param startTime the timestamp at which a player shows zero
 * @param duration empty for still pictures, live streams and recordings that state none
 * @param size in bytes
 * @param bitRate in bits per second
 * @param tileGrid present if the main picture is stored in pieces
 */
public record MediaInfo(
    String name,
    String format,
    Duration startTime,
    Optional<Duration> duration,
    OptionalLong size,
    OptionalLong bitRate,
    Map<String, String> tags,
    List<StreamInfo> streams,
    List<Chapter> chapters,
    List<Program> programs,
    Optional<TileGrid> tileGrid) {
  /** Copies the tags and lists. */
  public MediaInfo {
    tags = Immutable.copy(tags);
    streams = List.copyOf(streams);
    chapters = List.copyOf(chapters);
    programs = List.copyOf(programs);
  }

  /** Returns the stream of a type that a player would choose. Cover art is not video. */
  public Optional<StreamInfo> best(MediaType type) {
    return streams.stream()
        .filter(stream -> stream.type() == type && !stream.isCoverArt())
        .max(
            Comparator.comparing(
                    (StreamInfo stream) -> stream.video().isPresent() || stream.audio().isPresent())
                .thenComparing(stream -> Codec.findDecoder(stream.codec()).isPresent())
                .thenComparing(
                    stream -> type == MediaType.VIDEO && stream.frameCount().orElse(2) > 1)
                .thenComparing(stream -> stream.dispositions().contains(Disposition.DEFAULT))
                .thenComparing(MediaInfo::isMoving)
                .thenComparingLong(stream -> stream.video().map(MediaInfo::area).orElse(0L))
                .thenComparingInt(stream -> -stream.index()));
  }

  private static long area(VideoInfo video) {
    return (long) video.size().width() * video.size().height();
  }

  /** Returns the properties of the main video stream or still picture. */
  public Optional<VideoInfo> video() {
    return tileGrid
        .flatMap(
            grid ->
                streams
                    .get(grid.tiles().get(0).stream())
                    .video()
                    .map(
                        tile ->
                            new VideoInfo(
                                grid.size(),
                                grid.size().displayed(Rational.ONE, grid.orientation()),
                                Rational.ONE,
                                grid.orientation(),
                                tile.pixelFormat(),
                                Optional.empty(),
                                tile.color(),
                                tile.hdr(),
                                false)))
        .or(() -> best(MediaType.VIDEO).flatMap(StreamInfo::video));
  }

  /**
   * Tells whether {@link #duration()} is an estimate from the bit rate. That is so when the input
   * states no length and measuring it would be slow: it cannot seek, is on a network, or is larger
   * than 64 MiB.
   */
  public boolean isDurationEstimated() {
    return duration.isPresent()
        && streams.stream().anyMatch(stream -> Infos.decoding(stream).file().lengthEstimated());
  }

  /** Returns the properties of the main audio stream. */
  public Optional<AudioInfo> audio() {
    return best(MediaType.AUDIO).flatMap(StreamInfo::audio);
  }

  /** Returns the front cover, or else the first attached picture. */
  public Optional<StreamInfo> coverArt() {
    return streams.stream()
        .filter(StreamInfo::isCoverArt)
        .min(
            Comparator.comparing(
                cover -> !cover.tag("comment").orElse("").equals("Cover (front)")));
  }

  /**
   * Returns the streams that a specifier in ffmpeg's syntax matches, such as {@code a}, {@code v:0}
   * or {@code s:m:language:fra}.
   *
   * @throws IllegalArgumentException if the specifier is malformed
   */
  public List<StreamInfo> select(String specifier) {
    List<Specifier.Candidate> candidates = streams.stream().map(this::candidate).toList();
    return Specifier.parse(specifier).select(candidates).stream().map(streams::get).toList();
  }

  /** A motion photo has a larger track of a few stills beside its video. */
  private static boolean isMoving(StreamInfo stream) {
    Rational rate = Infos.parameters(stream).averageRate();
    return stream.type() == MediaType.VIDEO
        && stream.frameCount().orElse(Long.MAX_VALUE) > 4
        && (!Times.isKnown(rate) || rate.toDouble() >= 5);
  }

  private Specifier.Candidate candidate(StreamInfo stream) {
    Set<String> groups = new HashSet<>();
    for (Program program : programs) {
      if (program.streams().contains(stream.index())) {
        groups.add("p:" + program.id());
      }
    }
    List<TileGrid.Tile> tiles = tileGrid.map(TileGrid::tiles).orElse(List.of());
    if (tiles.stream().anyMatch(tile -> tile.stream() == stream.index())) {
      groups.add("g:0");
    }
    Parameters facts = Infos.parameters(stream);
    boolean usable =
        !stream.codec().equals("unknown")
            && (facts.type() == MediaType.VIDEO
                ? facts.width() > 0
                : facts.type() != MediaType.AUDIO || facts.sampleRate() > 0);
    return new Specifier.Candidate(
        stream.type(), stream.id(), stream.tags(), stream.dispositions(), groups, usable);
  }

  /** Returns a tag of the whole file, whatever the case of its key. */
  public Optional<String> tag(String key) {
    return Tags.find(tags, key);
  }

  /**
   * Returns JSON in the shape of {@code ffprobe -show_format -show_streams -show_chapters -of
   * json}. The options of demuxers and audio decoders are left out. The values are Kinema's: a
   * duration is measured where FFmpeg would guess, times start at the first frame or sample, and
   * the first frame's rotation and HDR data count as the stream's. An estimated duration adds the
   * key {@code duration_estimated}.
   */
  public String toJson() {
    return Json.pretty(ProbeJson.of(this));
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(name + ": " + format);
    String about = isDurationEstimated() ? "about " : "";
    duration.ifPresent(length -> text.append(", ").append(about).append(Times.clock(length)));
    bitRate.ifPresent(rate -> text.append(", ").append(rate / 1000).append(" kbit/s"));
    tileGrid.ifPresent(grid -> text.append("\n  picture: ").append(grid));
    streams.stream()
        .filter(each -> tileGrid.isEmpty() || !each.dispositions().contains(Disposition.DEPENDENT))
        .forEach(each -> text.append("\n  ").append(each));
    chapters.forEach(chapter -> text.append("\n  chapter ").append(chapter));
    for (Map.Entry<String, String> tag : tags.entrySet()) {
      String value = tag.getValue();
      String brief = value.length() > 100 ? value.substring(0, 100) + "..." : value;
      text.append("\n  ").append(Escape.line(tag.getKey() + " = " + brief));
    }
    return text.toString();
  }
}
