package io.kinema.transcode.step;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Closing;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One link of the chain that edits a stream. Not safe for use by several threads. */
public abstract class FrameStep implements AutoCloseable {
  private @Nullable FrameStep next;

  /** Links steps in their order, and returns the first. The caller closes them. */
  public static FrameStep link(List<FrameStep> steps) {
    for (int i = 1; i < steps.size(); i++) {
      steps.get(i - 1).next = steps.get(i);
    }
    return steps.get(0);
  }

  /** Consumes a frame. One without data only describes the stream. */
  public final void accept(NativeFrame frame) {
    Closing.runOrClose(frame, frame.hasData() ? () -> edit(frame) : () -> describe(frame));
  }

  /** Consumes a frame that has data. */
  protected abstract void edit(NativeFrame frame);

  protected void describe(NativeFrame example) {
    emit(example);
  }

  /** Hands on what is held back. */
  protected void flush() {}

  /** Ends the stream, for this step and those after it. */
  public final void finish() {
    flush();
    if (next != null) {
      next.finish();
    }
  }

  /** Tells whether no later frame would reach the end of the chain. */
  public boolean isOver() {
    return requireNonNull(next).isOver();
  }

  protected final void emit(NativeFrame frame) {
    requireNonNull(next).accept(frame);
  }

  @Override
  public void close() {}

  /** Gives a frame of sound its position in samples, and returns its end. */
  static long stamp(NativeFrame frame, long position) {
    frame.setTiming(position, frame.samples(), frame.sampleBase());
    return position + frame.samples();
  }
}
