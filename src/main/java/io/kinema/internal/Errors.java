package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avutil.av_strerror;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** The one place where FFmpeg's error codes and Java's I/O failures become Kinema's exceptions. */
public final class Errors {
  /** FFmpeg's codes are four-letter tags, the same on every platform. */
  public static final int EOF = tag('E', "OF ");

  public static final int EXIT = tag('E', "XIT");
  public static final int INVALID_DATA = tag('I', "NDA");
  public static final int OPTION_NOT_FOUND = tag(0xF8, "OPT");
  public static final int FILTER_NOT_FOUND = tag(0xF8, "FIL");
  public static final int PROTOCOL_NOT_FOUND = tag(0xF8, "PRO");

  // These errno values, too, are the same on Linux, macOS and Windows.
  public static final int NOT_PERMITTED = -1;
  public static final int IO = -5;
  public static final int NO_MEMORY = -12;
  public static final int INVALID_ARGUMENT = -22;
  public static final int OUT_OF_RANGE = -34;

  private static final int EXPERIMENTAL = -0x2bb2afa8;
  private static final Set<Integer> UNSUPPORTED =
      Set.of(
          tag('P', "AWE"),
          tag(0xF8, "DEC"),
          tag(0xF8, "ENC"),
          tag(0xF8, "DEM"),
          tag(0xF8, "MUX"),
          tag(0xF8, "BSF"),
          tag('E', "XT "),
          FILTER_NOT_FOUND,
          PROTOCOL_NOT_FOUND,
          INVALID_ARGUMENT,
          OUT_OF_RANGE,
          EXPERIMENTAL);
  private static final int LAST_ERRNO = -140;
  private static final Set<Integer> TIMED_OUT = Set.of(-110, -60, -138);

  /**
   * Kept beside the exceptions: as a cause or a suppressed one, a code would be in stack traces.
   */
  private static final Map<Throwable, Integer> CODES =
      Collections.synchronizedMap(new WeakHashMap<>());

  private Errors() {}

  private static int tag(int first, String rest) {
    return -(first | rest.charAt(0) << 8 | rest.charAt(1) << 16 | rest.charAt(2) << 24);
  }

  /** Tells whether a call wants more input, or has no output yet. */
  public static boolean isAgain(int code) {
    return code == Errno.AGAIN;
  }

  /** Tells whether a call has no more output, for now or for good. */
  public static boolean isDrained(int code) {
    return code == EOF || isAgain(code);
  }

  /** Tells the HTTP statuses that say that asking again is no use: all of 4xx but 429. */
  public static boolean isHttpRefusal(int code) {
    return Stream.of("400", "401", "403", "404", "4XX")
        .anyMatch(status -> code == tag(0xF8, status));
  }

  /** Tells the statuses of 4xx that have no code of their own, such as 412 and 416. */
  public static boolean isOtherHttpRefusal(int code) {
    return code == tag(0xF8, "4XX");
  }

  /** Returns {@code code} unless it is an error. {@code step} completes the words "Cannot …". */
  public static int check(int code, String step) {
    List<Log.Line> log = Log.flush();
    if (code < 0) {
      throw of(code, step, log);
    }
    return code;
  }

  /** Like {@link #check}, for a step that can fail only because of what the caller passed. */
  public static int checkArgument(int code, String step) {
    if (code < 0 && code != NO_MEMORY && code != FILTER_NOT_FOUND) {
      throw new IllegalArgumentException(message(code, step, Log.flush()));
    }
    return check(code, step);
  }

  /** Returns what an allocator returned, unless that is null. */
  public static <P extends Pointer> P allocated(@Nullable P pointer) {
    if (pointer == null || pointer.isNull()) {
      throw new LimitExceededException("Cannot allocate native memory");
    }
    return pointer;
  }

  /** Returns the exception for a code, with the reasons that FFmpeg logged. */
  public static MediaException of(int code, String step, List<Log.Line> log) {
    return withCode(exceptionFor(code, message(code, step, log)), code);
  }

  private static MediaException exceptionFor(int code, String message) {
    if (code == INVALID_DATA || code == EOF || code == NOT_PERMITTED) {
      return new InvalidMediaException(message);
    } else if (code == NO_MEMORY) {
      return new LimitExceededException(message);
    } else if (code == EXIT) {
      return new CancelledException(message);
    } else if (TIMED_OUT.contains(code)) {
      return new MediaTimeoutException(message);
    } else if (UNSUPPORTED.contains(code) || code == Errno.NOT_IMPLEMENTED) {
      return new UnsupportedMediaException(message);
    }
    return new MediaIOException(message);
  }

