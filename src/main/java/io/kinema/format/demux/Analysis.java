package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AV1;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_HEVC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_PNG;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VP8;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VP9;
import static org.bytedeco.ffmpeg.global.avformat.AVFMTCTX_NOHEADER;
import static org.bytedeco.ffmpeg.global.avformat.avformat_find_stream_info;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;

import io.kinema.codec.Codec;
import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;

/** Finds what the header does not state, by reading and decoding the first packets. */
final class Analysis {
  /**
   * Other codecs came from AVI and can lack presentation times, which only the analysis supplies.
   */
  private static final Set<Integer> TIMED_CODECS =
      Set.of(AV_CODEC_ID_H264, AV_CODEC_ID_HEVC, AV_CODEC_ID_AV1, AV_CODEC_ID_VP8, AV_CODEC_ID_VP9);

  private Analysis() {}

  /**
   * Runs FFmpeg's own analysis, within the input's limits. Tells whether it met a picture past the
   * limit.
   */
  static boolean full(PacketReader reader) {
    AVFormatContext context = reader.open.context;
    InputSpec input = reader.input;
    String step = "analyse " + input.name();
    int count = context.nb_streams();
    if (!input.limits().codecs().isEmpty() || findsStreamsLate(context, input)) {
      Options.set(
          context, Map.of("codec_whitelist", allowedDecoders(context, input)), input.name());
    }
    try (Memory memory = new Memory()) {
      PointerPointer<Pointer> options = memory.pointers(count);
      long pixels = Math.min(Integer.MAX_VALUE, input.limits().pixels() + (1 << 19));
      int code = 0;
      for (int i = 0; i < count; i++) {
        BytePointer value = memory.string(Long.toString(pixels));
        code = Math.min(code, av_dict_set(slot(options, i), memory.string("max_pixels"), value, 0));
      }
      reader.watchdog.begin(step);
      code = code < 0 ? code : avformat_find_stream_info(context, options);
      for (int i = 0; i < count; i++) {
        av_dict_free(slot(options, i));
      }
      reader.watchdog.rethrow(step);
      List<Log.Line> log = Log.flush();
      if (LogPhrase.TOO_MANY_STREAMS.isIn(log)) {
        throw OpenInput.tooManyStreams(input);
      }
      if (code == Errors.NO_MEMORY || (code < 0 && context.nb_streams() == 0)) {
        throw Errors.of(code, step, log);
      }
      DamageSigns.inLog(log, context, input, reader.damage);
      return LogPhrase.saysTooLarge(log);
    }
  }

  private static PointerPointer<Pointer> slot(Pointer array, int index) {
    return new PointerPointer<>(Memory.at(array.address() + 8L * index));
  }

  /**
   * Tells whether streams may turn up during the analysis while the pixel limit is lower than
   * usual. FFmpeg would decode them without the limit, so {@link FirstFrames} decodes them instead.
   */
  static boolean findsStreamsLate(AVFormatContext context, InputSpec input) {
    return (context.ctx_flags() & AVFMTCTX_NOHEADER) != 0
        && input.limits().pixels() < Limits.defaults().pixels();
  }

  private static String allowedDecoders(AVFormatContext context, InputSpec input) {
    boolean noVideo = findsStreamsLate(context, input);
    Set<String> allowed = input.limits().codecs();
    return Codec.decoders().stream()
        .filter(codec -> !noVideo || codec.type() != MediaType.VIDEO)
        .filter(codec -> allowed.isEmpty() || allowed.contains(codec.codecName()))
        .map(Codec::name)
        .collect(Collectors.joining(",", "none,", ""));
  }

  /** Tells whether the header of an MP4 or Matroska file says enough to seek and decode. */
  static boolean headerSuffices(AVFormatContext context) {
    return Contexts.has(context, ContainerTrait.FULL_HEADER)
        && context.nb_stream_groups() == 0
        && Contexts.canSeekBytes(context)
        && Contexts.streams(context)
            .filter(stream -> Contexts.isVideo(stream) && Contexts.isPlaying(stream))
            .allMatch(video -> isFullyStated(context, video));
  }

