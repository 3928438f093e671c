package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_COPY_OPAQUE;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;

import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Options;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.jspecify.annotations.Nullable;

/**
 * What only an open decoder says of its stream.
 *
 * @param exported its own options that report something, such as {@code is_avc}
 */
public record DecoderFacts(
    int codedWidth,
    int codedHeight,
    int references,
    long maxBitRate,
    int bitsPerRawSample,
    Map<String, String> exported) {
  public static DecoderFacts of(AVCodecContext decoder) {
    return new DecoderFacts(
        decoder.coded_width(),
        decoder.coded_height(),
        decoder.refs(),
        decoder.rc_max_rate(),
        decoder.bits_per_raw_sample(),
        decoder.codec().priv_class() == null ? Map.of() : Options.exported(decoder.priv_data()));
  }

  /** Opens a decoder just to read its facts. Null if there is none, or it refuses the stream. */
  public static @Nullable DecoderFacts of(DecoderSpec stream) {
    try (Handle<AVCodecContext> decoder = open(stream.withOption("threads", "1"))) {
      return decoder == null ? null : decoder.call(DecoderFacts::of);
    }
  }

  /**
   * Opens a decoder whose frames are as FFmpeg gives them, each with its packet's {@code
   * opaque_ref}. Null if there is none, or it refuses the stream.
   */
  public static @Nullable Handle<AVCodecContext> open(DecoderSpec spec) {
    AVCodec codec =
        spec.decoder() == null
            ? avcodec_find_decoder(spec.stream().codec())
            : Codecs.requireDecoder(spec);
    if (codec == null || spec.oversized() || !spec.allows(spec.stream().codecName())) {
      return null;
    }
    int[] code = new int[1];
    Handle<AVCodecContext> decoder =
        Codecs.open(
            "decoder",
            codec,
            context -> {
              Codecs.load(spec, context);
              context.max_pixels(Math.min(Integer.MAX_VALUE, spec.limits().pixels()));
              Options.set(context, spec.options(), "the decoder " + Codecs.name(codec));
              context.flags(context.flags() | AV_CODEC_FLAG_COPY_OPAQUE);
              code[0] = Codecs.start(codec, context);
              Errors.check(
                  code[0] == Errors.NO_MEMORY ? code[0] : 0,
                  "open a decoder for " + spec.subject());
            });
    if (code[0] < 0) {
      decoder.close();
      return null;
    }
    return decoder;
  }
}