  /** Returns "Cannot STEP: REASON", where the reason is FFmpeg's last words or else the code's. */
  public static String message(int code, String step, List<Log.Line> log) {
    List<String> reasons =
        log.stream()
            .filter(line -> line.level() <= Log.ERROR)
            .map(line -> line.text().replace('\n', ' '))
            .distinct()
            .toList();
    String detail =
        String.join("; ", reasons.subList(Math.max(0, reasons.size() - 3), reasons.size()));
    return "Cannot " + step + ": " + describe(code) + (detail.isEmpty() ? "" : " (" + detail + ")");
  }

  /** Notes FFmpeg's code of an exception, for {@link #codeOf}. */
  public static <T extends Exception> T withCode(T failure, int code) {
    CODES.put(failure, code);
    return failure;
  }

  /** Returns the code of a failure or of its causes, or else the nearest to its kind. */
  public static int codeOf(MediaException failure) {
    for (Throwable link = failure; link != null; link = link.getCause()) {
      Integer noted = CODES.get(link);
      if (noted != null && isSpecific(noted)) {
        return noted;
      }
      // The JDK keeps no errno, only the C library's words for it.
      for (int errno = LAST_ERRNO; link instanceof IOException && errno < 0; errno++) {
        if (describe(errno).equalsIgnoreCase(reasonOf(link))) {
          return errno;
        }
      }
    }
    if (failure instanceof InvalidMediaException) {
      return INVALID_DATA;
    }
    return failure instanceof MediaIOException ? IO : INVALID_ARGUMENT;
  }

  /** Other codes, such as that for an unknown error, say less than an exception's class. */
  private static boolean isSpecific(int code) {
    return code >= LAST_ERRNO
        || code == INVALID_DATA
        || code == EOF
        || UNSUPPORTED.contains(code)
        || isHttpRefusal(code)
        || code == tag(0xF8, "429")
        || code == tag(0xF8, "5XX");
  }

  /** Returns FFmpeg's words for a code. */
  public static String describe(int code) {
    byte[] text = new byte[128];
    av_strerror(code, text, text.length);
    return Memory.text(text);
  }

  /** Returns the exception for a failure of Java I/O, the caller's own streams included. */
  public static MediaException of(Throwable cause, String step) {
    if (cause instanceof ClosedByInterruptException) {
      return new CancelledException("Cannot " + step + ": the thread was interrupted", cause);
    }
    if (cause instanceof NoSuchFileException && step.contains("://")) {
      // The cause is left out, since it names the URL with its secrets.
      return new MediaIOException(
          "Cannot %s: %s; a String or Path is always a file, so pass a URL as Input.of(URI) or Output.of(URI)"
              .formatted(step, reasonOf(cause)));
    }
    return new MediaIOException("Cannot " + step + ": " + Secrets.hide(reasonOf(cause)), cause);
  }

  private static String reasonOf(Throwable failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof FileSystemException problem && problem.getReason() != null) {
      return problem.getReason();
    }
    String message = failure instanceof IOException ? failure.getMessage() : null;
    return message != null ? message : failure.toString();
  }

  /** Returns the exception for an input that cannot go back. */
  public static UnsupportedMediaException forwardsOnly(String step) {
    return new UnsupportedMediaException(
        "Cannot %s: it reads forwards only; a stream needs Input.spooled(), and a URL a server that takes ranges"
            .formatted(step));
  }

  /** Restores the interrupt flag and returns the exception for it. */
  public static CancelledException interrupted(String step, InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new CancelledException("Cannot " + step + ": the thread was interrupted", cause);
  }

  /** Throws if this thread is interrupted, and leaves the flag set. */
  public static void checkInterrupt(String step) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancelledException("Cannot " + step + ": the thread was interrupted");
    }
  }

  /** Returns {@code failure} as something to throw; an {@code Error} is thrown right away. */
  public static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException runtime
        ? runtime
        : new MediaException(failure.toString(), failure);
  }

  /** Values that differ between platforms, read once the libraries are there. */
  private static final class Errno {
    static final int AGAIN = avutil.AVERROR_EAGAIN();
    static final int NOT_IMPLEMENTED = avutil.AVERROR_ENOSYS();
  }
}
