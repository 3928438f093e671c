package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.planner.TargetSpec;
import java.time.Duration;
import java.util.List;

/**
 * An output of a {@link Transcode}, and what goes into it. Without {@link #map}, it gets the
 * outputs of the job's filter graph. For the stream types that the graph does not supply, it gets
 * the main video and as much audio, subtitles, cover art and attachments as the container holds.
 * Immutable and safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Target small =
 *     Target.of(Output.of("small.mp4"))
 *         .video(Encoding.auto().fit(640, 360))
 *         .audio(Encoding.drop());
 * Transcode.from(Input.of("in.mov")).to(small).run();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Target {
  final TargetSpec spec;

  Target(TargetSpec spec) {
    this.spec = spec;
  }

  /** Writes an output, whose name or format implies the container and the codecs. */
  public static Target of(Output output) {
    return new Target(TargetSpec.DEFAULT.withOutput(IoAccess.spec(output)));
  }

  /** Sets what to do with video streams, in place of an earlier encoding. */
  public Target video(Encoding encoding) {
    return new Target(spec.withEncoding(MediaType.VIDEO, encoding.spec));
  }

  /** Sets what to do with audio streams, in place of an earlier encoding. */
  public Target audio(Encoding encoding) {
    return new Target(spec.withEncoding(MediaType.AUDIO, encoding.spec));
  }

  /** Sets what to do with subtitle streams, in place of an earlier encoding. */
  public Target subtitles(Encoding encoding) {
    return new Target(spec.withEncoding(MediaType.SUBTITLE, encoding.spec));
  }

  /**
   * Adds streams to the output, in the order of the calls, and turns off the automatic choice of
   * streams. If nothing matches, the job throws {@link IllegalArgumentException}.
   *
   * @param streams an input's number with a specifier ({@code 0:v}, {@code 1:a:m:language:fra}), or
   *     a graph's output ({@code [out]}); a trailing {@code ?} makes the match optional
   */
  public Target map(String streams) {
    return map(new TargetSpec.Mapping(requireNonNull(streams), null));
  }

  /**
   * Like {@link #map(String)}, with an encoding for just these streams, which is used instead of
   * that of {@link #video}, {@link #audio} or {@link #subtitles}.
   */
  public Target map(String streams, Encoding encoding) {
    return map(new TargetSpec.Mapping(requireNonNull(streams), encoding.spec));
  }

  private Target map(TargetSpec.Mapping mapping) {
    return new Target(spec.withMappings(Immutable.with(spec.mappings(), mapping)));
  }

  /**
   * Drops what comes before a time, after filtering. {@link Source#from} is quicker, since it
   * seeks.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Target from(Duration start) {
    return new Target(spec.withStart(Times.micros(Times.requireNotNegative(start, "A start"))));
  }

  /**
   * Ends the output after this length.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public Target duration(Duration length) {
    return new Target(spec.withDuration(Times.micros(Times.requirePositive(length, "A duration"))));
  }

  /** Ends the output with its shortest video or audio stream. */
  public Target shortest() {
    return new Target(spec.withShortest(true));
  }

  /**
   * Ends the output once it has this many bytes. The file exceeds that by the last packet and the
   * index.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Target sizeLimit(long bytes) {
    Settings.require(bytes > 0, "A size limit must be positive: %s", bytes);
    return new Target(spec.withSizeLimit(bytes));
  }

  /** Sets a tag of the whole file; an empty value removes it. */
  public Target tag(String key, String value) {
    return new Target(spec.withTags(Immutable.with(spec.tags(), key, value)));
  }

  /** Drops the input's tags, such as its location. The streams' languages are kept. */
  public Target withoutTags() {
    return new Target(spec.withDropsTags(true));
  }

  /** Writes these chapters in place of the input's. */
  public Target chapters(List<Chapter> chapters) {
    return new Target(spec.withChapters(List.copyOf(chapters)));
  }

  /** Follows a disc's standard. The picture keeps its shape, with bars where needed. */
  public Target disc(Disc disc) {
    return new Target(spec.withDisc(disc.toString()));
  }

  @Override
  public String toString() {
    return requireNonNull(spec.output()).name();
  }
}
