package io.kinema.internal.io;


import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The inside of an {@code Input}. */
public final class InputSpec extends Endpoint {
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

  /** How much is found out on opening. */
  public enum Depth {
    /** Enough to seek and decode; the frames tell the rest. */
    TIMES,
    /** FFmpeg's own analysis. */
    STREAMS,
    /** Also what only a decoded picture tells. */
    PROBE
  }

  public Kind kind;
  public Depth depth = Depth.STREAMS;

  /**
   * The longest side that will be shown, so that a JPEG may be decoded at a fraction of its size; 0
   * if all is needed.
   */
  public int shownSide;

  /** Whether an audio reader may trade the exact sample for a quick seek, as a player does. */
  public boolean roughSeeking;

  /** The threads for each codec and filter graph of a job on this input; 0 is one for each core. */
  public int threads;

  public @Nullable ByteBuffer bytes;
  public @Nullable InputStream stream;

  /** Shared by all copies, since a stream can be read only once. */
  public final transient AtomicBoolean consumed = new AtomicBoolean();

  public boolean followReferences;
  public boolean strict;
  public boolean spooled;
  public boolean paced;
  public boolean lowLatency;
  public Duration reconnectFor = Duration.ZERO;
  public @Nullable Charset charset;
  public Limits limits = Limits.defaults();

  /** Decoders that a command line names for whole media types, which raw demuxers need to know. */
  public Map<MediaType, String> forcedDecoders = Map.of();

  public InputSpec(Kind kind, String name) {
    super(name);
    this.kind = kind;
  }

  public InputSpec with(Consumer<InputSpec> change) {
    InputSpec copy = (InputSpec) shallowCopy();
    change.accept(copy);
    return copy;
  }

  /** Tells whether the bytes come through Java rather than through one of FFmpeg's protocols. */
  public boolean isReadInJava() {
    return kind == Kind.FILE || kind == Kind.BYTES || kind == Kind.STREAM || kind == Kind.CHANNEL;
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
