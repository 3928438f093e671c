package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Access;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Converter;
import io.kinema.transcode.plan.EncodingSpec;
import io.kinema.transcode.plan.Execution;
import io.kinema.transcode.plan.TargetSpec;
import io.kinema.transcode.plan.TranscodeSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A job that converts one input to one output, whose name implies the container and the codecs:
 * {@code .mp4} is H.264 and AAC, {@code .webm} is VP9 and Opus, an audio name drops the video. A
 * stream that already fits is copied unless a setting changes it. Immutable, and safe to share and
 * to run again: each setting returns a changed copy. {@link Transcode} does the rest.
 */
public final class Conversion {
  static {
    Access.grant(
        Converter.class,
        Conversion.class,
        converter ->
            new Conversion(
                of(IoAccess.input(converter.input())).spec.withEngine(converter.engine())));
  }

  @RecordBuilder
  record Spec(
      Source source,
      TargetSpec target,
      @Nullable Duration end,
      boolean overwrite,
      Consumer<Progress> onProgress,
      BiFunction<TranscodeSpec, Consumer<Progress>, Execution> engine)
      implements ConversionSpecBuilder.With {}

  private final Spec spec;

  private Conversion(Spec spec) {
    this.spec = spec;
  }

  /** Starts to describe a conversion of an input. */
  public static Conversion of(Input input) {
    return of(Source.of(input));
  }

  /** Starts to describe a conversion of a source that is looped, offset or joined from clips. */
  public static Conversion of(Source source) {
    return new Conversion(
        new Spec(
            requireNonNull(source),
            TargetSpec.DEFAULT,
            null,
            false,
            progress -> {},
            (job, listener) -> new Run(job.toJob(listener))));
  }

  private Conversion with(TargetSpec target) {
    return new Conversion(spec.withTarget(target));
  }

  private Conversion change(MediaType type, UnaryOperator<Encoding> change) {
    Encoding changed = change.apply(new Encoding(spec.target().encoding(type)));
    return with(spec.target().withEncoding(type, changed.spec));
  }

  /** Starts at the exact frame and sample of a time. */
  public Conversion from(Duration start) {
    return new Conversion(spec.withSource(spec.source.from(start)));
  }

  /** Ends at a time of the input. */
  public Conversion until(Duration end) {
    return new Conversion(spec.withEnd(Times.requirePositive(end, "An end")));
  }

  /** Ends after this length. */
  public Conversion duration(Duration length) {
    return new Conversion(spec.withSource(spec.source().duration(length)).withEnd(null));
  }

  /** Shrinks the video to fit inside a box, in pixels. It is never enlarged. */
  public Conversion fit(int width, int height) {
    return video(encoding -> encoding.fit(width, height));
  }

  /**
   * Encodes the video, or the audio if there is no video, at a quality from 0 to 100. The default
   * is 70.
   */
  public Conversion quality(int quality) {
    return with(spec.target().withQuality(Quality.require(quality)));
  }

  /** Encodes the video and audio even where they already fit. */
  public Conversion reencode() {
    UnaryOperator<Encoding> force =
        encoding ->
            encoding.spec.mode() == EncodingSpec.Mode.AUTO
                ? new Encoding(encoding.spec.withMode(EncodingSpec.Mode.ENCODE))
                : encoding;
    return video(force).audio(force);
  }

  /** Says what to do with the video, in place of all earlier settings for it. */
  public Conversion video(Encoding encoding) {
    return video(earlier -> encoding);
  }

  /**
   * Changes what is done with the video, as in {@code video(v ->
   * v.filter("hflip").bitRate(2_000_000))}.
   */
  public Conversion video(UnaryOperator<Encoding> change) {
    return change(MediaType.VIDEO, change);
  }

  /** Says what to do with the audio, in place of all earlier settings for it. */
  public Conversion audio(Encoding encoding) {
    return audio(earlier -> encoding);
  }

  /** Changes what is done with the audio, as in {@code audio(a -> a.sampleRate(16000))}. */
  public Conversion audio(UnaryOperator<Encoding> change) {
    return change(MediaType.AUDIO, change);
  }

  /** Says what to do with the subtitles. */
  public Conversion subtitles(Encoding encoding) {
    return change(MediaType.SUBTITLE, earlier -> encoding);
  }

  /** Sets a tag of the whole file; an empty value removes it. */
  public Conversion tag(String key, String value) {
    return with(new Target(spec.target()).tag(key, value).spec);
  }

  /** Carries over none of the input's tags, such as its location, but the streams' languages. */
  public Conversion withoutTags() {
    return with(spec.target().withDropsTags(true));
  }

  /**
   * Reports progress four times a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public Conversion onProgress(Consumer<Progress> listener) {
    return new Conversion(spec.withOnProgress(requireNonNull(listener)));
  }

  /** Allows an existing file to be replaced, once the new one is complete. */
  public Conversion overwrite() {
    return new Conversion(spec.withOverwrite(true));
  }

  /** Writes a file. Interrupting the thread cancels the job. */
  public Result to(String file) {
    return to(Output.of(file));
  }

  /** Writes a file. Interrupting the thread cancels the job. */
  public Result to(Path file) {
    return to(Output.of(file));
  }

  /** Writes an output. Interrupting the thread cancels the job. */
  public Result to(Output output) {
    return execution(output).execute();
  }

  /** Returns the bytes of a file in a format such as {@code mp4}. */
  public byte[] asBytes(String format) {
    Output memory = Output.memory(format);
    to(memory);
    return memory.bytes();
  }

  /** Writes a file in the background; see {@link #start(Output)}. */
  public Running start(Path file) {
    return start(Output.of(file));
  }

  /** Writes an output in the background. */
  public Running start(Output output) {
    return new Running(execution(output));
  }

  /** Tells what writing a file would do; see {@link #plan(Output)}. */
  public Plan plan(Path file) {
    return plan(Output.of(file));
  }

  /**
   * Opens the input and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}.
   */
  public Plan plan(Output output) {
    return execution(output).plan();
  }

  private Execution execution(Output output) {
    Duration start = Times.duration(Math.max(0, spec.source.spec.seek()), Times.MICROS);
    if (spec.end != null && spec.end.compareTo(start) <= 0) {
      throw new IllegalArgumentException(
          "The end " + Times.clock(spec.end) + " is not after the start " + Times.clock(start));
    }
    Source source = spec.end == null ? spec.source : spec.source.duration(spec.end.minus(start));
    TargetSpec target =
        spec.target.withOutput(IoAccess.spec(spec.overwrite ? output.overwrite() : output));
    return spec.engine.apply(
        new TranscodeSpec(List.of(source.spec), List.of(target), ""), spec.onProgress);
  }

  @Override
  public String toString() {
    return "Conversion of " + spec.source + "; run it with to(file)";
  }
}
