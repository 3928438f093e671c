package io.kinema.io;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Limits;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Rational;
import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.Memory;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.io.access.IoAccess;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;

/**
 * Where media is read from, and how. An input is an immutable description that opens nothing until
 * a job or reader uses it; each setting returns a changed copy. It is safe to share between
 * threads.
 *
 * <p>An input opens nothing but itself: a playlist or reference inside it is refused unless you
 * call {@link #followReferences()}. A network input may open other URLs of its kind, never local
 * files. Streams and channels stay yours to close, and are called from a thread of Kinema's.
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Input {
  static {
    IoAccess.FROM_INPUT.connect(input -> input.spec);
    IoAccess.TO_INPUT.connect(Input::new);
  }

  private final InputSpec spec;

  private Input(InputSpec spec) {
    this.spec = spec;
  }

  /** Reads a file, even if the name looks like a URL or a pattern. */
  public static Input of(String file) {
    return of(Path.of(file));
  }

  /** Reads a file of any file system. */
  public static Input of(Path file) {
    return new Input(InputSpec.file(file));
  }

  /**
   * Reads from the network, a {@code data:} URI or a {@code file:} URI. Waits end after 30 seconds
   * by default.
   *
   * @throws IllegalArgumentException if the URI has no scheme, or one that needs {@link
   *     #ofFfmpegUrl}
   */
  public static Input of(URI uri) {
    if ("file".equalsIgnoreCase(uri.getScheme())) {
      return of(Path.of(uri));
    }
    String url = Protocols.plainUrl(uri, "Input.ofFfmpegUrl");
    return new Input(InputSpec.trustedUrl(url).withKind(InputSpec.Kind.URL));
  }

  /** Reads an array, which is not copied and must not change meanwhile. */
  public static Input of(byte[] bytes) {
    return of(ByteBuffer.wrap(bytes));
  }

  /** Reads a buffer's remaining bytes, which are not copied. Its position does not move. */
  public static Input of(ByteBuffer bytes) {
    return new Input(InputSpec.bytes(bytes));
  }

  /**
   * Reads a stream, once. If its format needs to seek, as an MP4 with its index at the end does, it
   * is spooled to a temporary file, up to {@link Limits#spoolBytes()}.
   */
  public static Input of(InputStream stream) {
    return new Input(InputSpec.stream(stream));
  }

  /** Reads a channel from its position 0. */
  public static Input of(SeekableByteChannel channel) {
    InputSpec spec = InputSpec.of(InputSpec.Kind.CHANNEL, "the input channel");
    return new Input(spec.withChannel(requireNonNull(channel)));
  }

  /**
   * Reads numbered pictures, such as {@code frames/%04d.png}, as video. Only the file name is a
   * pattern.
   *
   * @throws IllegalArgumentException unless the frame rate is positive
   */
  public static Input sequence(Path pattern, Rational frameRate) {
    Times.requirePositive(frameRate, "A frame rate");
    return new Input(InputSpec.of(InputSpec.Kind.SEQUENCE, pattern.toString()).withPath(pattern))
        .format("image2")
        .option("framerate", frameRate.toString());
  }

  /**
   * Reads what source filters make, such as {@code testsrc2=d=5[out0];sine=d=5[out1]}. The text
   * must be trusted: filters can read files.
   */
  public static Input generated(String filters) {
    return new Input(InputSpec.generated(filters));
  }

  /**
   * Reads a URL by FFmpeg's own rules, such as {@code concat:a.ts|b.ts} or {@code cache:https://…}.
   * The text and what it points to must be trusted: they can open any file that this process can.
   */
  public static Input ofFfmpegUrl(String url) {
    return new Input(InputSpec.trustedUrl(url));
  }

  /**
   * Captures from a device of libavdevice, such as {@code ("v4l2", "/dev/video0")}. {@code Device}
   * finds them.
   */
  public static Input device(String format, String name) {
    return new Input(InputSpec.device(format, name));
  }

  /**
   * Limits every wait: connecting, opening and each read. A longer wait throws {@link
   * MediaTimeoutException}.
   *
   * @throws IllegalArgumentException unless the timeout is positive
   */
  public Input timeout(Duration timeout) {
    return new Input(spec.withTimeout(Times.requirePositive(timeout, "A timeout")));
  }

  /**
   * Sets what messages and {@code MediaInfo} call this input, such as an upload's name. It has no
   * effect on how the input is read.
   */
  public Input named(String name) {
    return new Input(spec.withName(Secrets.hide(name)));
  }

  /** Names the demuxer, such as {@code s16le}, instead of recognising it by content. */
  public Input format(String demuxer) {
    return new Input(spec.withFormat(Memory.checkText(demuxer)));
  }

  /**
   * Sets an option of the demuxer or protocol by FFmpeg's name. An unknown one is an {@link
   * IllegalArgumentException} on opening.
   */
  public Input option(String name, String value) {
    return new Input(spec.withOptions(Immutable.with(spec.options(), name, value)));
  }

  /**
   * Lets a playlist, concat script, SDP or MOV reference in this input open the files and URLs that
   * it names.
   */
  public Input followReferences() {
    return new Input(spec.withFollowReferences(true));
  }

  /**
   * Makes damage an {@link InvalidMediaException}. By default it is skipped and reported. A stream
   * that a job copies is not decoded, so only damage to its container is found; the job's losses
   * name such streams.
   */
  public Input strict() {
    return new Input(spec.withStrict(true));
  }

  /** Spools a stream of any format, so that a reader can seek back. Not for endless streams. */
  public Input spooled() {
    return new Input(spec.withSpooled(true));
  }

  /**
   * Names the encoding of subtitle text that is neither UTF-8 nor UTF-16. Kinema never guesses one;
   * without this, it reports the line that it cannot decode.
   */
  public Input charset(Charset charset) {
    return new Input(spec.withCharset(requireNonNull(charset)));
  }

  /**
   * Sets the number of threads for each decoder, filter graph and encoder of a job on this input.
   * The default is one for each core; use 1 where many jobs run at once.
   *
   * @throws IllegalArgumentException unless {@code count} is from 1 to 1024
   */
  public Input threads(int count) {
    return new Input(spec.withThreads(Settings.requireCount(count, 1024, "The threads")));
  }

  /** Caps what this input may cost, in place of {@link Limits#defaults()}. */
  public Input limits(Limits limits) {
    return new Input(spec.withLimits(requireNonNull(limits)));
  }

  /** Makes a conversion read no faster than the media plays, as a live source would deliver it. */
  public Input nativeSpeed() {
    return new Input(spec.withPaced(true));
  }

  /** Starts a live source sooner and holds fewer frames back, at some cost in throughput. */
  public Input lowLatency() {
    return new Input(spec.withLowLatency(true));
  }

  /**
   * Reconnects when the connection breaks, with exponential backoff, and gives up once the source
   * has been unreachable for {@code patience}. An HTTP download resumes where it was. A conversion
   * of a live source continues with increasing timestamps, even if the source ended cleanly. The
   * pause grows from 0.1 to 5 seconds.
   *
   * @throws IllegalArgumentException unless the time is positive
   */
  public Input reconnect(Duration patience) {
    return new Input(spec.withReconnectFor(Times.requirePositive(patience, "The patience")));
  }

  /**
   * Adds a header to each HTTP request, such as {@code Authorization} or {@code Cookie}.
   *
   * @throws IllegalArgumentException if the name is not a valid header name, or the value has a
   *     control character such as a line break
   */
  public Input header(String name, String value) {
    return option(
        "headers", spec.options().getOrDefault("headers", "") + Escape.header(name, value));
  }

  /** Sends HTTP requests through a proxy, such as {@code http://proxy:3128}. */
  public Input proxy(URI proxy) {
    return option("http_proxy", proxy.toASCIIString());
  }

  /** Carries RTSP's media inside its TCP connection, rather than trying UDP first. */
  public Input rtspOverTcp() {
    return option("rtsp_transport", "tcp");
  }

  /** Trusts the certificate authorities in a PEM or DER file, as well as the JVM's own. */
  public Input trust(Path certificates) {
    return new Input(spec.withPolicy(spec.policy().trusting(certificates)));
  }

  /** Accepts any TLS certificate, which lets anyone on the way read and change the media. */
  public Input insecure() {
    return new Input(spec.withPolicy(spec.policy().withVerifyTls(false)));
  }

  /**
   * Allows only these protocols, such as {@code https}, for the input and all that it opens.
   * Replaces the list of an earlier call.
   *
   * @throws IllegalArgumentException unless each name is lower-case letters and digits
   */
  public Input allowProtocols(String... names) {
    return new Input(spec.withPolicy(spec.policy().allowing(names)));
  }

  /**
   * Forbids these protocols for the input and all that it opens. Replaces the list of an earlier
   * call.
   *
   * @throws IllegalArgumentException unless each name is lower-case letters and digits
   */
  public Input denyProtocols(String... names) {
    return new Input(spec.withPolicy(spec.policy().denying(names)));
  }

  /** Names the input, without passwords, tokens or stream keys. */
  @Override
  public String toString() {
    return spec.name();
  }
}
