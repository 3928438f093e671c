package io.kinema.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_INTERLACED;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_TOP_FIELD_FIRST;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_FRAME_DURATION;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_GLOBAL_HEADER;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_PASS1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_PASS2;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MJPEG;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_BB;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_BT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_PROGRESSIVE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_TB;
import static org.bytedeco.ffmpeg.global.avcodec.AV_FIELD_TT;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_SIDE_DATA_FLAG_UNIQUE;
import static org.bytedeco.ffmpeg.global.avutil.AV_SIDE_DATA_PROP_GLOBAL;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_side_data_clone;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_side_data_desc;

import io.kinema.core.Rational;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.ffmpeg.avutil.AVSideDataDescriptor;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * The settings with which an encoder is opened.
 *
 * @param encoder the implementation's own name
 * @param defaults options that depend on the frames and their rate; {@code options} overrule them
 * @param passFile where the two passes of a job keep their statistics
 * @param statistics what a first pass learnt, for the second
 */
@RecordBuilder
public record EncoderSpec(
    String encoder,
    Map<String, String> options,
    BiFunction<FrameParameters, Rational, Map<String, String>> defaults,
    Rational frameRate,
    Rational timeBase,
    boolean globalHeader,
    Pass pass,
    @Nullable Path passFile,
    String statistics)
    implements EncoderSpecBuilder.With {
  public enum Pass {
    ONLY,
    FIRST,
    SECOND
  }

  public static EncoderSpec of(String encoder) {
    BiFunction<FrameParameters, Rational, Map<String, String>> none = (frames, rate) -> Map.of();
    return new EncoderSpec(
        encoder, Map.of(), none, Times.UNKNOWN, Times.UNKNOWN, false, Pass.ONLY, null, "");
  }

  public EncoderSpec withOption(String name, String value) {
    return withOptions(Immutable.with(options, name, value));
  }

  /** Fills and opens a context, for frames like {@code example}. */
  void open(AVCodec codec, AVCodecContext context, NativeFrame example) {
    FrameParameters params = example.params();
    if (params.isVideo()) {
      example.run(frame -> describeVideo(context, params, frame));
    } else {
      context.sample_fmt(params.format()).sample_rate(params.sampleRate());
      Layouts.write(params.layout(), context.ch_layout());
      Times.write(Times.orElse(timeBase, Rational.of(1, params.sampleRate())), context.time_base());
    }
    Map<String, String> all = new LinkedHashMap<>(defaults.apply(params, frameRate));
    all.putAll(options);
    if (encoder.equals("libx265")) {
      // x265 prints to stderr by itself.
      all.merge("x265-params", "log-level=none", (given, quiet) -> quiet + ":" + given);
    }
    List<Integer> frames = framesExpected(context);
    Options.set(context.thread_count(0), all, "the encoder " + encoder);
    if (!framesExpected(context).equals(frames)) {
      throw new IllegalArgumentException(
          "The options of the encoder %s must not change the size, format, rate or layout of %s; convert the frames instead"
              .formatted(encoder, params));
    }
    int passFlag =
        switch (pass) {
          case ONLY -> 0;
          case FIRST -> AV_CODEC_FLAG_PASS1;
          case SECOND -> AV_CODEC_FLAG_PASS2;
        };
    int headerFlag = globalHeader ? AV_CODEC_FLAG_GLOBAL_HEADER : 0;
    context.flags(context.flags() | AV_CODEC_FLAG_FRAME_DURATION | passFlag | headerFlag);
    if ((context.flags() & AV_CODEC_FLAG_PASS2) != 0) {
      // Some encoders read this without asking whether it is there.
      context.stats_in(Memory.paddedCopy(statistics.getBytes(UTF_8)));
    }
    Errors.check(Codecs.start(codec, context), "open the encoder " + encoder + " for " + params);
  }

  /** FFmpeg trusts that each frame matches these fields. */
  private static List<Integer> framesExpected(AVCodecContext context) {
    return List.of(
        context.width(),
        context.height(),
        context.pix_fmt(),
        context.sample_fmt(),
        context.sample_rate(),
        context.ch_layout().nb_channels());
  }

  private void describeVideo(AVCodecContext context, FrameParameters params, AVFrame frame) {
    context.width(params.width()).height(params.height()).pix_fmt(params.format());
    context.colorspace(params.matrix()).color_range(params.range());
    context.color_primaries(params.primaries()).color_trc(params.transfer());
    context.chroma_sample_location(frame.chroma_location());
    Times.write(params.pixelAspect(), context.sample_aspect_ratio());
    Rational wanted =
        Times.orElse(timeBase, Times.isKnown(frameRate) ? frameRate.inverse() : params.timeBase());
    Rational clock = CodecTraits.of(Codecs.codecName(context.codec())).clock(wanted);
    Times.write(clock, context.time_base());
    // Rate control would otherwise take the clock's rate for the frame rate.
    Rational assumedRate = clock.toDouble() < 1 / 240.0 ? Rational.of(25) : clock.inverse();
    Times.write(Times.orElse(frameRate, assumedRate), context.framerate());
    boolean topFirst = (frame.flags() & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
    if ((frame.flags() & AV_FRAME_FLAG_INTERLACED) == 0
        && !options.getOrDefault("flags", "").matches(".*(ildct|ilme).*")) {
      context.field_order(AV_FIELD_PROGRESSIVE);
    } else if (context.codec_id() == AV_CODEC_ID_MJPEG) {
      context.field_order(topFirst ? AV_FIELD_TT : AV_FIELD_BB);
    } else {
      context.field_order(topFirst ? AV_FIELD_TB : AV_FIELD_BT);
    }
    copyStreamSideData(frame, context);
  }

  /** Copies what describes the whole stream: HDR metadata, orientation, 3D and spherical layout. */
  private static void copyStreamSideData(AVFrame frame, AVCodecContext context) {
    for (int i = 0; i < frame.nb_side_data(); i++) {
      AVFrameSideData data = frame.side_data(i);
      AVSideDataDescriptor kind = av_frame_side_data_desc(data.type());
      if (kind != null && (kind.props() & AV_SIDE_DATA_PROP_GLOBAL) != 0) {
        PointerPointer<Pointer> list = new PointerPointer<>((Pointer) context.decoded_side_data());
        int[] count = {context.nb_decoded_side_data()};
        int code = av_frame_side_data_clone(list, count, data, AV_FRAME_SIDE_DATA_FLAG_UNIQUE);
        context.decoded_side_data(list).nb_decoded_side_data(count[0]);
        Errors.check(code, "copy side data");
      }
    }
  }
}
