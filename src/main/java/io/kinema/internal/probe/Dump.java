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
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVStream;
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
    if (!packets
        .unfiltered()
        .inspect(
            context -> {
              IntStream.range(0, context.nb_streams())
                  .mapToObj(i -> context.streams(i).codecpar().ch_layout())
                  .filter(
                      layout ->
                          layout.order() == AV_CHANNEL_ORDER_UNSPEC
                              && layout.nb_channels() > 0
                              && layout.nb_channels() <= mostGuessedChannels)
                  .forEach(layout -> av_channel_layout_default(layout, layout.nb_channels()));
              av_dump_format(context, index, Memory.checkText(name), 0);
            })) {
      standIn(format, streams, index, name);
    }
    Log.flush();
  }

  private static void standIn(String format, List<Parameters> streams, int index, String name) {
    AVFormatContext context = Errors.allocated(avformat_alloc_context());
    try (Memory memory = new Memory()) {
      for (Parameters facts : streams) {
        AVStream stream = Errors.allocated(avformat_new_stream(context, null));
        facts.write(stream.codecpar());
        Times.write(facts.timeBase(), stream.time_base());
        Times.write(facts.averageRate(), stream.avg_frame_rate());
        Times.write(facts.baseRate(), stream.r_frame_rate());
      }
      // Only the name and the flags of a demuxer are read, and both lie in its public part.
      AVInputFormat demuxer =
          new AVInputFormat(memory.allocate(Loader.sizeof(AVInputFormat.class)))
              .name(memory.string(format));
      av_dump_format(
          context
              .iformat(demuxer)
              .start_time(0)
              .duration(Times.NONE)
              .bit_rate(
                  streams.stream()
                      .mapToLong(
                          stream ->
                              (long) stream.sampleRate()
                                  * stream.channels()
                                  * av_get_bits_per_sample(stream.codec()))
                      .sum()),
          index,
          Memory.checkText(name),
          0);
    } finally {
      avformat_free_context(context.iformat(null));
    }
  }
}
