package io.kinema.bench;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_ALL;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_NONREF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_QSCALE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MJPEG;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.av_read_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_close_input;
import static org.bytedeco.ffmpeg.global.avformat.avformat_open_input;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUVJ420P;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BICUBIC;
import static org.bytedeco.ffmpeg.global.swscale.sws_freeContext;
import static org.bytedeco.ffmpeg.global.swscale.sws_getContext;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale;

import java.nio.file.Path;
import java.time.Duration;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.swscale.SwsContext;

/**
 * The shortest loops over the bindings, with no checks and no safety: the floor for any wrapper.
 * The video is stream 0.
 */
final class Bare implements AutoCloseable {
  private final AVFormatContext input = new AVFormatContext(null);
  private final AVCodecContext decoder;
  private final AVPacket packet = av_packet_alloc();
  private final AVFrame frame = av_frame_alloc();

  Bare(Path clip, int threads) {
    avformat_open_input(input, clip.toString(), null, null);
    AVCodec codec = avcodec_find_decoder(input.streams(0).codecpar().codec_id());
    decoder = avcodec_alloc_context3(codec);
    avcodec_parameters_to_context(decoder, input.streams(0).codecpar());
    avcodec_open2(decoder.thread_count(threads), codec, (AVDictionary) null);
    input.streams(1).discard(AVDISCARD_ALL);
  }

  private long seek(Duration time) {
    long target = time.toMillis() * input.streams(0).time_base().den() / 1000;
    av_seek_frame(input, 0, target, AVSEEK_FLAG_BACKWARD);
    return target;
  }

  byte[] keyThumbnail(Duration time) {
    seek(time);
    av_read_frame(input, packet);
    avcodec_send_packet(decoder, packet);
    avcodec_send_packet(decoder, null);
    avcodec_receive_frame(decoder, frame);
    return jpeg();
  }

  byte[] exactThumbnail(Duration time) {
    for (long target = seek(time); av_read_frame(input, packet) >= 0; av_packet_unref(packet)) {
      avcodec_send_packet(
          decoder.skip_frame(packet.pts() < target ? AVDISCARD_NONREF : AVDISCARD_DEFAULT), packet);
      while (avcodec_receive_frame(decoder, frame) >= 0) {
        if (frame.pts() >= target) {
          return jpeg();
        }
      }
    }
    throw new IllegalStateException("The clip is too short");
  }

  int decode() {
    int count = 0;
    for (boolean more = true; more; av_packet_unref(packet)) {
      more = av_read_frame(input, packet) >= 0;
      avcodec_send_packet(decoder, more ? packet : null);
      while (avcodec_receive_frame(decoder, frame) >= 0) {
        count++;
      }
    }
    return count;
  }

  private byte[] jpeg() {
    AVFrame small = av_frame_alloc().width(320).height(180).format(AV_PIX_FMT_YUVJ420P);
    av_frame_get_buffer(small, 0);
    SwsContext scaler =
        sws_getContext(
            frame.width(),
            frame.height(),
            frame.format(),
            320,
            180,
            AV_PIX_FMT_YUVJ420P,
            SWS_BICUBIC,
            null,
            null,
            (double[]) null);
    sws_scale(
        scaler, frame.data(), frame.linesize(), 0, frame.height(), small.data(), small.linesize());
    AVCodec codec = avcodec_find_encoder(AV_CODEC_ID_MJPEG);
    AVCodecContext encoder =
        avcodec_alloc_context3(codec)
            .width(320)
            .height(180)
            .pix_fmt(AV_PIX_FMT_YUVJ420P)
            .flags(AV_CODEC_FLAG_QSCALE);
    encoder.time_base().num(1).den(1);
    avcodec_open2(encoder, codec, (AVDictionary) null);
    avcodec_send_frame(encoder, small.quality(375));
    avcodec_receive_packet(encoder, packet);
    byte[] bytes = new byte[packet.size()];
    packet.data().get(bytes);
    avcodec_free_context(encoder);
    sws_freeContext(scaler);
    av_frame_free(small);
    return bytes;
  }

  @Override
  public void close() {
    av_frame_free(frame);
    av_packet_free(packet);
    avcodec_free_context(decoder);
    avformat_close_input(input);
  }
}
