package io.kinema.internal.probe;

import static org.bytedeco.ffmpeg.global.avcodec.av_get_bits_per_sample;
import static org.bytedeco.ffmpeg.global.avformat.av_dump_format;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avutil.AV_CHANNEL_ORDER_UNSPEC;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;

import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.javacpp.Loader;

/** Has FFmpeg log an input in the layout that programs parse. */
public final class Dump {
  private Dump() {}

  /** {@code format} and {@code streams} are used only if the demuxer is not one of FFmpeg's. */
  public static void input(
      PacketSource packets,
      String format,
      List<Parameters> streams,
      int index,
      String name,
      int mostGuessedChannels) {
    Consumer<AVFormatContext> dump =
        context -> {
          guessLayouts(context, mostGuessedChannels);
          av_dump_format(context, index, Memory.checkText(name), 0);
        };
    if (!packets.unfiltered().inspect(dump)) {
      standIn(format, streams, index, name);
    }
    Log.flush();
  }

  private static void guessLayouts(AVFormatContext context, int mostChannels) {
    for (int i = 0; i < context.nb_streams(); i++) {
      AVChannelLayout layout = context.streams(i).codecpar().ch_layout();
      int channels = layout.nb_channels();
      if (layout.order() == AV_CHANNEL_ORDER_UNSPEC && channels > 0 && channels <= mostChannels) {
        av_channel_layout_default(layout, channels);
      }
    }
  }

  private static void standIn(String format, List<Parameters> streams, int index, String name) {
    AVFormatContext context = Errors.allocated(avformat_alloc_context());
    try (Memory memory = new Memory()) {
      long bitRate = 0;
      for (Parameters facts : streams) {
        AVStream stream = Errors.allocated(avformat_new_stream(context, null));
        facts.write(stream.codecpar());
        Times.write(facts.timeBase(), stream.time_base());
        Times.write(facts.averageRate(), stream.avg_frame_rate());
        Times.write(facts.baseRate(), stream.r_frame_rate());
        long samplesPerSecond = (long) facts.sampleRate() * facts.channels();
        bitRate += samplesPerSecond * av_get_bits_per_sample(facts.codec());
      }
      // Only the name and the flags of a demuxer are read, and both lie in its public part.
      AVInputFormat demuxer =
          new AVInputFormat(memory.allocate(Loader.sizeof(AVInputFormat.class)))
              .name(memory.string(format));
      context.iformat(demuxer).start_time(0).duration(Times.NONE).bit_rate(bitRate);
      av_dump_format(context, index, Memory.checkText(name), 0);
    } finally {
      avformat_free_context(context.iformat(null));
    }
  }
}
