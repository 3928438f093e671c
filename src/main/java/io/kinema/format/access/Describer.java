package io.kinema.format.access;

import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Rational;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.Program;
import io.kinema.format.StreamInfo;
import io.kinema.format.TileGrid;
import io.kinema.format.demux.AnalysedInput;
import io.kinema.format.demux.Contexts;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avformat.AVStreamGroup;
import org.bytedeco.ffmpeg.avformat.AVStreamGroupTileGrid;

/** Copies what an open context knows into immutable values. */
final class Describer {

  private final AnalysedInput source;
  private final AVFormatContext context;
  private final InputSpec input;
  private final Duration origin;

  Describer(AnalysedInput source, InputSpec input) {
    this.source = source;
    this.input = input;
    context = source.context();
    origin = origin();
  }

  /** A player starts its clock with the first picture or sound. */
  private Duration origin() {
    return Contexts.streams(context)
        .filter(Contexts::isPlaying)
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
            && Contexts.has(context, ContainerTrait.DELAY_BEFORE_ZERO);
    return delayed
        ? Math.min(
            0, start + Times.ceil(stream.codecpar().initial_padding(), Rational.of(1, rate), base))
        : start;
  }

  MediaInfo describe() {
    List<StreamInfo> streams =
        Contexts.streams(context).map(stream -> stream(stream, source.decoding(stream))).toList();
    String format = Memory.text(context.iformat().name());
    long size =
        !Contexts.canSeekBytes(context) || input.kind() == InputSpec.Kind.STREAM
            ? -1
            : avio_size(context.pb());
    boolean still = Contexts.isStill(context);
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
        Contexts.mainGrid(context).flatMap(Describer::tileGrid));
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
    Parameters whole = Contexts.sideData(grid).withWidth(grid.width()).withHeight(grid.height());
    int[] cut = whole.cropping();
    return Optional.of(
        new TileGrid(
            whole.croppedSize(),
            whole.orientation(),
            tiles.stream()
                .map(tile -> new TileGrid.Tile(tile.stream(), tile.x() - cut[2], tile.y() - cut[0]))
                .toList()));
  }

  private static OptionalLong positive(long value) {
    return value > 0 ? OptionalLong.of(value) : OptionalLong.empty();
  }
}
