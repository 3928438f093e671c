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
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.javacpp.Pointer;

/** Packs frames as raw video and PCM, so that generated and joined media is read like a file. */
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
    NativePacket packet = source.call(video ? RawMedia::packPicture : RawMedia::packSound);
    long length =
        video
            ? source.duration()
            : Times.rescale(source.samples(), source.sampleBase(), source.timeBase());
    packet.setTiming(source.pts(), source.pts(), length, source.timeBase());
    packet.setStream(stream);
    return packet;
  }

  private static NativePacket packPicture(AVFrame frame) {
    int format = frame.format();
    int width = frame.width();
    int height = frame.height();
    int size = Errors.check(av_image_get_buffer_size(format, width, height, 1), "pack a frame");
    return NativePacket.allocate(
        size,
        data ->
            av_image_copy_to_buffer(
                data, size, frame.data(), frame.linesize(), format, width, height, 1));
  }

  private static NativePacket packSound(AVFrame frame) {
    int size = Samples.planeBytes(frame);
    return NativePacket.allocate(size, data -> Pointer.memcpy(data, frame.data(0), size));
  }
}
