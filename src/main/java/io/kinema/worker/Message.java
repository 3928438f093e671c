package io.kinema.worker;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.UnfitSettingException;
import java.io.Serializable;
import java.util.Map;
import java.util.function.Function;

/** What a host and its worker say to each other. */
sealed interface Message extends Serializable {
  record Start(Task<?> task) implements Message {}

  /**
   * From the host, ends the running task early; from a worker's reader, says that the worker is
   * gone.
   */
  record Stop() implements Message {}

  record Report(Progress progress) implements Message {}

  record Done(Object result) implements Message {}

  /**
   * With {@code keptOutputs}, the outputs are complete all the same, as when a recording's source
   * dies.
   */
  record Failed(Class<?> kind, String message, boolean keptOutputs) implements Message {
    private static final Map<Class<?>, Function<String, RuntimeException>> KINDS =
        Map.of(
            InvalidMediaException.class,
            InvalidMediaException::new,
            UnsupportedMediaException.class,
            UnsupportedMediaException::new,
            MediaIOException.class,
            MediaIOException::new,
            MediaTimeoutException.class,
            MediaTimeoutException::new,
            LimitExceededException.class,
            LimitExceededException::new,
            CancelledException.class,
            CancelledException::new,
            IllegalArgumentException.class,
            IllegalArgumentException::new,
            UnfitSettingException.class,
            UnfitSettingException::new,
            OutOfMemoryError.class,
            LimitExceededException::new);

    static Failed of(Throwable failure, boolean keptOutputs) {
      Class<?> kind =
          KINDS.containsKey(failure.getClass()) ? failure.getClass() : MediaException.class;
      return new Failed(kind, String.valueOf(failure.getMessage()), keptOutputs);
    }

    RuntimeException exception() {
      return KINDS.getOrDefault(kind, MediaException::new).apply(message);
    }
  }
}
