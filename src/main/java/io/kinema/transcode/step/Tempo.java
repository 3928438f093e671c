package io.kinema.transcode.step;

import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import org.jspecify.annotations.Nullable;

/** Changes the speed of a sound at the same pitch. Unlike the filter's, its length is exact. */
public final class Tempo extends Filtering {
  /** The filter's windows a second, before it rounds each up to a power of two in samples. */
  private static final int WINDOWS_A_SECOND = 24;

  /** It lets each onset out early, by this much of a window at the least. */
  private static final double LEAD = 0.3;

  private final double factor;
  private @Nullable FrameParameters sound;
  private long position = Times.NONE;
  private long inputEnd;
  private long limit = Long.MAX_VALUE;

  public Tempo(double factor) {
    super(frame -> keepingFormat(filters(factor, frame.sampleRate()), frame));
    this.factor = factor;
  }

  /** One filter halves or doubles at most; past that it would leave samples out. */
  private static String filters(double factor, int rate) {
    int window = Integer.highestOneBit(Math.max(1, 2 * (rate / WINDOWS_A_SECOND) - 1));
    int count = (int) Math.max(1, Math.ceil(Math.abs(Math.log(factor) / Math.log(2)) - 1e-9));
    double each = Math.max(0.5, Math.pow(factor, 1.0 / count));
    // The padding pushes the last of the sound out of each filter's window.
    return "apad=pad_dur="
        + 0.1 * Math.max(1, factor)
        + (",adelay=all=1:delays=" + Math.round(LEAD * window) + "S,atempo=" + each).repeat(count);
  }

  @Override
  protected void edit(NativeFrame frame) {
    sound = frame.params();
    position = position != Times.NONE ? position : Math.round(Samples.position(frame) / factor);
    inputEnd = Samples.position(frame) + frame.samples();
    super.edit(frame);
  }

  @Override
  void filtered(NativeFrame frame) {
    if (!frame.hasData()) {
      emit(frame);
      return;
    }
    stamp(frame, position);
    NativeFrame kept = Samples.trim(frame, position, limit);
    if (kept != null) {
      position += kept.samples();
      emit(kept);
    }
  }

  @Override
  protected void flush() {
    if (sound != null) {
      limit = Math.round(inputEnd / factor);
      super.flush();
      Gapless.fill(this, sound, position, limit, () -> false);
    }
  }
}
