package io.kinema.examples.uploads;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;

/** Gives each kind of failure its status. */
@RestControllerAdvice
class Failures {
  @ExceptionHandler
  ProblemDetail explain(MediaException failure) {
    Map<Class<?>, HttpStatus> statuses =
        Map.of(
            InvalidMediaException.class,
            HttpStatus.UNPROCESSABLE_ENTITY,
            UnsupportedMediaException.class,
            HttpStatus.UNSUPPORTED_MEDIA_TYPE,
            LimitExceededException.class,
            HttpStatus.PAYLOAD_TOO_LARGE,
            MediaTimeoutException.class,
            HttpStatus.REQUEST_TIMEOUT,
            CancelledException.class,
            HttpStatus.SERVICE_UNAVAILABLE);
    return ProblemDetail.forStatusAndDetail(
        statuses.getOrDefault(failure.getClass(), HttpStatus.INTERNAL_SERVER_ERROR),
        failure.getMessage());
  }
}
