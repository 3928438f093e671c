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
import org.bytedeco.ffmpeg.avformat.AVChapter;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVProgram;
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
        .flatMap(stream -> audibleStart(stream).stream())
        .min(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  /**
   * Matroska puts the encoder's delay before zero, and FFmpeg counts it into the stream's start.
   */
  private Optional<Duration> audibleStart(AVStream stream) {
    long start = stream.start_time();
    int rate = stream.codecpar().sample_rate();
    Rational base = Times.read(stream.time_base());
    boolean early = start < 0 && start != Times.NONE && rate > 0 && Times.isKnown(base);
    if (early && Contexts.has(context, ContainerTrait.DELAY_BEFORE_ZERO)) {
      long delay = Times.ceil(stream.codecpar().initial_padding(), Rational.of(1, rate), base);
      start = Math.min(0, start + delay);
    }
    return Times.optional(start, base);
  }

  MediaInfo describe() {
    List<StreamInfo> streams = Contexts.streams(context).map(this::stream).toList();
    boolean sized = Contexts.canSeekBytes(context) && input.kind() != InputSpec.Kind.STREAM;
    // Tables and other data may start before the first picture or sound.
    long start = context.start_time();
    long lead = start == Times.NONE ? 0 : Math.max(0, Times.micros(origin) - start);
    Optional<Duration> duration =
        Contexts.isStill(context) || context.duration() <= lead
            ? Optional.empty()
            : Times.optional(context.duration() - lead, Times.MICROS);
    return new MediaInfo(
        input.name(),
        Contexts.format(context),
        origin,
        duration,
        positive(sized ? avio_size(context.pb()) : 0),
        positive(duration.isEmpty() ? 0 : context.bit_rate()),
        Dictionary.read(context.metadata()),
        streams,
        IntStream.range(0, context.nb_chapters()).mapToObj(this::chapter).toList(),
        IntStream.range(0, context.nb_programs()).mapToObj(this::program).toList(),
        Contexts.mainGrid(context).flatMap(Describer::tileGrid));
  }

  private StreamInfo stream(AVStream stream) {
    DecoderSpec decoding = source.decoding(stream);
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

  private Chapter chapter(int index) {
    AVChapter chapter = context.chapters(index);
    Rational base = Times.orElse(Times.read(chapter.time_base()), Times.MICROS);
    Duration start = Times.optional(chapter.start(), base).orElse(origin).minus(origin);
    Duration end = Times.optional(chapter.end(), base).orElse(origin).minus(origin);
    return new Chapter(
        start, end.compareTo(start) < 0 ? start : end, Dictionary.read(chapter.metadata()));
  }

  private Program program(int index) {
    AVProgram program = context.programs(index);
    List<Integer> streams =
        IntStream.range(0, program.nb_stream_indexes())
            .mapToObj(i -> program.stream_index().get(i))
            .toList();
    return new Program(program.id(), streams, Dictionary.read(program.metadata()));
  }

  private static Optional<TileGrid> tileGrid(AVStreamGroup group) {
    AVStreamGroupTileGrid grid = group.params_tile_grid();
    int[] members =
        IntStream.range(0, grid.nb_tiles())
            .map(grid::offsets_idx)
            .takeWhile(member -> Integer.compareUnsigned(member, group.nb_streams()) < 0)
            .toArray();
    if (members.length == 0 || grid.width() <= 0 || grid.height() <= 0) {
      return Optional.empty();
    }
    Parameters whole = Contexts.sideData(grid).withWidth(grid.width()).withHeight(grid.height());
    int[] cut = whole.cropping();
    List<TileGrid.Tile> tiles = new ArrayList<>();
    for (int i = 0; i < members.length; i++) {
      int x = grid.offsets_horizontal(i) - grid.horizontal_offset() - cut[2];
      int y = grid.offsets_vertical(i) - grid.vertical_offset() - cut[0];
      tiles.add(new TileGrid.Tile(group.streams(members[i]).index(), x, y));
    }
    return Optional.of(new TileGrid(whole.croppedSize(), whole.orientation(), tiles));
  }

  private static OptionalLong positive(long value) {
    return value > 0 ? OptionalLong.of(value) : OptionalLong.empty();
  }
}
