package io.kinema.internal.io;


import io.kinema.internal.Immutable;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The inside of an {@code Output}. */
public final class OutputSpec extends Endpoint {
  public enum Kind {
    FILE,
    SEQUENCE,
    URL,
    TRUSTED_URL,
    MEMORY,
    STREAM,
    CHANNEL,
    NOWHERE,
    DEVICE
  }

  public Kind kind;
  public @Nullable OutputStream stream;

  /** Where a finished output in memory is kept; shared by all copies. */
  public final transient AtomicReference<byte @Nullable []> result = new AtomicReference<>();

  public boolean overwrite;

  /** Whether files are written in place, for others to read while they grow. */
  public boolean live;

  /** Files that the job reads, and so must never replace. */
  public List<Path> sources = List.of();

  public OutputSpec(Kind kind, String name) {
    super(name);
    this.kind = kind;
  }

  public OutputSpec with(Consumer<OutputSpec> change) {
    OutputSpec copy = (OutputSpec) shallowCopy();
    change.accept(copy);
    return copy;
  }

  /** Returns a copy that refuses to replace what {@code input} reads. */
  public OutputSpec protecting(InputSpec input) {
    Path source = input.path;
    return source == null ? this : with(copy -> copy.sources = Immutable.with(sources, source));
  }

  public boolean isUrl() {
    return kind == Kind.URL || kind == Kind.TRUSTED_URL;
  }
}
