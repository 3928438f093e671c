package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avcodec.av_get_exact_bits_per_sample;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_DURATION_FROM_BITRATE;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_DISCONT;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.StreamEnd;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;

/**
 * Finds the true length of a file by reading its packets, where FFmpeg would guess one from the
 * first bit rate or misread the stated one.
 */
final class LengthMeasurement {
  /** An hour of MP3, which takes some tenths of a second. */
  private static final long MOST_BYTES = 64 << 20;

  /** In microseconds. A start before this is an encoder's delay, not a late clock. */
  private static final long LEAST_START = 500_000;

  /** How far from a stated end the last packet may end, in microseconds. */
  private static final long MOST_SLACK = 1_000_000;

  /** What was seen of one stream, in its ticks. */
  private static final class Span {
    long start = Long.MAX_VALUE;
    final StreamEnd ending = new StreamEnd();
    long sum;
    long packets;
    long bytes;

    /** Whether its times start over, as in a chained Ogg. */
    boolean restarts;

    boolean doubtful;

    void add(NativePacket packet) {
      if (packet.pts() != Times.NONE) {
        start = Math.min(start, packet.pts());
        ending.add(packet.pts(), packet.duration(), 1);
      }
      sum += packet.duration();
      packets++;
      bytes += packet.size();
    }

    long length() {
      long end = ending.end();
      return end > start && !restarts ? end - start : sum;
    }
  }

  private LengthMeasurement() {}

  /**
   * Puts measured lengths and rates into the context, where that is cheap, and tells whether its
   * duration is still an estimate. A guessed length is always measured; a missing one misleads
   * nobody, so it is measured only for a probe.
   */
  static boolean complete(PacketReader reader, boolean probing) {
    AVFormatContext context = reader.open.context;
    InputBytes content = reader.content;
    correctLateStart(reader);
    List<AVStream> playing = Contexts.streams(context).filter(Contexts::isPlaying).toList();
    Predicate<AVStream> isPcm =
        stream -> av_get_exact_bits_per_sample(stream.codecpar().codec_id()) > 0;
    Predicate<AVStream> isUntimed =
        stream -> stream.nb_frames() == 1 || Contexts.guessesRate(context, stream);
    boolean fromBitRate =
        context.duration() > 0
            && context.duration_estimation_method() == AVFMT_DURATION_FROM_BITRATE;
    boolean guessed =
        (content != null && content.chained) || (fromBitRate && !playing.stream().allMatch(isPcm));
    boolean absent = context.duration() <= 0 && !playing.stream().allMatch(isUntimed);
    boolean seekable = Contexts.canSeekBytes(context);
    if (!(guessed || (absent && probing))
        || content == null
        || !seekable
        || Contexts.has(context, ContainerTrait.READS_PARTS)
        || avio_size(context.pb()) > MOST_BYTES) {
      // Read as a stream, a fragmented MP4 gives its first fragment's length for the whole.
      return guessed
          || (!seekable
              && Contexts.has(context, ContainerTrait.SAMPLE_TABLE)
              && playing.stream().allMatch(stream -> stream.nb_frames() == 0));
    }
    Map<Integer, Span> spans = read(reader, content.chained);
    long start = Long.MAX_VALUE;
    long end = 0;
    for (AVStream stream : playing) {
      Span span = spans.get(stream.index());
      if (span != null && span.length() > 0) {
        Rational base = Times.baseOf(stream);
        long first = stream.start_time() == Times.NONE ? 0 : stream.start_time();
        start = Math.min(start, Times.micros(first, base));
        end = Math.max(end, Times.micros(first + span.length(), base));
        write(span, stream, base, guessed);
      }
    }
    if (end <= start) {
      return guessed;
    }
    setLength(context, end - start);
    return spans.values().stream().anyMatch(span -> span.doubtful);
  }

  /** Sets a file's length in microseconds, and the bit rate that follows from it. */
  private static void setLength(AVFormatContext context, long length) {
    context.duration(length).bit_rate((long) (avio_size(context.pb()) * 8e6 / length));
  }

  private static void write(Span span, AVStream stream, Rational base, boolean guessed) {
    double seconds = span.length() * base.toDouble();
    stream.duration(span.length());
    // Some decoders of sound, such as WMA's, work out the layout of a packet from the stated rate.
    Parameters stated = Parameters.read(stream.codecpar());
    boolean informative =
        stated.type() == MediaType.VIDEO
            || stated.bitRate() <= 0
            || CodecTrait.OWN_BIT_RATE.appliesTo(stated);
    if (guessed && informative) {
      stream.codecpar().bit_rate(Math.round(8 * span.bytes / seconds));
    }
    if (Contexts.isVideo(stream) && stream.avg_frame_rate().num() <= 0 && span.packets > 1) {
      long perKilosecond = Math.round(span.packets * 1000 / seconds);
      Times.write(Times.reduce(perKilosecond, 1000, Integer.MAX_VALUE), stream.avg_frame_rate());
    }
  }

  private static Map<Integer, Span> read(PacketReader first, boolean chained) {
    Map<Integer, Span> spans = new HashMap<>();
    try (PacketReader reader = first.openAgain()) {
      Analysis.full(reader);
      for (NativePacket next; (next = reader.read()) != null; ) {
        try (NativePacket packet = next) {
          Span span = spans.computeIfAbsent(packet.stream(), stream -> new Span());
          span.restarts = chained;
          // At a link to another format, FFmpeg gives one packet a length of hours, and goes on in
          // the old time base.
          boolean link = chained && packet.micros(packet.duration()) > 1_000_000;
          span.doubtful |= link;
          if (!link) {
            span.add(packet);
          }
        }
      }
    }
    return spans;
  }

  /**
   * Corrects the length of a file whose clock starts late, such as a piece of a live recording.
   * Some writers state how long it lasts and others when it ends, even in one format, and FFmpeg
   * takes both for a length. Only the last packets tell which it is.
   */
  private static void correctLateStart(PacketReader reader) {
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
    setLength(context, stated - start);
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
          && avio_size(reader.open.context.pb()) > MOST_BYTES) {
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
