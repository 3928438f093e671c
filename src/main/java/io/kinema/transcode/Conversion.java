package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Access;
import io.kinema.internal.Settings;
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
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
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
            of(IoAccess.input(converter.input())).with(copy -> copy.engine = converter.engine()));
  }

  private static final class Parts extends Settings {
    Source source;
    Target target = new Target(new TargetSpec());
    @Nullable Duration end;
    @Nullable Consumer<Progress> onProgress;
    boolean overwrite;
    Function<TranscodeSpec, Execution> engine = job -> new Run(job.toJob());

    Parts(Source source) {
      this.source = source;
    }
  }

  private final Parts parts;

  private Conversion(Parts parts) {
    this.parts = parts;
  }

  /** Starts to describe a conversion of an input. */
  public static Conversion of(Input input) {
    return of(Source.of(input));
  }

  /** Starts to describe a conversion of a source that is looped, offset or joined from clips. */
  public static Conversion of(Source source) {
    return new Conversion(new Parts(requireNonNull(source)));
  }

  private Conversion with(Consumer<Parts> change) {
    return new Conversion(Settings.changed(parts, change));
  }

  private Conversion change(MediaType type, UnaryOperator<Encoding> change) {
    return with(
        copy ->
            copy.target =
                copy.target.encode(
                    type, change.apply(new Encoding(copy.target.settings.encoding(type)))));
  }

  /** Starts at the exact frame and sample of a time. */
  public Conversion from(Duration start) {
    return with(copy -> copy.source = copy.source.from(start));
  }

  /** Ends at a time of the input. */
  public Conversion until(Duration end) {
    return with(copy -> copy.end = Times.requirePositive(end, "An end"));
  }

  /** Ends after this length. */
  public Conversion duration(Duration length) {
    return with(
        copy -> {
          copy.source = copy.source.duration(length);
          copy.end = null;
        });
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
    return with(
        copy ->
            copy.target = copy.target.with(target -> target.quality = Quality.require(quality)));
  }

  /** Encodes the video and audio even where they already fit. */
  public Conversion reencode() {
    UnaryOperator<Encoding> force =
        encoding ->
            encoding.with(
                copy ->
                    copy.mode =
                        copy.mode == EncodingSpec.Mode.AUTO ? EncodingSpec.Mode.ENCODE : copy.mode);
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
    return with(copy -> copy.target = copy.target.tag(key, value));
  }

  /** Carries over none of the input's tags, such as its location, but the streams' languages. */
  public Conversion withoutTags() {
    return with(copy -> copy.target = copy.target.withoutTags());
  }

  /**
   * Reports progress four times a second and at the end, on the thread that runs the job. If the
   * listener throws, the job fails.
   */
  public Conversion onProgress(Consumer<Progress> listener) {
    return with(copy -> copy.onProgress = requireNonNull(listener));
  }

  /** Allows an existing file to be replaced, once the new one is complete. */
  public Conversion overwrite() {
    return with(copy -> copy.overwrite = true);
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

  /** Writes an output in the background. */
  public Running start(Output output) {
    return new Running(execution(output));
  }

  /**
   * Opens the input and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}.
   */
  public Plan plan(Output output) {
    return execution(output).plan();
  }

  private Execution execution(Output output) {
    Duration start = Times.duration(Math.max(0, parts.source.plan.seek), Times.MICROS);
    if (parts.end != null && parts.end.compareTo(start) <= 0) {
      throw new IllegalArgumentException(
          "The end " + Times.clock(parts.end) + " is not after the start " + Times.clock(start));
    }
    Transcode job =
        Transcode.from(
                parts.end == null ? parts.source : parts.source.duration(parts.end.minus(start)))
            .to(parts.target.writing(parts.overwrite ? output.overwrite() : output));
    return parts.engine.apply(
        (parts.onProgress == null ? job : job.onProgress(parts.onProgress)).job);
  }

  @Override
  public String toString() {
    return "Conversion of " + parts.source + "; run it with to(file)";
  }
}
