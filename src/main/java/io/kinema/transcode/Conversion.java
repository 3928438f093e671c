package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.Execution;
import io.kinema.job.Runner;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.production.ConversionTask;
import io.kinema.transcode.production.Goal;
import io.kinema.transcode.production.PlainGoal;
import io.kinema.transcode.production.SizeGoal;
import io.kinema.transcode.production.SmartCutGoal;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job that converts one input to one output, whose name implies the container and the codecs:
 * {@code .mp4} is H.264 and AAC, {@code .webm} is VP9 and Opus, and an audio extension drops the
 * video. A stream that already suits the container is copied unless a setting changes it.
 * Immutable, and safe to share and to run again: each setting returns a changed copy. For several
 * inputs or outputs, use {@link Transcode}.
 *
 * <pre>{@code
 * Media.convert("in.mov")
 *     .from(Duration.ofSeconds(10))
 *     .duration(Duration.ofSeconds(30))
 *     .fit(1280, 720)
 *     .audio(audio -> audio.bitRate(128_000))
 *     .to("out.mp4");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Conversion {
  static {
    TranscodeAccess.CONVERSION.connect(Conversion::of);
  }

  @RecordBuilder
  record Spec(
      Source source,
      List<Edit> edits,
      TargetSpec target,
      Goal goal,
      long maxSize,
      boolean smartCut,
      @Nullable Duration end,
      boolean overwrite,
      Consumer<Progress> onProgress,
      Runner runner)
      implements ConversionSpecBuilder.With {}

  private final Spec spec;

  private Conversion(Spec spec) {
    this.spec = spec;
  }

  /** Returns a job that converts an input. */
  public static Conversion of(Input input) {
    return of(Source.of(input));
  }

  /** Returns a job that converts a source that is looped, offset or joined from clips. */
  public static Conversion of(Source source) {
    return of(source, Runner.HERE);
  }

  static Conversion of(Source source, Runner runner) {
    ConversionSpecBuilder plain =
        ConversionSpecBuilder.builder()
            .edits(List.of())
            .target(TargetSpec.DEFAULT)
            .goal(new PlainGoal());
    return new Conversion(plain.source(source).runner(runner).onProgress(progress -> {}).build());
  }

  OutputSpec allowed(Output output) {
    return IoAccess.spec(spec.overwrite ? output.overwrite() : output)
        .protecting(spec.source.spec.clips());
  }

  /** Returns this job with a goal, for the facades that are built on it. */
  Conversion aiming(Goal goal) {
    return new Conversion(spec.withGoal(goal));
  }

  private Conversion with(TargetSpec target) {
    return new Conversion(spec.withTarget(target));
  }

  private Conversion change(MediaType type, UnaryOperator<Encoding> change) {
    Encoding changed = change.apply(new Encoding(spec.target().encoding(type)));
    return with(spec.target().withEncoding(type, changed.spec));
  }

  /**
   * Starts at the exact frame and sample of a time. A subtitle that is on screen then is kept.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Conversion from(Duration start) {
    return new Conversion(spec.withSource(spec.source.from(start)));
  }

  /**
   * Ends at a time of the input, which must be after {@link #from} when the job runs. Replaces an
   * earlier {@link #duration}.
   *
   * @throws IllegalArgumentException unless the time is positive
   */
  public Conversion until(Duration end) {
    return new Conversion(spec.withEnd(Times.requirePositive(end, "An end")));
  }

  /**
   * Ends after this length, counted from {@link #from}. Replaces an earlier {@link #until}.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public Conversion duration(Duration length) {
    return new Conversion(spec.withSource(spec.source().duration(length)).withEnd(null));
  }

  /**
   * Appends edits. They apply in order, after {@link #from} and {@link #until} and before {@link
   * #fit} and filters. A job that must read an {@code InputStream} twice for them first copies all
   * of it to a temporary file.
   */
  public Conversion edit(Edit... edits) {
    List<Edit> all = Stream.concat(spec.edits.stream(), List.of(edits).stream()).toList();
    return new Conversion(spec.withEdits(all));
  }

  /**
   * Keeps the whole clip within a number of bytes. If it must shrink for that, it gets at least 80%
   * of them, unless its encoder cannot spend so many; the picture is made smaller only where a
   * lower bit rate is not enough. An animation also gives up frames and colours, and a song a large
   * cover. The job encodes several times, into temporary files, and {@link #plan} shows only the
   * first try. If the clip cannot be that small, the job throws {@link LimitExceededException} with
   * a size that is possible. An animation goes down to 2 frames a second unless a rate is set, and
   * a GIF to 8 colours. A video keeps its cover and attachments.
   *
   * @throws IllegalArgumentException unless the size is positive
   */
  public Conversion maxSize(long bytes) {
    Settings.require(bytes > 0, "A largest size must be positive: %s", bytes);
    return new Conversion(spec.withMaxSize(bytes).withGoal(new SizeGoal(bytes, spec.smartCut)));
  }

  /**
   * Shrinks the video to fit inside a box, in pixels. It is never enlarged. A later {@link
   * #video(Encoding)} discards this size; {@link #video(UnaryOperator)} keeps it.
   *
   * @throws IllegalArgumentException unless both sides are positive, or if the video is set to
   *     {@link Encoding#copy()}
   */
  public Conversion fit(int width, int height) {
    return video(encoding -> encoding.fit(width, height));
  }

  /**
   * Encodes the video, or the audio if there is no video, at a quality. The default is 70, or 80
   * for JPEG and WebP. Whatever the order of the calls, this overrides that stream's {@link
   * Encoding#quality}, and its {@link Encoding#bitRate} overrides this.
   *
   * @throws IllegalArgumentException unless the quality is from 0 to 100
   */
  public Conversion quality(int quality) {
    return with(spec.target().withQuality(Quality.require(quality)));
  }

  /**
   * Encodes the video and audio even if they could be copied. It does not affect a stream set to
   * {@link Encoding#copy()} or {@link Encoding#drop()}.
   */
  public Conversion reencode() {
    return video(Encoding::forced).audio(Encoding::forced);
  }

  /**
   * Sets what to do with the video. This discards an earlier {@link #fit}, {@link
   * #video(UnaryOperator)} and {@link #reencode()} of the video; only {@link #quality} stays. To
   * choose a codec and keep those settings, use {@link Encoding#codec}: {@code video(v ->
   * v.codec("vp9"))}.
   */
  public Conversion video(Encoding encoding) {
    return video(earlier -> encoding);
  }

  /**
   * Changes the video's settings, as in {@code video(v -> v.codec("vp9").bitRate(2_000_000))}.
   * Unlike {@link #video(Encoding)}, this keeps the earlier ones, such as {@link #fit}.
   */
  public Conversion video(UnaryOperator<Encoding> change) {
    return change(MediaType.VIDEO, change);
  }

  /**
   * Sets what to do with the audio. This discards an earlier {@link #audio(UnaryOperator)} and
   * {@link #reencode()} of the audio; only {@link #quality} stays. To choose a codec and keep those
   * settings, use {@link Encoding#codec}: {@code audio(a -> a.codec("flac"))}.
   */
  public Conversion audio(Encoding encoding) {
    return audio(earlier -> encoding);
  }

  /**
   * Changes the audio's settings, as in {@code audio(a -> a.sampleRate(16000))}. Unlike {@link
   * #audio(Encoding)}, this keeps the earlier ones.
   */
  public Conversion audio(UnaryOperator<Encoding> change) {
    return change(MediaType.AUDIO, change);
  }

  /** Sets what to do with the subtitles. */
  public Conversion subtitles(Encoding encoding) {
    return change(MediaType.SUBTITLE, earlier -> encoding);
  }

  /**
   * Makes cuts many times faster, and without loss between them: only the frames from each cut to
   * the next key frame are encoded, and the rest is copied in its own codec. Cuts move outwards to
   * the bounds of frames. It works for H.264, VP9, AV1 and, in the GPL build, HEVC. Where a splice
   * would not be right, the whole video is encoded as usual, and the {@link #plan} says why. That
   * is also so with {@link #maxSize}, which is met whichever is set first. The encoded frames get
   * the colour tags and pixel aspect of the copied ones, and in H.264 and HEVC keep their captions
   * and HDR data.
   */
  public Conversion smartCut() {
    Goal goal = spec.maxSize > 0 ? new SizeGoal(spec.maxSize, true) : new SmartCutGoal();
    return new Conversion(spec.withSmartCut(true).withGoal(goal));
  }

  /**
   * Returns this job in steps that several JVMs can share, for an output in a format such as {@code
   * mp4}.
   *
   * @throws IllegalStateException if this job is a worker's, or has {@link #maxSize} or {@link
   *     #smartCut}
   */
  public SplitConversion inPieces(String format) {
    boolean plain = spec.runner.equals(Runner.HERE) && spec.maxSize == 0 && !spec.smartCut;
    Settings.requireState(
        plain, "A job in a worker, with a largest size or with a smart cut has no pieces");
    return new SplitConversion(this, requireNonNull(format));
  }

  /**
   * Sets a tag of the whole file; an empty value removes it. To change tags and nothing else, use
   * {@link Tagging}.
   */
  public Conversion tag(String key, String value) {
    return with(new Target(spec.target()).tag(key, value).spec);
  }

  /** Drops the input's tags, such as its location. The streams' languages are kept. */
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

  /** Writes a file; see {@link #to(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Result to(String file) {
    return to(Output.of(file));
  }

  /** Writes a file; see {@link #to(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Result to(Path file) {
    return to(Output.of(file));
  }

  /**
   * Writes an output. Interrupting the thread cancels the job.
   *
   * @throws MediaIOException if reading or writing fails, or an output file is an input or exists
   *     without {@link #overwrite()}
   * @throws InvalidMediaException if an input is not media, is too damaged, or gives an output
   *     nothing to write
   * @throws UnsupportedMediaException if this build lacks a codec, format or filter, or a container
   *     cannot hold a stream
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds the timeout of an input or output
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if a callback throws; that exception is the cause
   * @throws IllegalArgumentException if the output implies no format, an option or filter is
   *     invalid, or settings conflict
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  @CanIgnoreReturnValue
  public Result to(Output output) {
    return execution(output).execute().toResult();
  }

  /**
   * Returns the bytes of a file in a format such as {@code mp4}.
   *
   * @throws LimitExceededException if the result is larger than 2 GiB
   * @throws MediaException for the other failures of {@link #to(Output)}
   */
  @CanIgnoreReturnValue
  public byte[] asBytes(String format) {
    Output memory = Output.memory(format);
    to(memory);
    return memory.bytes();
  }

  /** Writes a file in the background; see {@link #start(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Running start(Path file) {
    return start(Output.of(file));
  }

  /** Writes a file in the background; see {@link #start(Output)}, also for the failures. */
  @CanIgnoreReturnValue
  public Running start(String file) {
    return start(Output.of(file));
  }

  /**
   * Writes an output in the background. {@link Running#await()} throws the failures of {@link
   * #to(Output)}.
   *
   * @throws IllegalArgumentException if {@link #until} is not after {@link #from}
   */
  @CanIgnoreReturnValue
  public Running start(Output output) {
    return new Running(execution(output));
  }

  /** Tells what writing a file would do; see {@link #plan(Output)}, also for the failures. */
  public Plan plan(Path file) {
    return plan(Output.of(file));
  }

  /** Tells what writing a file would do; see {@link #plan(Output)}, also for the failures. */
  public Plan plan(String file) {
    return plan(Output.of(file));
  }

  /**
   * Opens the input and tells what would happen to each stream, without writing. This uses up an
   * {@code InputStream}. It does not check that the output can be written.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if the input is not media or has no stream for this output
   * @throws UnsupportedMediaException if this build lacks the format or an encoder
   * @throws IllegalArgumentException if the output implies no format, an encoder's option is
   *     unknown, or settings conflict
   * @throws MediaException if the input cannot be opened for another reason; see {@link
   *     #to(Output)}
   */
  public Plan plan(Output output) {
    return ConversionTask.of(describe(output), spec.goal).plan(spec.runner);
  }

  private Execution<RunReport> execution(Output output) {
    return spec.runner.prepare(ConversionTask.of(describe(output), spec.goal), spec.onProgress);
  }

  /** Returns the engine's view of this job, for the steps of {@link SplitConversion}. */
  Job toJob(Output output) {
    return describe(output).toJob(spec.onProgress);
  }

  private TranscodeSpec describe(Output output) {
    Duration start = Times.ofMicros(Math.max(0, spec.source.spec.seek()));
    if (spec.end != null && spec.end.compareTo(start) <= 0) {
      throw new IllegalArgumentException(
          "The end " + Times.clock(spec.end) + " is not after the start " + Times.clock(start));
    }
    Source source = spec.end == null ? spec.source : spec.source.duration(spec.end.minus(start));
    TargetSpec target = spec.target.withOutput(allowed(output));
    TranscodeSpec job = TranscodeSpec.of(List.of(source.spec)).withTarget(target);
    for (Edit edit : spec.edits) {
      job = job.withEdit(edit.spec, edit.input);
    }
    return job;
  }

  @Override
  public String toString() {
    return "Conversion of " + spec.source + "; run it with to(file)";
  }
}
