package io.kinema.transcode.step;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Goes on with silence until the clip ends. */
public final class SilentTail extends FrameStep {
  private final long length;
  private final BooleanSupplier stopping;
  private @Nullable FrameParameters sound;
  private long position;

  public SilentTail(long length, BooleanSupplier stopping) {
    this.length = length;
    this.stopping = stopping;
  }

  @Override
  protected void edit(NativeFrame frame) {
    position = Samples.position(frame) + frame.samples();
    describe(frame);
  }

  @Override
  protected void describe(NativeFrame example) {
    sound = example.params();
    emit(example);
  }

  @Override
  protected void flush() {
    if (sound != null) {
      long end = Times.ticks(length, Rational.of(1, sound.sampleRate()));
      Gapless.fill(this, sound, position, end, stopping);
    }
  }
}
