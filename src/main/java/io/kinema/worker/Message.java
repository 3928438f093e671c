package io.kinema.worker;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a host and its worker say to each other. */
record Message(Kind kind, @Nullable Object body) {
  enum Kind {
    PROBE,
    THUMBNAIL,
    PLAN,
    CONVERT,
    STOP,
    READY,
    PROGRESS,
    DONE,
    FAILED
  }

  private static final Map<String, Function<String, RuntimeException>> FAILURES =
      Map.of(
          "InvalidMediaException",
          InvalidMediaException::new,
          "UnsupportedMediaException",
          UnsupportedMediaException::new,
          "MediaIOException",
          MediaIOException::new,
          "MediaTimeoutException",
          MediaTimeoutException::new,
          "LimitExceededException",
          LimitExceededException::new,
          "CancelledException",
          CancelledException::new,
          "IllegalArgumentException",
          IllegalArgumentException::new,
          "OutOfMemoryError",
          LimitExceededException::new);

  static Message failed(Throwable failure) {
    return new Message(
        Kind.FAILED,
        List.of(failure.getClass().getSimpleName(), String.valueOf(failure.getMessage())));
  }

  RuntimeException failure() {
    List<?> parts = as(List.class);
    return FAILURES
        .getOrDefault(parts.get(0).toString(), MediaException::new)
        .apply(parts.get(1).toString());
  }

  <T> T as(Class<T> type) {
    return type.cast(requireNonNull(body));
  }
}
