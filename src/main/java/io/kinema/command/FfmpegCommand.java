package io.kinema.command;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.command.program.FfmpegProgram;
import io.kinema.command.program.Invocation;
import io.kinema.command.program.ShellWords;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.transcode.Running;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Consumer;

/**
 * A command line of the ffmpeg program, run in this process with ffmpeg 8's grammar and meaning.
 *
 * <p><b>The command line must be trusted.</b> As with the program, it and the playlists and filters
 * that it names can read and write any file and reach any host. Never build one from untrusted
 * text.
 *
 * <p>Mistakes in it are {@link IllegalArgumentException}s from {@link #run()}. Immutable, and safe
 * to share and to run again: each setting returns a changed copy. The streams given stay yours to
 * close.
 *
 * <pre>{@code
 * Result result = Media.ffmpeg("-i in.mov -vf scale=640:-2 -c:a copy out.mkv").run();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class FfmpegCommand {
  private final Invocation invocation;

  private FfmpegCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  /**
   * Splits a line as a POSIX shell would, with quotes and backslashes but without expansion. It may
   * start with {@code ffmpeg}.
   *
   * @throws IllegalArgumentException if a quote is never closed, or the line has a shell pipe or
   *     redirection
   */
  public static FfmpegCommand parse(String line) {
    return of(ShellWords.argumentsOf("ffmpeg", line));
  }

  /** Takes the arguments as they are. */
  public static FfmpegCommand of(List<String> arguments) {
    return new FfmpegCommand(Invocation.of(arguments));
  }

  /**
   * Sets the stream that the input {@code -} or {@code pipe:0} reads, in place of {@code
   * System.in}.
   */
  public FfmpegCommand stdin(InputStream stream) {
    return new FfmpegCommand(invocation.withStdin(requireNonNull(stream)));
  }

  /**
   * Sets the stream that gets the output {@code -} or {@code pipe:1}, and listings such as {@code
   * -codecs}, in place of {@code System.out}.
   */
  public FfmpegCommand stdout(OutputStream stream) {
    return new FfmpegCommand(invocation.withStdout(requireNonNull(stream)));
  }

  /**
   * Sends the log and statistics, in ffmpeg's layout and in UTF-8, to a stream. Without one they go
   * nowhere.
   */
  public FfmpegCommand stderr(OutputStream stream) {
    return new FfmpegCommand(invocation.withStderr(requireNonNull(stream)));
  }

  /**
   * Reports progress twice a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public FfmpegCommand onProgress(Consumer<Progress> listener) {
    return new FfmpegCommand(invocation.withOnProgress(requireNonNull(listener)));
  }

  /**
   * Writes the output files as the ffmpeg program does: under their own names from the start, so
   * that others can read them while they grow, or through a handle that they opened first. An old
   * file is then lost at once, and a failure leaves a partial one. By default, files appear whole
   * or not at all.
   */
  public FfmpegCommand writingInPlace() {
    return new FfmpegCommand(invocation.withInPlace(true));
  }

  /**
   * Opens the inputs and tells what would happen to each stream, without writing.
   *
   * @throws IllegalArgumentException if the command line has a mistake
   * @throws UnsupportedMediaException if this build lacks a format or an encoder
   * @throws MediaException if an input cannot be opened; see {@link #run()}
   */
  public Plan plan() {
    return FfmpegProgram.prepare(invocation).plan().toPlan();
  }

  /**
   * Runs the command to its end. Interrupting the thread cancels it.
   *
   * @throws IllegalArgumentException if the command line has a mistake
   * @throws MediaIOException if reading or writing fails, or an output file is an input or exists
   *     without {@code -y}
   * @throws InvalidMediaException if an input is not media or is too damaged
   * @throws UnsupportedMediaException if this build lacks a codec, format or filter, or a container
   *     cannot hold a stream
   * @throws LimitExceededException if the job exceeds {@link Limits#defaults()}
   * @throws MediaTimeoutException if a wait exceeds the timeout of an input or output
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if a callback throws; that exception is the cause
   */
  @CanIgnoreReturnValue
  public Result run() {
    return FfmpegProgram.prepare(invocation).execute().toResult();
  }

  /**
   * Runs the command in the background. {@link Running#await()} throws the failures of {@link
   * #run()}, including mistakes that show only once the inputs are open.
   *
   * @throws IllegalArgumentException if the arguments cannot be parsed
   */
  @CanIgnoreReturnValue
  public Running start() {
    return FfmpegProgram.start(FfmpegProgram.prepare(invocation));
  }

  /**
   * Shows the flags and files, without the secrets in URLs or the values of options that hold some.
   */
  @Override
  public String toString() {
    return ShellWords.shown("ffmpeg", invocation.words());
  }
}
