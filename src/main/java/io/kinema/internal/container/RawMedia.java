package io.kinema.internal.container;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_RAWVIDEO;
import static org.bytedeco.ffmpeg.global.avcodec.av_get_pcm_codec;
import static org.bytedeco.ffmpeg.global.avutil.av_get_bytes_per_sample;
import static org.bytedeco.ffmpeg.global.avutil.av_image_copy_to_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_image_get_buffer_size;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Samples;
import io.kinema.internal.media.StreamFlag;
import org.bytedeco.javacpp.Pointer;

/**
 * Frames as raw video and PCM packets, so that generated and joined media enter a job like any
 * file.
 */
public final class RawMedia {

  private RawMedia() {}

  /** Describes the packets of frames like {@code params}; audio must be packed. */
  public static Parameters describe(FrameParameters params, Rational frameRate) {
    Parameters raw =
        Parameters.BLANK
            .withType(params.type())
            .withTimeBase(params.timeBase())
            .withFlag(StreamFlag.SYNTHETIC, true);
    if (params.isVideo()) {
      return raw.withPicture(params)
          .withCodec(AV_CODEC_ID_RAWVIDEO)
          .withAverageRate(frameRate)
          .withBaseRate(frameRate);
    }
    int blockAlign = params.channels() * av_get_bytes_per_sample(params.format());
    return raw.withCodec(av_get_pcm_codec(params.format(), -1))
        .withFormat(params.format())
        .withSampleRate(params.sampleRate())
        .withLayout(params.layout())
        .withChannels(params.channels())
        .withBlockAlign(blockAlign)
        .withBitRate(8L * blockAlign * params.sampleRate());
  }

  /** Copies a frame, which stays the caller's, into a packet with its times. */
  public static NativePacket pack(NativeFrame source, int stream) {
    boolean video = source.type() == MediaType.VIDEO;
    NativePacket packet =
        source.call(
            frame -> {
              int size =
                  video
                      ? Errors.check(
                          av_image_get_buffer_size(
                              frame.format(), frame.width(), frame.height(), 1),
                          "pack a frame")
                      : Samples.planeBytes(frame);
              return NativePacket.allocate(
                  size,
                  data -> {
                    if (video) {
                      av_image_copy_to_buffer(
                          data,
                          size,
                          frame.data(),
                          frame.linesize(),
                          frame.format(),
                          frame.width(),
                          frame.height(),
                          1);
                    } else {
                      Pointer.memcpy(data, frame.data(0), size);
                    }
                  });
            });
    long length =
        video
            ? source.duration()
            : Times.rescale(
                source.samples(), Rational.of(1, source.sampleRate()), source.timeBase());
    packet.setTiming(source.pts(), source.pts(), length, source.timeBase());
    packet.setStream(stream);
    return packet;
  }
}
