package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.avformat.AVIndexEntry.AVINDEX_KEYFRAME;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_ANY;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.av_find_best_stream;
import static org.bytedeco.ffmpeg.global.avformat.av_index_search_timestamp;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entries_count;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.PointerPointer;

/**
 * Seeks in a fragmented MP4 that was opened by its {@code mfra} or {@code sidx} box, so that
 * FFmpeg's index has only the fragments that were visited.
 */
final class Fragments {
  /** By how many frames the order of display may differ from the order of decoding. */
  private static final int REORDERING = 4;

  private Fragments() {}

  /**
   * Reads the last fragment to find the full length. Tells whether that is longer than the header
   * states.
   */
  static boolean learnLength(PacketReader reader) {
    AVFormatContext context = reader.open.context;
    int video =
        av_find_best_stream(context, AVMEDIA_TYPE_VIDEO, -1, -1, (PointerPointer<?>) null, 0);
    if (video < 0
        || !Contexts.has(context, ContainerTrait.SAMPLE_TABLE)
        || !Contexts.canSeekBytes(context)
        || reader.open.heif().exists()
        || !Contexts.isPlaying(context.streams(video))) {
      return false;
    }
    AVStream stream = context.streams(video);
    Rational base = Times.baseOf(stream);
    long stated = longest(context);
    String step = "analyse " + reader.input.name();
    reader.watchdog.begin(step);
    av_seek_frame(context, video, Long.MAX_VALUE / 4, AVSEEK_FLAG_BACKWARD);
    long length = longest(context);
    if (length > stated && stream.duration() < Times.ticks(length - 1_000_000, base)) {
      // The last fragments may hold only sound.
      fillHoles(context, video, Times.ticks(length, base));
    }
    av_seek_frame(context, video, Integer.MIN_VALUE, AVSEEK_FLAG_BACKWARD);
    reader.watchdog.rethrow(step);
    reader.forgetPeeked();
    if (length <= stated) {
      return false;
    }
    // A count from the header is only that of the frames before the fragments.
    stream.nb_frames(0);
    context.duration(Math.max(context.duration(), length));
    return true;
  }

  private static long longest(AVFormatContext context) {
    return Contexts.streams(context)
        .mapToLong(stream -> Times.micros(stream.duration(), Times.baseOf(stream)))
        .max()
        .orElse(0);
  }

  /**
   * Prepares a seek by visiting every fragment between a time and its key frame. FFmpeg would go
   * back to the last key frame that it knows, and read on as if the fragments between did not
   * exist.
   */
  static void visitBefore(AVFormatContext context, int index, long timestamp) {
    fillHoles(context, index, timestamp);
    long lastStart = lastRunStart(context.streams(index));
    if (timestamp >= lastStart) {
      // A seek into the last fragment leaves FFmpeg reading on from wherever the seek before it
      // went.
      fillHoles(context, index, lastStart - 1);
      av_seek_frame(context, index, lastStart - 1, AVSEEK_FLAG_BACKWARD);
    }
    // A seek also visits the other streams' fragments, which then moves this stream off its
    // landing. The next one stays.
    av_seek_frame(context, index, timestamp, AVSEEK_FLAG_BACKWARD);
  }

  /** Returns when the last known fragment starts, whose frames lie side by side in the file. */
  private static long lastRunStart(AVStream stream) {
    for (int at = avformat_index_get_entries_count(stream) - 1; at > 0; at--) {
      long position = avformat_index_get_entry(stream, at).pos();
      AVIndexEntry before = avformat_index_get_entry(stream, at - 1);
      if (before.pos() + before.size() != position) {
        return timeOf(stream, at);
      }
    }
    return Long.MAX_VALUE;
  }

  private static void fillHoles(AVFormatContext context, int index, long timestamp) {
    AVStream stream = context.streams(index);
    long halfSecond = Times.ticks(500_000, Times.baseOf(stream));
    av_seek_frame(context, index, timestamp, AVSEEK_FLAG_BACKWARD);
    for (long time = timestamp; ; ) {
      int at = av_index_search_timestamp(stream, time, AVSEEK_FLAG_BACKWARD | AVSEEK_FLAG_ANY);
      if (at < 0) {
        return;
      }
      long own = timeOf(stream, at);
      boolean key = (avformat_index_get_entry(stream, at).flags() & AVINDEX_KEYFRAME) != 0;
      long next =
          at + 1 < avformat_index_get_entries_count(stream) ? timeOf(stream, at + 1) : timestamp;
      long frame =
          LongStream.of(own - timeOf(stream, at - 1), timeOf(stream, at + 2) - next, halfSecond / 5)
              .filter(length -> length > 0)
              .min()
              .orElse(1);
      if (next - own > frame * 3 / 2
          && visitsMore(context, index, own, Math.min(next, timestamp), frame)) {
        continue;
      }
      // A key frame just before the time may be shown after it.
      if (key && timestamp - own > halfSecond) {
        return;
      }
      time = own - 1;
    }
  }

  private static long timeOf(AVStream stream, int entry) {
    int last = avformat_index_get_entries_count(stream) - 1;
    return avformat_index_get_entry(stream, Math.max(0, Math.min(entry, last))).timestamp();
  }

  /**
   * Seeks into a gap of the index, which may be an unread fragment or just a long frame, and tells
   * whether the index grew. Several times are tried, because fragments are listed by display time,
   * which differs by a few frames.
   */
  private static boolean visitsMore(
      AVFormatContext context, int index, long from, long until, long frame) {
    int known = avformat_index_get_entries_count(context.streams(index));
    long[] steps =
        LongStream.iterate(frame, step -> step > 0 && step < until - from, step -> 2 * step)
            .toArray();
    return Stream.of(
            LongStream.of(steps).map(step -> until - step),
            LongStream.rangeClosed(0, REORDERING).map(frames -> until + frames * frame),
            LongStream.of(steps).map(step -> from + step))
        .flatMapToLong(aims -> aims)
        .anyMatch(
            aim -> {
              av_seek_frame(context, index, aim, AVSEEK_FLAG_BACKWARD);
              return avformat_index_get_entries_count(context.streams(index)) > known;
            });
  }
}
