package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_DISCONT;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.NativePacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;

/**
 * Corrects the length of a file whose clock starts late, such as a piece of a live recording. Some
 * writers state how long it lasts and others when it ends, even in one format, and FFmpeg takes
 * both for a length. Only the last packets tell which it is.
 */
final class LateStart {
  /** In microseconds. Less is an encoder's delay, and too little to tell the two readings apart. */
  private static final long LEAST_START = 500_000;

  /** How far from a stated end the last packet may end, in microseconds. */
  private static final long MOST_SLACK = 1_000_000;

  private LateStart() {}

  static void correct(PacketReader reader) {
    AVFormatContext context = reader.open.context;
    long start = context.start_time();
    long stated = context.duration();
    if (start < LEAST_START
        || stated <= start
        || (context.iformat().flags() & AVFMT_TS_DISCONT) != 0
        || !Contexts.canSeekBytes(context)
        || (reader.content == null && !reader.input.isRepeatable())
        || Contexts.has(context, ContainerTrait.READS_PARTS)) {
      return;
    }
    long slack = Math.min(start / 2, MOST_SLACK);
    if (!endsAt(stated, slack, reader)) {
      return;
    }
    LengthMeasurement.setLength(context, stated - start);
    for (int i = 0; i < context.nb_streams(); i++) {
      AVStream stream = context.streams(i);
      long first = stream.start_time();
      Rational base = Times.baseOf(stream);
      if (first > 0
          && stream.duration() > first
          && Times.micros(first + stream.duration(), base) > stated + slack) {
        stream.duration(stream.duration() - first);
      }
    }
  }

  /** Tells whether the last packet ends near a time. */
  private static boolean endsAt(long time, long slack, PacketReader first) {

    long end = 0;
    try (PacketReader reader = first.openAgain()) {
      if (av_seek_frame(reader.open.context, -1, time - slack, AVSEEK_FLAG_BACKWARD) < 0
          && avio_size(reader.open.context.pb()) > LengthMeasurement.MOST_BYTES) {
        return false;
      }
      for (NativePacket next; end <= time + slack && (next = reader.read()) != null; ) {
        try (NativePacket packet = next) {
          if (packet.pts() != Times.NONE) {
            end = Math.max(end, packet.micros(packet.pts() + packet.duration()));
          }
        }
      }
    }
    return Math.abs(end - time) <= slack;
  }
}
