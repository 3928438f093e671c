package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.TargetSpec;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * An output of a {@link Transcode}, and what goes into it. Without {@link #map}, it gets the
 * outputs of the job's filter graph, and of the other types the main video and as much audio,
 * subtitles, cover art and attachments as the container holds. Immutable and safe to share: each
 * setting returns a changed copy.
 */
public final class Target {
  final TargetSpec settings;

  Target(TargetSpec settings) {
    this.settings = settings;
  }

  /** Writes an output, whose name or format implies the container and the codecs. */
  public static Target of(Output output) {
    return new Target(new TargetSpec()).writing(output);
  }

  Target writing(Output output) {
    return with(copy -> copy.output = IoAccess.spec(output));
  }

  Target with(Consumer<TargetSpec> change) {
    return new Target(Settings.changed(settings, change));
  }

  /** Says what to do with video streams. */
  public Target video(Encoding encoding) {
    return encode(MediaType.VIDEO, encoding);
  }

  /** Says what to do with audio streams. */
  public Target audio(Encoding encoding) {
    return encode(MediaType.AUDIO, encoding);
  }

  /** Says what to do with subtitle streams. */
  public Target subtitles(Encoding encoding) {
    return encode(MediaType.SUBTITLE, encoding);
  }

  Target encode(MediaType type, Encoding encoding) {
    return with(copy -> copy.byType = Immutable.with(copy.byType, type, encoding.settings));
  }

  /**
   * Takes these streams, in the order of the calls, and no others unasked.
   *
   * @param streams an input's number with a specifier ({@code 0:v}, {@code 1:a:m:language:fra}), or
   *     a graph's output ({@code [out]}); a trailing {@code ?} allows that nothing matches
   */
  public Target map(String streams) {
    return with(
        copy ->
            copy.mappings =
                Immutable.with(
                    copy.mappings, new TargetSpec.Mapping(requireNonNull(streams), null)));
  }

  /** Like {@link #map(String)}, with an encoding for just these streams. */
  public Target map(String streams, Encoding encoding) {
    return with(
        copy ->
            copy.mappings =
                Immutable.with(
                    copy.mappings,
                    new TargetSpec.Mapping(requireNonNull(streams), encoding.settings)));
  }

  /**
   * Drops what comes before a time, after filtering. {@link Source#from} is quicker, since it
   * seeks.
   */
  public Target from(Duration start) {
    return with(copy -> copy.start = Times.micros(Times.requireNotNegative(start, "A start")));
  }

  /** Ends the output after this length. */
  public Target duration(Duration length) {
    return with(copy -> copy.duration = Times.micros(Times.requirePositive(length, "A duration")));
  }

  /** Ends the output with its shortest video or audio stream. */
  public Target shortest() {
    return with(copy -> copy.shortest = true);
  }

  /** Ends the output once it has this many bytes. The last packet and the index come on top. */
  public Target sizeLimit(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("A size limit must be positive: " + bytes);
    }
    return with(copy -> copy.sizeLimit = bytes);
  }

  /** Sets a tag of the whole file; an empty value removes it. */
  public Target tag(String key, String value) {
    return with(copy -> copy.tags = Immutable.with(copy.tags, key, value));
  }

  /** Carries over none of the input's tags, such as its location, but the streams' languages. */
  public Target withoutTags() {
    return with(copy -> copy.dropsTags = true);
  }

  /** Writes these chapters in place of the input's. */
  public Target chapters(List<Chapter> chapters) {
    return with(copy -> copy.chapters = List.copyOf(chapters));
  }

  /** Follows a disc's standard. The picture keeps its shape, with bars where needed. */
  public Target disc(Disc disc) {
    return with(copy -> copy.disc = disc.toString());
  }

  @Override
  public String toString() {
    return requireNonNull(settings.output).name();
  }
}
