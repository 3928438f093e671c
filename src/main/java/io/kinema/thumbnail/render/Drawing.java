package io.kinema.thumbnail.render;

import io.kinema.core.Progress;
import io.kinema.internal.Jobs;
import io.kinema.internal.io.InputSpec;
import io.kinema.job.InputJob;
import java.util.function.Consumer;

/**
 * What a sheet, storyboard, preview or waveform does with its input.
 *
 * @param <R> its result
 */
public interface Drawing<R> extends InputJob<R> {

  R draw(InputSpec input, DrawingProgress progress);

  @Override
  default R run(InputSpec input, Consumer<Progress> onProgress) {
    DrawingProgress progress = new DrawingProgress(onProgress);
    R result = Jobs.runShort(kind(), input.name(), input::mayWait, () -> draw(input, progress));
    progress.finish();
    return result;
  }
}
