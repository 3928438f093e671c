package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_get_bytes_per_sample;
import static org.bytedeco.ffmpeg.global.avutil.av_get_sample_fmt;
import static org.bytedeco.ffmpeg.global.avutil.av_sample_fmt_is_planar;
import static org.bytedeco.ffmpeg.global.avutil.av_samples_copy;
import static org.bytedeco.ffmpeg.global.avutil.av_samples_set_silence;
import static org.bytedeco.ffmpeg.global.swresample.swr_alloc_set_opts2;
import static org.bytedeco.ffmpeg.global.swresample.swr_convert;
import static org.bytedeco.ffmpeg.global.swresample.swr_free;
import static org.bytedeco.ffmpeg.global.swresample.swr_init;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import java.util.Objects;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.swresample.SwrContext;
import org.jspecify.annotations.Nullable;

/** Allocates, cuts and converts audio frames. Their time base is one sample. */
public final class Samples {
  private Samples() {}

  /** Returns FFmpeg's number for a sample format such as {@code fltp}. */
  public static int formatId(String name) {
    Natives.load();
    return av_get_sample_fmt(name);
  }

  /** Returns {@code count} silent samples, per channel, that start at sample {@code pts}. */
  public static NativeFrame silence(FrameParameters params, int count, long pts) {
    if (count <= 0) {
      throw new IllegalArgumentException("An audio frame needs at least one sample");
    }
    return NativeFrame.create(
        MediaType.AUDIO,
        frame -> {
          frame.format(params.format()).sample_rate(params.sampleRate()).nb_samples(count);
          frame.pts(pts).duration(count);
          Times.write(Rational.of(1, params.sampleRate()), frame.time_base());
          Layouts.write(params.layout(), frame.ch_layout());
          Errors.check(av_frame_get_buffer(frame, 0), "allocate " + count + " samples");
          av_samples_set_silence(
              frame.extended_data(), 0, count, params.channels(), params.format());
        });
  }

  /** Returns the start of a frame, counted in its own samples. */
  public static long position(NativeFrame frame) {
    return Times.rescale(frame.pts(), frame.timeBase(), frame.sampleBase());
  }

  /** Returns a copy of some of the samples. */
  public static NativeFrame slice(NativeFrame source, int from, int count) {
    Objects.checkFromIndexSize(from, count, source.samples());
    FrameParameters params = source.params();
    NativeFrame slice = silence(params, count, position(source) + from);
    int channels = params.channels();
    int format = params.format();
    source.runWith(
        slice,
        (whole, part) ->
            av_samples_copy(
                part.extended_data(), whole.extended_data(), 0, from, count, channels, format));
    return slice;
  }

  /**
   * Consumes a frame and returns its samples from position {@code start} up to {@code end}, or null
   * if it has none.
   */
  public static @Nullable NativeFrame trim(NativeFrame frame, long start, long end) {
    long first = position(frame);
    long from = Math.max(first, start);
    long to = Math.min(first + frame.samples(), end);
    if (from == first && to == first + frame.samples()) {
      return frame;
    }
    try (frame) {
      return to <= from ? null : slice(frame, (int) (from - first), (int) (to - from));
    }
  }

  /** Returns the same samples in another sample format. */
  public static NativeFrame convert(NativeFrame source, int format) {
    FrameParameters params = source.params();
    if (params.format() == format) {
      return source.retain();
    }
    FrameParameters wanted =
        FrameParameters.ofAudio(format, params.sampleRate(), params.layout(), params.timeBase());
    NativeFrame empty = silence(wanted, source.samples(), position(source));
    return Closing.setUp(empty, target -> source.runWith(target, Samples::convert));
  }

  private static void convert(AVFrame from, AVFrame to) {
    SwrContext context = new SwrContext(null);
    try {
      String step = "convert samples";
      AVChannelLayout layout = from.ch_layout();
      int rate = from.sample_rate();
      int count = from.nb_samples();
      Errors.check(
          swr_alloc_set_opts2(
              context, layout, to.format(), rate, layout, from.format(), rate, 0, null),
          step);
      Errors.check(swr_init(context), step);
      Errors.check(
          swr_convert(context, to.extended_data(), count, from.extended_data(), count), step);
    } finally {
      swr_free(context);
    }
  }

  /** Returns the bytes in each plane. */
  public static int planeBytes(AVFrame frame) {
    int channels =
        av_sample_fmt_is_planar(frame.format()) != 0 ? 1 : frame.ch_layout().nb_channels();
    return frame.nb_samples() * channels * av_get_bytes_per_sample(frame.format());
  }
}
