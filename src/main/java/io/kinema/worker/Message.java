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
import io.kinema.job.Serializer;
import io.kinema.job.Task;
import java.io.IOException;
import java.util.Map;
import java.util.function.Function;

/** What a host and its worker say to each other. */
sealed interface Message {
  default byte[] toBytes() {
    try {
      return Serializer.toBytes(this);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "A job with a Java function on its frames cannot run in a worker", e);
    }
  }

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
  record Failed(String kind, String message, boolean keptOutputs) implements Message {
    private static final Map<String, Function<String, RuntimeException>> KINDS =
        Map.ofEntries(
            Map.entry(InvalidMediaException.class.getName(), InvalidMediaException::new),
            Map.entry(UnsupportedMediaException.class.getName(), UnsupportedMediaException::new),
            Map.entry(MediaIOException.class.getName(), MediaIOException::new),
            Map.entry(MediaTimeoutException.class.getName(), MediaTimeoutException::new),
            Map.entry(LimitExceededException.class.getName(), LimitExceededException::new),
            Map.entry(CancelledException.class.getName(), CancelledException::new),
            Map.entry(IllegalArgumentException.class.getName(), IllegalArgumentException::new),
            Map.entry(UnfitSettingException.class.getName(), UnfitSettingException::new),
            Map.entry(OutOfMemoryError.class.getName(), LimitExceededException::new));

    static Failed of(Throwable failure, boolean keptOutputs) {
      return new Failed(
          failure.getClass().getName(), String.valueOf(failure.getMessage()), keptOutputs);
    }

    RuntimeException exception() {
      return KINDS.getOrDefault(kind, MediaException::new).apply(message);
    }
  }
}
