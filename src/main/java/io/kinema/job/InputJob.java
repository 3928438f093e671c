package io.kinema.job;

import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import java.util.function.Consumer;

/** A job on one input, without that input. It is a record of settings, as a {@link Task} is. */
public interface InputJob<R> {
  /** Names the job in messages and events, as a verb. */
  String kind();

  R run(InputSpec input, Consumer<Progress> onProgress);

  /** Returns the same job with the files that it writes itself, if any, in a worker's reach. */
  default InputJob<R> handOver(Handover handover) {
    return this;
  }
}
