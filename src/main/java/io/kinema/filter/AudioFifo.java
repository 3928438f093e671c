package io.kinema.filter;

import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.access.FrameAccess;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Handle;
import io.kinema.internal.media.SampleQueue;
import java.util.Optional;

/**
 * Regroups samples into frames of any length. It owns native memory: close it. Calls from several
 * threads run one at a time.
 */
public final class AudioFifo implements AutoCloseable {
  private final AudioSpec spec;
  private final Handle<SampleQueue> handle;

  private AudioFifo(AudioSpec spec) {
    this.spec = spec;
    handle = Handle.of("audio FIFO", new SampleQueue(Silence.parameters(spec)), SampleQueue::close);
  }

  /** Opens an empty queue for one kind of samples, which the caller closes. */
  public static AudioFifo of(AudioSpec spec) {
    return new AudioFifo(spec);
  }

  /** Returns the samples per channel that are waiting. */
  public int size() {
    return handle.call(SampleQueue::size);
  }

  /**
   * Copies in the samples of a frame, which the caller still owns.
   *
   * @throws IllegalArgumentException if the frame's rate, layout or format differs from the queue's
   * @throws IllegalStateException if this queue is closed
   */
  public void write(AudioFrame frame) {
    handle.run(queue -> queue.add(FrameAccess.unwrap(frame)));
  }

  /**
   * Takes exactly {@code samples} per channel, if that many are waiting. The caller closes the
   * frame.
   *
   * @throws IllegalArgumentException unless the number is positive
   * @throws IllegalStateException if this queue is closed
   */
  public Optional<AudioFrame> read(int samples) {
    if (samples <= 0) {
      throw new IllegalArgumentException("Read at least one sample, not " + samples);
    }
    return take(samples, samples);
  }

  /**
   * Takes all that is waiting, if anything is. The caller closes the frame.
   *
   * @throws IllegalStateException if this queue is closed
   */
  public Optional<AudioFrame> readRest() {
    return take(1, Integer.MAX_VALUE);
  }

  private Optional<AudioFrame> take(int least, int most) {
    return handle.call(
        queue ->
            queue.size() < least
                ? Optional.empty()
                : Optional.of(FrameAccess.audio(queue.take(most))));
  }

  /** Drops all that is waiting. */
  public void clear() {
    handle.run(SampleQueue::clear);
  }

  /** Frees the queue, after any call in progress. */
  @Override
  public void close() {
    handle.close();
  }

  @Override
  public String toString() {
    return "AudioFifo[" + spec + "]";
  }
}