  private static boolean isFullyStated(AVFormatContext context, AVStream video) {
    AVCodecParameters facts = video.codecpar();
    int codec = facts.codec_id();
    return (facts.extradata_size() > 0 || codec == AV_CODEC_ID_VP8 || codec == AV_CODEC_ID_VP9)
        && TIMED_CODECS.contains(codec)
        && (Contexts.has(context, ContainerTrait.SAMPLE_TABLE) || facts.codec_tag() == 0)
        && facts.width() > 0
        && video.avg_frame_rate().num() > 0
        && video.nb_frames() != 1;
  }

  /**
   * Tells whether the input is a still picture that needs no analysis, which would decode it an
   * extra time. A JPEG needs one to find its size, and a picture with alpha to find its pixel
   * format.
   */
  static boolean isPlainStill(PacketReader reader) {
    OpenInput open = reader.open;
    AVFormatContext context = open.context;
    if (context.nb_streams() == 0 || !Contexts.canSeekBytes(context)) {
      return false;
    }
    return open.heif().exists()
        ? !open.heif().declaresAlpha()
            && Contexts.streams(context)
                .allMatch(stream -> stream.nb_frames() == 1 && stream.codecpar().width() > 0)
        : Contexts.has(context, ContainerTrait.STILL)
            && context.streams(0).codecpar().codec_id() == AV_CODEC_ID_PNG
            && readPngSize(reader);
  }

  /** Copies the size from the PNG header, so that the limit on pixels can be checked. */
  private static boolean readPngSize(PacketReader reader) {
    NativePacket file = reader.peek(0, 0);
    ByteBuffer header =
        ByteBuffer.wrap(Arrays.copyOf(file == null ? new byte[0] : file.head(24), 24));
    boolean valid = header.getInt(16) > 0 && header.getInt(20) > 0;
    if (valid) {
      reader.open.context.streams(0).codecpar().width(header.getInt(16)).height(header.getInt(20));
    }
    return valid;
  }

  /** Works out start times and the duration as the full analysis would, without decoding. */
  static void timesOnly(PacketReader reader) {
    AVFormatContext context = reader.open.context;
    long start = Long.MAX_VALUE;
    long end = Long.MIN_VALUE;
    long longest = Long.MIN_VALUE;
    for (int i = 0; i < context.nb_streams(); i++) {
      AVStream stream = context.streams(i);
      if (!Contexts.isPlaying(stream)) {
        continue;
      }
      if (stream.start_time() == Times.NONE) {
        stream.start_time(firstTime(reader, stream));
      }
      Rational base = Times.baseOf(stream);
      long first = Times.micros(stream.start_time(), base);
      long length = Times.micros(stream.duration(), base);
      longest = Math.max(longest, length);
      if (first != Times.NONE) {
        start = Math.min(start, first);
        end = length == Times.NONE ? end : Math.max(end, first + length);
      }
    }
    if (start != Long.MAX_VALUE) {
      context.start_time(start);
    }
    if (context.duration() == Times.NONE) {
      context.duration(end == Long.MIN_VALUE ? longest : Math.max(longest, end - start));
    }
    long size = avio_size(context.pb());
    if (size > 0 && context.duration() > 0) {
      context.bit_rate((long) (size * 8e6 / context.duration()));
    }
  }

  private static long firstTime(PacketReader reader, AVStream stream) {
    NativePacket packet;
    int position = 0;
    do {
      packet = reader.peek(stream.index(), position++);
    } while (packet != null && packet.isHidden());
    if (packet == null || packet.pts() == Times.NONE) {
      return Times.NONE;
    }
    int rate = stream.codecpar().sample_rate();
    if (rate <= 0 || (stream.codecpar().initial_padding() > 0 && packet.pts() < 0)) {
      return packet.pts();
    }
    return packet.pts()
        + Times.rescale(packet.samplesToSkip(), Rational.of(1, rate), packet.timeBase());
  }
}
