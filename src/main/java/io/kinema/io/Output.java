package io.kinema.io;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.MediaTimeoutException;
import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.io.access.IoAccess;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.time.Duration;

/**
 * Where media is written to, and how. An output is an immutable description that opens nothing
 * until a job or writer uses it; each setting returns a changed copy. It is safe to share between
 * threads.
 *
 * <p>A file is written under a temporary name and renamed when complete. It replaces an existing
 * file only with {@link #overwrite()}. Streams and channels stay yours to close, and are called
 * from a thread of Kinema's.
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Output {
  static {
    IoAccess.FROM_OUTPUT.connect(output -> output.spec);
  }

  private final OutputSpec spec;

  private Output(OutputSpec spec) {
    this.spec = spec;
  }

  /** Writes a file in the format of its extension, even if the name looks like a URL or pattern. */
  public static Output of(String file) {
    return of(Path.of(file));
  }

  /** Writes a file of any file system. Its extension implies the format. */
  public static Output of(Path file) {
    return new Output(OutputSpec.file(file));
  }

  /**
   * Writes to the network or a {@code file:} URI. The scheme or extension implies the format. Waits
   * end after 30 seconds by default.
   *
   * @throws IllegalArgumentException if the URI has no scheme, or one that needs {@link
   *     #ofFfmpegUrl}
   */
  public static Output of(URI uri) {
    if ("file".equalsIgnoreCase(uri.getScheme())) {
      return of(Path.of(uri));
    }
    String url = Protocols.plainUrl(uri, "Output.ofFfmpegUrl");
    return new Output(OutputSpec.of(OutputSpec.Kind.URL, Secrets.hide(url)).withUrl(url));
  }

  /**
   * Writes a stream in a format, named as a muxer or an extension. MP4 and MOV are written in
   * fragments.
   */
  public static Output of(OutputStream stream, String format) {
    return new Output(OutputSpec.stream(stream, format));
  }

  /** Writes a channel from its position 0, and truncates it at the end. */
  public static Output of(SeekableByteChannel channel, String format) {
    OutputSpec spec = OutputSpec.of(OutputSpec.Kind.CHANNEL, "the output channel");
    return new Output(spec.withChannel(requireNonNull(channel))).format(format);
  }

  /** Writes to the heap; {@link #bytes()} has the result afterwards. */
  public static Output memory(String format) {
    return new Output(OutputSpec.memory(format));
  }

  /** Writes numbered files, such as {@code frames/%04d.png}. Only the file name is a pattern. */
  public static Output sequence(Path pattern) {
    return new Output(OutputSpec.sequence(pattern));
  }

  /**
   * Writes numbered files that each play alone, such as {@code rec/%03d.mp4}, cut at the first key
   * frame after each {@code length}.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public static Output segments(Path pattern, Duration length) {
    Output segments = sequence(pattern).format("segment").option("reset_timestamps", "1");
    long micros = Times.micros(Times.requirePositive(length, "A segment's length"));
    return segments.option("segment_time", micros + "us");
  }

  /** Writes nothing, for jobs that only measure or check. */
  public static Output nowhere() {
    return new Output(OutputSpec.nowhere());
  }

  /**
   * Writes a URL by FFmpeg's own rules, such as {@code tee:a.ts|b.ts} or {@code md5:sum.txt}. The
   * text must be trusted, and files that it names are written in place, whether or not they exist.
   */
  public static Output ofFfmpegUrl(String url) {
    return new Output(OutputSpec.trustedUrl(url));
  }

  /** Allows complete new files to replace existing ones. An input is never replaced. */
  public Output overwrite() {
    return new Output(spec.withOverwrite(true));
  }

  /**
   * Writes files in place, so that others can read them while they grow. A failure leaves what was
   * written.
   */
  public Output live() {
    return new Output(spec.withLive(true));
  }

  /**
   * Limits every wait: connecting, opening and each write. A longer wait throws {@link
   * MediaTimeoutException}.
   *
   * @throws IllegalArgumentException unless the timeout is positive
   */
  public Output timeout(Duration timeout) {
    return new Output(spec.withTimeout(Times.requirePositive(timeout, "A timeout")));
  }

  /** Names the format as a muxer ({@code matroska}) or an extension ({@code mkv}). */
  public Output format(String format) {
    return new Output(spec.withFormat(Memory.checkText(format)));
  }

  /**
   * Sets an option of the muxer or protocol by FFmpeg's name. An unknown one is an {@link
   * IllegalArgumentException} on opening.
   */
  public Output option(String name, String value) {
    return new Output(spec.withOptions(Immutable.with(spec.options(), name, value)));
  }

  /**
   * Adds a header to each HTTP request.
   *
   * @throws IllegalArgumentException if the name is not a valid header name, or the value has a
   *     control character such as a line break
   */
  public Output header(String name, String value) {
    return option(
        "headers", spec.options().getOrDefault("headers", "") + Escape.header(name, value));
  }

  /** Trusts the certificate authorities in a PEM or DER file, as well as the JVM's own. */
  public Output trust(Path certificates) {
    return new Output(spec.withPolicy(spec.policy().trusting(certificates)));
  }

  /** Accepts any TLS certificate, which lets anyone on the way read and change the media. */
  public Output insecure() {
    return new Output(spec.withPolicy(spec.policy().withVerifyTls(false)));
  }

  /**
   * Allows only these protocols, such as {@code rtmps}. Replaces the list of an earlier call.
   *
   * @throws IllegalArgumentException unless each name is lower-case letters and digits
   */
  public Output allowProtocols(String... names) {
    return new Output(spec.withPolicy(spec.policy().allowing(names)));
  }

  /**
   * Forbids these protocols. Replaces the list of an earlier call.
   *
   * @throws IllegalArgumentException unless each name is lower-case letters and digits
   */
  public Output denyProtocols(String... names) {
    return new Output(spec.withPolicy(spec.policy().denying(names)));
  }

  /**
   * Returns what the last finished job wrote to this {@link #memory} output. The array is not
   * copied.
   *
   * @throws IllegalStateException if this is another kind of output, or nothing has finished
   *     writing to it
   */
  public byte[] bytes() {
    byte[] bytes = spec.result().get();
    if (bytes == null) {
      throw new IllegalStateException(
          "Only Output.memory() holds bytes, and only after a job has finished");
    }
    return bytes;
  }

  /** Names the output, without passwords, tokens or stream keys. */
  @Override
  public String toString() {
    return spec.name();
  }
}
