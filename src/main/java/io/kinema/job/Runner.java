package io.kinema.job;

import io.kinema.core.Progress;
import java.util.function.Consumer;

/** Where jobs run: in this process, or in the workers of a pool. */
public interface Runner {
  Runner HERE = Task::prepare;

  <R> Execution<R> prepare(Task<R> task, Consumer<Progress> onProgress);
}
