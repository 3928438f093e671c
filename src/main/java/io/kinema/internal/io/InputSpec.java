package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.internal.Memory;
import io.kinema.internal.Secrets;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The inside of an {@code Input}.
 *
 * @param consumed shared by all copies, since a stream can be read only once
 * @param threads for each codec and filter graph of a job on this input; 0 is one for each core
 * @param skims whether only a few pictures are wanted, for which a large file's own clock and index
 *     are trusted
 * @param forcedDecoders those that a command line names for whole media types, which raw demuxers
 *     need to know
 */
@RecordBuilder
public record InputSpec(
    Kind kind,
    String name,
    @Nullable Path path,
    String url,
    @Nullable ByteBuffer bytes,
    @Nullable InputStream stream,
    @Nullable SeekableByteChannel channel,
    AtomicBoolean consumed,
    @Nullable String format,
    Map<String, String> options,
    Map<String, String> defaults,
    @Nullable Duration timeout,
    NetworkPolicy policy,
    boolean followReferences,
    boolean strict,
    boolean spooled,
    boolean paced,
    boolean lowLatency,
    boolean skims,
    Duration reconnectFor,
    int threads,
    @Nullable Charset charset,
    Limits limits,
    Map<MediaType, String> forcedDecoders)
    implements Endpoint, InputSpecBuilder.With {
  public enum Kind {
    FILE,
    SEQUENCE,
    URL,
    TRUSTED_URL,
    BYTES,
    STREAM,
    CHANNEL,
    GENERATED,
    DEVICE
  }

  /** A file with fewer bytes is read through: that is cheap, and more certain than skimming. */
  public static final long WORTH_SKIMMING = 32 << 20;

  public static InputSpec of(Kind kind, String name) {
    return InputSpecBuilder.builder()
        .kind(kind)
        .name(name)
        .url("")
        .consumed(new AtomicBoolean())
        .options(Map.of())
        .defaults(Map.of())
        .policy(NetworkPolicy.DEFAULT)
        .reconnectFor(Duration.ZERO)
        .limits(Limits.defaults())
        .forcedDecoders(Map.of())
        .build();
  }

  public static InputSpec file(Path file) {
    return of(Kind.FILE, Secrets.fileName(file)).withPath(file);
  }

  /** Reads a buffer's remaining bytes, without copying them. */
  public static InputSpec bytes(ByteBuffer bytes) {
    return of(Kind.BYTES, bytes.remaining() + " bytes in memory").withBytes(bytes.slice());
  }

  public static InputSpec stream(InputStream stream) {
    return of(Kind.STREAM, "the input stream").withStream(requireNonNull(stream));
  }

  /** Reads a URL by FFmpeg's own rules. */
  public static InputSpec trustedUrl(String url) {
    return of(Kind.TRUSTED_URL, url.startsWith("data:") ? "a data URI" : Secrets.hide(url))
        .withUrl(url);
  }

  public static InputSpec device(String format, String name) {
    return of(Kind.DEVICE, format + " device " + name)
        .withUrl(name)
        .withFormat(Memory.checkText(format));
  }

  /** Reads what source filters make. */
  public static InputSpec generated(String filters) {
    return of(Kind.GENERATED, "the generated input").withUrl(filters);
  }

  /** Tells whether the bytes come through Java rather than through one of FFmpeg's protocols. */
  public boolean isReadInJava() {
    return kind == Kind.FILE || kind == Kind.BYTES || kind == Kind.STREAM || kind == Kind.CHANNEL;
  }

  @Override
  public boolean mayWait() {
    return kind != Kind.BYTES && kind != Kind.GENERATED && (path == null || hasSlowPath());
  }

  /** Tells, before it is open, whether it goes by the clock whoever reads it. */
  public boolean seemsLive() {
    return paced
        || lowLatency
        || kind == Kind.DEVICE
        || (isNetwork() && !url.matches("(?i)(https?|ftp):.*"));
  }

  /** Tells whether a second open will find the same content. */
  public boolean isRepeatable() {
    return switch (kind) {
      case STREAM, DEVICE -> false;
      case FILE -> path != null && !Targets.isSpecial(path);
      default -> !url.startsWith("pipe:");
    };
  }
}
