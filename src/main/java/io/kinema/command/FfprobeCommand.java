package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.command.program.FfprobeProgram;
import io.kinema.command.program.Invocation;
import io.kinema.command.program.ShellWords;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/**
 * A command line of the ffprobe program, run in this process. Its report has ffprobe 8's fields and
 * layout, and is written as the input is read, so memory does not grow with it.
 *
 * <p><b>The command line must be trusted.</b> As with the program, it and the playlists that it
 * names can read any file and reach any host. For untrusted files, and for typed values, use {@code
 * Media.probe}.
 *
 * <p>Immutable, and safe to share and to run again: each setting returns a changed copy. The
 * streams given stay yours to close.
 *
 * <pre>{@code
 * String json = Media.ffprobe("-show_format -show_streams -of json in.mov").asText();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class FfprobeCommand {
  private final Invocation invocation;

  private FfprobeCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  /**
   * Splits a line as a POSIX shell would, with quotes and backslashes but without expansion. It may
   * start with {@code ffprobe}.
   *
   * @throws IllegalArgumentException if a quote is never closed, or the line has a shell pipe or
   *     redirection
   */
  public static FfprobeCommand parse(String line) {
    return of(ShellWords.argumentsOf("ffprobe", line));
  }

  /** Takes the arguments as they are. */
  public static FfprobeCommand of(List<String> arguments) {
    return new FfprobeCommand(Invocation.of(arguments));
  }

  /**
   * Sets the stream that the input {@code -} or {@code pipe:0} reads, in place of {@code
   * System.in}.
   */
  public FfprobeCommand stdin(InputStream stream) {
    return new FfprobeCommand(invocation.withStdin(requireNonNull(stream)));
  }

  /** Sets the stream that gets the report, in UTF-8, in place of {@code System.out}. */
  public FfprobeCommand stdout(OutputStream stream) {
    return new FfprobeCommand(invocation.withStdout(requireNonNull(stream)));
  }

  /** Sends the log, in UTF-8, to a stream. Without one it goes nowhere. */
  public FfprobeCommand stderr(OutputStream stream) {
    return new FfprobeCommand(invocation.withStderr(requireNonNull(stream)));
  }

  /**
   * Returns the report.
   *
   * @throws IllegalArgumentException if the command line has a mistake
   * @throws MediaException for the other failures of {@link #run()}
   */
  @CanIgnoreReturnValue
  public String asText() {
    ByteArrayOutputStream report = new ByteArrayOutputStream();
    stdout(report).run();
    return report.toString(UTF_8);
  }

  /**
   * Writes the report. With {@code -show_error}, a failure is written there before it is thrown.
   * Interrupting the thread cancels it.
   *
   * @throws IllegalArgumentException if the command line has a mistake, or a flag that is not
   *     supported
   * @throws MediaIOException if the input cannot be read, or the report cannot be written
   * @throws InvalidMediaException if the input is not media or is too damaged to open
   * @throws UnsupportedMediaException if this build lacks its format or protocol
   * @throws LimitExceededException if it exceeds {@link Limits#defaults()}
   * @throws MediaTimeoutException if the network is silent for 30 seconds
   * @throws CancelledException if the thread is interrupted
   */
  public void run() {
    FfprobeProgram.run(invocation);
  }

  /**
   * Shows the flags and the input, without the secrets in URLs or the values of options that hold
   * some.
   */
  @Override
  public String toString() {
    return ShellWords.shown("ffprobe", invocation.words());
  }
}
