package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_VORBIS;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_get;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;

/** Gives decoded frames a time, a duration, and what the container says of the picture. */
final class FrameFinisher {
  private final DecoderSpec spec;
  private final Parameters stream;
  private final Rational timeBase;
  private final int[] cropping;
  private final boolean assumesJpegMatrix;
  private long lastStart = Times.NONE;
  private long lastDuration;
  private boolean countsSamples;
  private Rational lastBase = Times.MICROS;

  FrameFinisher(DecoderSpec spec) {
    this.spec = spec;
    stream = spec.stream();
    assumesJpegMatrix =
        spec.wholePictures() && (spec.file().stillImage() || CodecTrait.PHOTO.appliesTo(stream));
    timeBase = stream.effectiveTimeBase();
    cropping = stream.cropping();
  }

  void reset() {
    countsSamples = false;
    lastStart = Times.NONE;
  }

  void finish(NativeFrame frame, AVCodecContext context) {
    if (stream.type() == MediaType.AUDIO) {
      finishAudio(frame);
    } else {
      finishVideo(frame, context);
    }
  }

  /** Counts in samples, and keeps frames seamless where the container's clock is too coarse to. */
  private void finishAudio(NativeFrame frame) {
    Rational sample = frame.sampleBase();
    long lastEnd = lastStart == Times.NONE ? Times.NONE : lastStart + lastDuration;
    long expected = Times.rescale(lastEnd, lastBase, sample);
    // When a chained Ogg changes its rate, its timestamps count the new samples in the old unit.
    countsSamples |=
        stream.codec() == AV_CODEC_ID_VORBIS && frame.sampleRate() != stream.sampleRate();
    long stamped = countsSamples && expected != Times.NONE ? Times.NONE : frame.pts();
    boolean coarse = timeBase.toDouble() > sample.toDouble();
    boolean follows =
        expected != Times.NONE
            && (stamped == Times.NONE
                || (coarse && Math.abs(Times.rescale(expected, sample, timeBase) - stamped) <= 1));
    long stated = stamped == Times.NONE ? 0 : Times.rescale(stamped, timeBase, sample);
    lastStart = follows ? expected : stated;
    if (follows && stamped != Times.NONE && !spec.seamlessAudio()) {
      // No further than half a tick from the timestamp.
      long earliest = Times.floor(2 * stamped - 1, timeBase, sample) >> 1;
      long latest = (Times.ceil(2 * stamped + 1, timeBase, sample) + 1) >> 1;
      lastStart = Math.max(earliest, Math.min(lastStart, latest));
    }
    lastDuration = frame.samples();
    lastBase = sample;
    frame.setTiming(lastStart, lastDuration, sample);
  }

  private void finishVideo(NativeFrame frame, AVCodecContext context) {
    long start = frame.call(AVFrame::best_effort_timestamp);
    if (start == Times.NONE) {
      start = lastStart == Times.NONE ? 0 : lastStart + lastDuration;
    }
    lastDuration = duration(frame, lastStart == Times.NONE ? 0 : start - lastStart, context);
    lastStart = start;
    frame.setTiming(start, lastDuration, timeBase);
    if (assumesJpegMatrix
        && frame.params().matrix() == Colors.UNSPECIFIED
        && !frame.params().isHdr()) {
      frame.setColor(Colors.JPEG_MATRIX, frame.params().range());
    }
    if (Times.isKnown(stream.containerAspect())) {
      frame.setPixelAspect(stream.containerAspect());
    }
    if (cropping[0] + cropping[1] + cropping[2] + cropping[3] > 0
        && frame.size().equals(Size.of(stream.width(), stream.height()))) {
      // The ffmpeg program crops with a filter, which rounds down to whole samples of chroma.
      AVPixFmtDescriptor format = av_pix_fmt_desc_get(frame.params().format());
      int across = spec.wholePictures() ? -1 : -1 << format.log2_chroma_w();
      int down = spec.wholePictures() ? -1 : -1 << format.log2_chroma_h();
      Size kept = stream.croppedSize();
      Size size = Size.of(Math.max(1, kept.width() & across), Math.max(1, kept.height() & down));
      Pictures.crop(frame, cropping[2] & across, cropping[0] & down, size);
    }
  }

  private long duration(NativeFrame frame, long sinceLast, AVCodecContext context) {
    long stated = frame.duration();
    // One tick, where frames are much further apart, is a demuxer's placeholder.
    if (stated > 1 || (stated == 1 && sinceLast <= 2)) {
      return stated;
    }
    if (sinceLast > 0) {
      return sinceLast;
    }
    Rational rate = Times.orElse(Times.read(context.framerate()), stream.frameRate());
    return Times.isKnown(rate) ? Math.max(1, Times.rescale(1, rate.inverse(), timeBase)) : 1;
  }
}
