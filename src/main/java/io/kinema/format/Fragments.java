package io.kinema.format;

import static org.bytedeco.ffmpeg.avformat.AVIndexEntry.AVINDEX_KEYFRAME;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_ANY;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.av_find_best_stream;
import static org.bytedeco.ffmpeg.global.avformat.av_index_search_timestamp;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entries_count;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.Watchdog;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.PointerPointer;

/**
 * Finds its way in a fragmented MP4 that was opened by its {@code mfra} or {@code sidx} box, so
 * that FFmpeg's index has only the fragments that were visited.
 */
final class Fragments {
  private Fragments() {}

  /**
   * Visits the last fragment, for the length that the header lacks. Tells whether there was one to
   * visit.
   */
  static boolean learnLength(PacketReader reader, Watchdog watchdog, String step) {
    AVFormatContext context = reader.open.context;
    int video =
        av_find_best_stream(context, AVMEDIA_TYPE_VIDEO, -1, -1, (PointerPointer<?>) null, 0);
    if (video < 0
        || !OpenInput.has(context, ContainerTrait.SAMPLE_TABLE)
        || context.pb() == null
        || context.pb().seekable() == 0
        || reader.open.heif().exists()
        || !Describer.isPlaying(context.streams(video))) {
      return false;
    }
    AVStream stream = context.streams(video);
    int known = avformat_index_get_entries_count(stream);
    watchdog.begin(step);
    av_seek_frame(context, video, Long.MAX_VALUE / 4, AVSEEK_FLAG_BACKWARD);
    av_seek_frame(context, video, Integer.MIN_VALUE, AVSEEK_FLAG_BACKWARD);
    watchdog.rethrow(step);
    reader.forgetPeeked();
    if (avformat_index_get_entries_count(stream) == known) {
      return false;
    }
    // A count from the header is only that of the frames before the fragments.
    stream.nb_frames(0);
    context.duration(
        Math.max(
            context.duration(),
            Times.rescale(
                stream.duration(),
                Times.orElse(Times.read(stream.time_base()), Times.MICROS),
                Times.MICROS)));
    return true;
  }

  /**
   * Seeks as {@code av_seek_frame} does, which by itself would go back to the last key frame that
   * it knows, however many fragments lie between.
   */
  static int seek(AVFormatContext context, int index, long timestamp) {
    AVStream stream = context.streams(index);
    for (long aim = timestamp, known = -1;
        aim != Times.NONE && avformat_index_get_entries_count(stream) > known;
        aim = gapBefore(stream, timestamp)) {
      known = aim == timestamp ? -1 : avformat_index_get_entries_count(stream);
      av_seek_frame(context, index, aim, AVSEEK_FLAG_BACKWARD);
    }
    return av_seek_frame(context, index, timestamp, AVSEEK_FLAG_BACKWARD);
  }

  /**
   * Returns a time in the first hole of the index on the way back to a key frame, if there is one.
   */
  private static long gapBefore(AVStream stream, long timestamp) {
    long halfSecond =
        Times.rescale(
            500_000, Times.MICROS, Times.orElse(Times.read(stream.time_base()), Times.MICROS));
    for (int at =
            av_index_search_timestamp(stream, timestamp, AVSEEK_FLAG_BACKWARD | AVSEEK_FLAG_ANY);
        at > 0;
        at--) {
      AVIndexEntry entry = avformat_index_get_entry(stream, at);
      long time = entry.timestamp();
      // One just before the time may be shown after it.
      if ((entry.flags() & AVINDEX_KEYFRAME) != 0 && timestamp - time > halfSecond) {
        break;
      }
      if (time - avformat_index_get_entry(stream, at - 1).timestamp() > halfSecond) {
        return time - 1;
      }
    }
    return Times.NONE;
  }
}
