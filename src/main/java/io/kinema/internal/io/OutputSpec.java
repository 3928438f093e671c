package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Memory;
import io.kinema.internal.Secrets;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The inside of an {@code Output}.
 *
 * @param result where a finished output in memory is kept; shared by all copies
 * @param live whether it is a recording, which is readable and is kept however its job ends
 * @param inPlace whether its files have their own names from the start, as a recording's do
 * @param sources files that the job reads, and so must never replace
 */
@RecordBuilder
public record OutputSpec(
    Kind kind,
    String name,
    @Nullable Path path,
    String url,
    @Nullable OutputStream stream,
    @Nullable SeekableByteChannel channel,
    AtomicReference<byte @Nullable []> result,
    @Nullable String format,
    Map<String, String> options,
    Map<String, String> defaults,
    @Nullable Duration timeout,
    NetworkPolicy policy,
    boolean overwrite,
    boolean live,
    boolean inPlace,
    List<Path> sources)
    implements Endpoint, OutputSpecBuilder.With {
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

  public static OutputSpec of(Kind kind, String name) {
    return OutputSpecBuilder.builder()
        .kind(kind)
        .name(name)
        .url("")
        .result(new AtomicReference<>())
        .options(Map.of())
        .defaults(Map.of())
        .policy(NetworkPolicy.DEFAULT)
        .sources(List.of())
        .build();
  }

  public static OutputSpec file(Path file) {
    return of(Kind.FILE, Secrets.fileName(file)).withPath(file);
  }

  public static OutputSpec sequence(Path pattern) {
    return of(Kind.SEQUENCE, pattern.toString()).withPath(pattern);
  }

  public static OutputSpec stream(OutputStream stream, String format) {
    return of(Kind.STREAM, "the output stream")
        .withStream(requireNonNull(stream))
        .withFormat(Memory.checkText(format));
  }

  /** Writes to a URL by FFmpeg's own rules. */
  public static OutputSpec trustedUrl(String url) {
    return of(Kind.TRUSTED_URL, Secrets.hide(url)).withUrl(url);
  }

  public static OutputSpec memory(String format) {
    return of(Kind.MEMORY, "memory").withFormat(Memory.checkText(format));
  }

  public static OutputSpec nowhere() {
    return of(Kind.NOWHERE, "nowhere").withFormat("null");
  }

  /** Returns a copy that refuses to replace what these inputs read. */
  public OutputSpec protecting(List<InputSpec> inputs) {
    return withSources(inputs.stream().flatMap(input -> Stream.ofNullable(input.path())).toList());
  }

  /** Tells whether a job that fails leaves nothing of this output behind. */
  public boolean isHiddenUntilDone() {
    return kind == Kind.MEMORY
        || kind == Kind.NOWHERE
        || (path != null && !isWrittenInPlace() && !Targets.isSpecial(path));
  }

  public boolean isWrittenInPlace() {
    return live || inPlace;
  }

  public boolean isUrl() {
    return kind == Kind.URL || kind == Kind.TRUSTED_URL;
  }

  @Override
  public boolean mayWait() {
    return kind != Kind.MEMORY && kind != Kind.NOWHERE && (path == null || hasSlowPath());
  }

  /** Tells whether it is a file, rather than a pipe or a device that has a path. */
  public boolean isOrdinaryFile() {
    return kind == Kind.FILE && path != null && !Targets.isSpecial(path);
  }
}
