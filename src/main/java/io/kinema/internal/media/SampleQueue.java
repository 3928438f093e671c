package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_free;
import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_read;
import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_reset;
import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_size;
import static org.bytedeco.ffmpeg.global.avutil.av_audio_fifo_write;

import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import org.bytedeco.ffmpeg.avutil.AVAudioFifo;

/** Owns an {@code AVAudioFifo}, and keeps the time of its first sample. */
public final class SampleQueue implements AutoCloseable {
  private final FrameParameters params;
  private final Handle<AVAudioFifo> handle;
  private long firstSample;

  public SampleQueue(FrameParameters params) {
    Natives.load();
    this.params = params;
    AVAudioFifo empty = av_audio_fifo_alloc(params.format(), params.channels(), 1);
    handle = Handle.of("audio FIFO", Errors.allocated(empty), fifo -> av_audio_fifo_free(fifo));
  }

  public int size() {
    return handle.call(fifo -> av_audio_fifo_size(fifo));
  }

  /** Copies a frame's samples in. A gap before the frame moves the queued ones up to it. */
  public void add(NativeFrame frame) {
    if (!params.hasSameMemoryLayout(frame.params())) {
      throw new IllegalArgumentException("The FIFO holds " + params + ", not " + frame.params());
    }
    handle.run(
        fifo -> {
          int queued = av_audio_fifo_size(fifo);
          long implied = Samples.position(frame) - queued;
          firstSample = queued == 0 ? implied : Math.max(firstSample, implied);
          int code =
              frame.call(
                  data -> av_audio_fifo_write(fifo, data.extended_data(), data.nb_samples()));
          Errors.check(code, "queue samples");
        });
  }

  /** Takes {@code most} samples, or all that there are; there must be one. */
  public NativeFrame take(int most) {
    return handle.call(
        fifo -> {
          int count = Math.min(most, av_audio_fifo_size(fifo));
          NativeFrame frame = Samples.silence(params, count, firstSample);
          frame.run(data -> av_audio_fifo_read(fifo, data.extended_data(), count));
          firstSample += count;
          return frame;
        });
  }

  public void clear() {
    handle.run(fifo -> av_audio_fifo_reset(fifo));
  }

  @Override
  public void close() {
    handle.close();
  }
}
