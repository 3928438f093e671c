package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_ATTACHED_PIC;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEFAULT;
import static org.bytedeco.ffmpeg.global.avformat.AV_STREAM_GROUP_PARAMS_TILE_GRID;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.internal.Memory;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.SideData;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avformat.AVStreamGroup;
import org.bytedeco.ffmpeg.avformat.AVStreamGroupTileGrid;

/** Questions that are asked of a demuxer's {@code AVFormatContext} in many places. */
public final class Contexts {
  private Contexts() {}

  public static Stream<AVStream> streams(AVFormatContext context) {
    return IntStream.range(0, context.nb_streams()).mapToObj(context::streams);
  }

  /** Returns the demuxer's names, such as {@code matroska,webm}. */
  public static String format(AVFormatContext context) {
    return Memory.text(context.iformat().name());
  }

  public static boolean has(AVFormatContext context, ContainerTrait trait) {
    return ContainerTraits.of(format(context)).has(trait);
  }

  static boolean isVideo(AVStream stream) {
    return stream.codecpar().codec_type() == AVMEDIA_TYPE_VIDEO;
  }

  /** Tells whether the demuxer reads one file in which it can go to any byte. */
  public static boolean canSeekBytes(AVFormatContext context) {
    return context.pb() != null && context.pb().seekable() != 0;
  }

  /** Tells whether a stream is video or audio, rather than a cover, subtitles or data. */
  public static boolean isPlaying(AVStream stream) {
    int type = stream.codecpar().codec_type();
    return (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO)
        && (stream.disposition() & AV_DISPOSITION_ATTACHED_PIC) == 0;
  }

  /**
   * Tells whether FFmpeg makes up the rate of 25 frames a second, as for a still picture or for raw
   * video that states none.
   */
  static boolean guessesRate(AVFormatContext context, AVStream stream) {
    boolean raw =
        (context.iformat().flags() & AVFMT_NOTIMESTAMPS) != 0
            && stream.codecpar().framerate().num() <= 0;
    return isVideo(stream) && (raw || isStill(context) || !isPlaying(stream));
  }

  public static boolean isStill(AVFormatContext context) {
    return has(context, ContainerTrait.STILL) && context.pb() != null;
  }

  /** Returns the grid of the main picture, if that is stored in tiles. */
  public static Optional<AVStreamGroup> mainGrid(AVFormatContext context) {
    for (int i = 0; i < context.nb_stream_groups(); i++) {
      AVStreamGroup group = context.stream_groups(i);
      if (group.type() == AV_STREAM_GROUP_PARAMS_TILE_GRID
          && (group.disposition() & AV_DISPOSITION_DEFAULT) != 0) {
        return Optional.of(group);
      }
    }
    return Optional.empty();
  }

  public static Parameters sideData(AVStreamGroupTileGrid grid) {
    return Parameters.BLANK.withSideData(
        SideData.read(grid.coded_side_data(), grid.nb_coded_side_data()));
  }
}
