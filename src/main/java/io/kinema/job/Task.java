package io.kinema.job;

import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import java.util.function.Consumer;

/**
 * A job that can run in this process or in a worker. It is a record that {@link Serializer} can
 * carry, as is its result.
 */
public interface Task<R> {
  /** Names the job in messages and events, as a verb. */
  String kind();

  /** Returns the input that messages name. */
  InputSpec input();

  /** Returns the same job on inputs and outputs that another process can reach. */
  Task<R> handOver(Handover handover);

  /** Prepares one run in this process. */
  Execution<R> prepare(Consumer<Progress> onProgress);
}
