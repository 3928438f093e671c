package io.kinema.format;

import static org.bytedeco.ffmpeg.avformat.AVIndexEntry.AVINDEX_DISCARD_FRAME;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_ATTACHED_PIC;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEFAULT;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEPENDENT;
import static org.bytedeco.ffmpeg.global.avformat.AV_STREAM_GROUP_PARAMS_TILE_GRID;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entries_count;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avformat.AVStreamGroup;
import org.bytedeco.ffmpeg.avformat.AVStreamGroupTileGrid;
import org.jspecify.annotations.Nullable;

/** Copies what an open context knows into immutable values. */
final class Describer {
  /** Tags by which Matroska and ASF mark encrypted content. */
  private static final Set<String> ENCRYPTION_TAGS =
      Set.of("enc_key_id", "encryption", "ASF_Protection_Type");

  /** The sample entries of Apple's and Audible's protected tracks. */
  private static final Set<Integer> ENCRYPTED_ENTRIES =
      Set.of(Parameters.tagOf("drms"), Parameters.tagOf("drmi"), Parameters.tagOf("aavd"));

  private final AVFormatContext context;
  private final HeifHeader heif;
  private final boolean estimated;
  private final InputSpec input;
  private final DemuxRequest.Depth depth;
  private final @Nullable Content content;
  private final Duration origin;

  Describer(
      OpenInput open,
      InputSpec input,
      DemuxRequest.Depth depth,
      @Nullable Content content,
      boolean estimated) {
    heif = open.heif();
    this.estimated = estimated;
    this.depth = depth;
    context = open.context;
    this.input = input;
    this.content = content;
    origin = origin();
  }

  /** Tells video and audio from covers, subtitles and data. */
  static boolean isPlaying(AVStream stream) {
    int type = stream.codecpar().codec_type();
    return (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO)
        && (stream.disposition() & AV_DISPOSITION_ATTACHED_PIC) == 0;
  }

  /**
   * Tells a still picture, or raw video that states no rate, to which FFmpeg gives 25 frames a
   * second.
   */
  static boolean guessesRate(AVFormatContext context, AVStream stream) {
    boolean raw =
        (context.iformat().flags() & AVFMT_NOTIMESTAMPS) != 0
            && stream.codecpar().framerate().num() <= 0;
    return stream.codecpar().codec_type() == AVMEDIA_TYPE_VIDEO
        && (raw || isStill(context) || !isPlaying(stream));
  }

  private static boolean isStill(AVFormatContext context) {
    return OpenInput.has(context, ContainerTrait.STILL) && context.pb() != null;
  }

