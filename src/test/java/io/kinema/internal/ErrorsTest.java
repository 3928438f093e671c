package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.UnsupportedMediaException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ErrorsTest {
  @BeforeAll
  static void load() {
    Natives.load();
  }

  @Test
  void aCodeSurvivesWrappingAndRewording() {
    MediaException missing = Errors.of(-2, "open a", List.of());

    assertThat(missing).isInstanceOf(MediaIOException.class).hasNoCause();
    assertThat(Errors.codeOf(missing)).isEqualTo(-2);
    assertThat(Errors.codeOf(new MediaException("Other words", missing))).isEqualTo(-2);
    assertThat(Errors.codeOf(Errors.withCode(new InvalidMediaException("Cut"), Errors.EOF)))
        .isEqualTo(Errors.EOF);
  }

  @Test
  void aMessageIsNotSearchedForACode() {
    String message = "Cannot open a: End of file";

    assertThat(Errors.codeOf(new InvalidMediaException(message))).isEqualTo(Errors.INVALID_DATA);
    assertThat(Errors.codeOf(new MediaIOException(message))).isEqualTo(Errors.IO);
    assertThat(Errors.codeOf(new UnsupportedMediaException(message)))
        .isEqualTo(Errors.INVALID_ARGUMENT);
  }

  @Test
  void aFailureOfJavasIoHasTheSystemsCode() {
    assertThat(Errors.codeOf(Errors.of(new AccessDeniedException("a"), "open a"))).isEqualTo(-13);
    assertThat(Errors.codeOf(Errors.of(new IOException("mine"), "open a"))).isEqualTo(Errors.IO);
  }

  @Test
  void quotesTheLastThreeDistinctErrors() {
    List<Log.Line> log =
        Stream.of("a", "b", "warning", "c", "c", "d")
            .map(text -> new Log.Line(text.length() > 1 ? Log.WARNING : Log.ERROR, text, text))
            .toList();

    assertThat(Errors.message(Errors.EOF, "read a", log))
        .isEqualTo("Cannot read a: End of file (b; c; d)");
  }

  @Test
  void aCodeStaysOutOfTheStackTrace() {
    assertThat(Errors.of(-2, "open a", List.of())).hasNoSuppressedExceptions().hasNoCause();
  }
}
