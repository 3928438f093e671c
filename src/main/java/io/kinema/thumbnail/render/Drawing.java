package io.kinema.thumbnail.render;

import io.kinema.core.Progress;
import io.kinema.internal.Jobs;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import java.io.Serializable;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * What a sheet, storyboard, preview or waveform does with its input. It is a record of settings, so
 * that it can go to a worker.
 *
 * @param <R> its result
 */
public interface Drawing<R> extends Serializable {
  /** Names the job in messages and events. */
  String kind();

  R draw(InputSpec input, Meter meter);

  /** Returns the same job with the files that it writes itself, if any, in other places. */
  default Drawing<R> withOutput(UnaryOperator<OutputSpec> change) {
    return this;
  }

  /** Runs it in this process. */
  default R run(InputSpec input, Consumer<Progress> onProgress) {
    Meter meter = new Meter(onProgress);
    R result = Jobs.runShort(kind(), input.name(), input::mayWait, () -> draw(input, meter));
    meter.finish();
    return result;
  }
}