  /** A player starts its clock with the first picture or sound. */
  private Duration origin() {
    return IntStream.range(0, context.nb_streams())
        .mapToObj(context::streams)
        .filter(Describer::isPlaying)
        .flatMap(
            stream -> Times.optional(audibleStart(stream), Times.read(stream.time_base())).stream())
        .min(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  /**
   * Matroska puts the encoder's delay before zero, and FFmpeg counts it into the stream's start.
   */
  private long audibleStart(AVStream stream) {
    long start = stream.start_time();
    int rate = stream.codecpar().sample_rate();
    Rational base = Times.read(stream.time_base());
    boolean delayed =
        start < 0
            && start != Times.NONE
            && rate > 0
            && Times.isKnown(base)
            && OpenInput.has(context, ContainerTrait.DELAY_BEFORE_ZERO);
    return delayed
        ? Math.min(
            0, start + Times.ceil(stream.codecpar().initial_padding(), Rational.of(1, rate), base))
        : start;
  }

  /** {@code completion} may add to each stream's parameters before they are published. */
  MediaInfo describe(BiFunction<DecoderSpec, Integer, DecoderSpec> completion) {
    List<StreamInfo> streams = new ArrayList<>();
    for (int i = 0, count = context.nb_streams(); i < count; i++) {
      DecoderSpec stated =
          DecoderSpec.of(parameters(context.streams(i)), input).withStillImage(heif.exists());
      // A subtitle file that Content rewrote is UTF-8 by now.
      DecoderSpec decoding =
          content != null && content.format != null ? stated.withCharset(null) : stated;
      streams.add(stream(context.streams(i), completion.apply(decoding, i)));
    }
    String format = Memory.text(context.iformat().name());
    long size =
        context.pb() == null
                || context.pb().seekable() == 0
                || input.kind() == InputSpec.Kind.STREAM
            ? -1
            : avio_size(context.pb());
    boolean still = isStill(context);
    // Tables and other data may start before the first picture or sound.
    long lead =
        context.start_time() == Times.NONE
            ? 0
            : Math.max(0, Times.micros(origin) - context.start_time());
    Optional<Duration> duration =
        still || context.duration() <= lead
            ? Optional.empty()
            : Times.optional(context.duration() - lead, Times.MICROS);
    return new MediaInfo(
        input.name(),
        format,
        origin,
        duration,
        positive(size),
        positive(duration.isEmpty() ? 0 : context.bit_rate()),
        Dictionary.read(context.metadata()),
        streams,
        chapters(),
        programs(),
        mainGrid().flatMap(Describer::tileGrid));
  }

  private Parameters parameters(AVStream stream) {
    Parameters coded = Parameters.read(stream.codecpar());
    boolean vpx = CodecTraits.of(coded.codecName()).has(CodecTrait.SIDE_ALPHA);
    AVPacket cover = stream.attached_pic();
    boolean keyed =
        input.options().keySet().stream()
            .anyMatch(option -> option.matches("cryptokey|activation_bytes|audible_key"));
    boolean encrypted =
        isPlaying(stream)
            && !keyed
            && (ENCRYPTED_ENTRIES.contains(coded.tag())
                || Stream.of(stream.metadata(), context.metadata())
                    .anyMatch(
                        tags ->
                            !Collections.disjoint(
                                Dictionary.read(tags).keySet(), ENCRYPTION_TAGS)));
    boolean guessed =
        (guessesRate(context, stream) && !input.options().containsKey("framerate"))
            || (heif.exists() && stream.nb_frames() == 1);
    return coded
        .withIccProfile(coded.iccProfile().length > 0 ? coded.iccProfile() : gridProfile(stream))
        .with()
        .encrypted(encrypted)
        .rateGuessed(guessed)
        .lengthEstimated(estimated)
        .timeBase(Times.baseOf(stream))
        .averageRate(Times.read(stream.avg_frame_rate()))
        .baseRate(Times.read(stream.r_frame_rate()))
        .containerAspect(Times.read(stream.sample_aspect_ratio()))
        .sideAlpha(
            vpx
                && Tags.find(Dictionary.read(stream.metadata()), "alpha_mode")
                    .filter("1"::equals)
                    .isPresent())
        .alphaPlane(heif.declaresAlpha() && (stream.disposition() & AV_DISPOSITION_DEFAULT) == 0)
        .preview(heif.isPreview(stream.id()))
        .cover(Memory.bytes(cover.data(), cover.size()))
        .hidesFrames(
            depth == DemuxRequest.Depth.STREAMS
                && coded.type() == MediaType.VIDEO
                && hidesFrames(stream))
        .build();
  }

  /** A tiled picture may have its ICC profile on the grid alone. */
  private byte[] gridProfile(AVStream stream) {
    boolean tile = (stream.disposition() & AV_DISPOSITION_DEPENDENT) != 0;
    return mainGrid()
        .filter(group -> tile)
        .map(group -> sideData(group.params_tile_grid()).iccProfile())
        .orElse(new byte[0]);
  }

  private static Parameters sideData(AVStreamGroupTileGrid grid) {
    return Parameters.BLANK.withSideData(
        Parameters.readSideData(grid.coded_side_data(), grid.nb_coded_side_data()));
  }

  /** The last few do not count: an edit's rounded length often cuts one off. */
  private static boolean hidesFrames(AVStream stream) {
    int count = avformat_index_get_entries_count(stream);
    return IntStream.range(0, Math.max(Math.min(count, 1), count - 4))
        .anyMatch(i -> (avformat_index_get_entry(stream, i).flags() & AVINDEX_DISCARD_FRAME) != 0);
  }

  private StreamInfo stream(AVStream stream, DecoderSpec decoding) {
    Rational timeBase = decoding.stream().timeBase();
    return new StreamInfo(
        stream.index(),
        stream.id(),
        CodecAccess.wrap(decoding),
        Times.optional(stream.start_time(), timeBase).map(start -> start.minus(origin)),
        stream.duration() > 0 ? Times.optional(stream.duration(), timeBase) : Optional.empty(),
        positive(stream.nb_frames()),
        Dictionary.read(stream.metadata()),
        Tags.dispositions(stream.disposition()));
  }

  private List<Chapter> chapters() {
    return IntStream.range(0, context.nb_chapters())
        .mapToObj(context::chapters)
        .map(
            chapter -> {
              Rational base = Times.orElse(Times.read(chapter.time_base()), Times.MICROS);
              Duration start = Times.optional(chapter.start(), base).orElse(origin).minus(origin);
              Duration end = Times.optional(chapter.end(), base).orElse(origin).minus(origin);
              return new Chapter(
                  start,
                  end.compareTo(start) < 0 ? start : end,
                  Dictionary.read(chapter.metadata()));
            })
        .toList();
  }

  private List<Program> programs() {
    return IntStream.range(0, context.nb_programs())
        .mapToObj(context::programs)
        .map(
            program ->
                new Program(
                    program.id(),
                    IntStream.range(0, program.nb_stream_indexes())
                        .mapToObj(i -> program.stream_index().get(i))
                        .toList(),
                    Dictionary.read(program.metadata())))
        .toList();
  }

  private Optional<AVStreamGroup> mainGrid() {
    for (int i = 0; i < context.nb_stream_groups(); i++) {
      AVStreamGroup group = context.stream_groups(i);
      if (group.type() == AV_STREAM_GROUP_PARAMS_TILE_GRID
          && (group.disposition() & AV_DISPOSITION_DEFAULT) != 0) {
        return Optional.of(group);
      }
    }
    return Optional.empty();
  }

  private static Optional<TileGrid> tileGrid(AVStreamGroup group) {
    AVStreamGroupTileGrid grid = group.params_tile_grid();
    List<TileGrid.Tile> tiles = new ArrayList<>();
    for (int i = 0;
        i < grid.nb_tiles() && Integer.compareUnsigned(grid.offsets_idx(i), group.nb_streams()) < 0;
        i++) {
      tiles.add(
          new TileGrid.Tile(
              group.streams(grid.offsets_idx(i)).index(),
              grid.offsets_horizontal(i) - grid.horizontal_offset(),
              grid.offsets_vertical(i) - grid.vertical_offset()));
    }
    if (tiles.isEmpty() || grid.width() <= 0 || grid.height() <= 0) {
      return Optional.empty();
    }
    Parameters whole = sideData(grid).withWidth(grid.width()).withHeight(grid.height());
    int[] cut = whole.cropping();
    return Optional.of(
        new TileGrid(
            Size.of(whole.width() - cut[2] - cut[3], whole.height() - cut[0] - cut[1]),
            whole.orientation(),
            tiles.stream()
                .map(tile -> new TileGrid.Tile(tile.stream(), tile.x() - cut[2], tile.y() - cut[0]))
                .toList()));
  }

  private static OptionalLong positive(long value) {
    return value > 0 ? OptionalLong.of(value) : OptionalLong.empty();
  }
}
