package io.kinema.transcode;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.timing.Span;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * An input of a {@link Transcode}, and which part of it is used. Immutable and safe to share: each
 * setting returns a changed copy.
 *
 * <pre>{@code
 * Source clip = Source.of(Input.of("in.mp4")).from(Duration.ofSeconds(10));
 * Source music = Source.of(Input.of("music.mp3")).loopForever();
 * Transcode.from(clip, music)
 *     .to(Target.of(Output.of("out.mp4")).map("0:v").map("1:a").shortest())
 *     .run();
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Source {
  final SourceSpec spec;

  Source(SourceSpec spec) {
    this.spec = spec;
  }

  /** Uses all of an input. */
  public static Source of(Input input) {
    return joined(List.of(input));
  }

  /** Uses all of a file. */
  public static Source of(String file) {
    return of(Input.of(file));
  }

  /** Uses all of a file. */
  public static Source of(Path file) {
    return of(Input.of(file));
  }

  /**
   * Concatenates clips of any formats into one video stream, and every audio and subtitle track
   * that they share: tracks are matched by language, then by order. The first picture sets the
   * size; others are fitted into it. A clip without video or audio gets black or silence, and a
   * photo is shown for 3 seconds. HDR is tone-mapped unless all clips have the same kind. Each of
   * several clips is opened more than once, so the job fails if one is an {@code InputStream} or a
   * device.
   *
   * @throws IllegalArgumentException if there are no clips
   */
  public static Source joined(List<Input> clips) {
    return new Source(specOf(clips.stream().map(IoAccess::spec).toList()));
  }

  private static SourceSpec specOf(List<InputSpec> clips) {
    Settings.require(!clips.isEmpty(), "Joining needs at least one clip");
    return SourceSpec.of(List.copyOf(clips));
  }

  /**
   * Like {@link #joined(List)}, for clips that are trimmed with {@link #from} and {@link
   * #duration}. A photo is shown for its duration, or without one for 3 seconds. Photos alone make
   * a slideshow, in the shape that suits most of them and at most 1920 pixels on its longer side.
   * Photos of other shapes get black bars. An animated image holds each photo as one frame.
   *
   * @throws IllegalArgumentException if there are no clips, or one is looped, offset, unturned or
   *     joined
   */
  public static Source joined(Source... clips) {
    List<InputSpec> inputs = new ArrayList<>();
    List<Span> parts = new ArrayList<>();
    for (Source clip : clips) {
      SourceSpec own = clip.spec;
      boolean plain = !own.isJoin() && own.loops() == 0 && own.offset() == 0 && !own.unturned();
      Settings.require(plain, "Cannot join %s: a clip of a join can only be trimmed", clip);
      long start = Math.min(Span.OPEN - 1, Math.max(0, own.seek()));
      long end = own.duration() == Times.NONE ? Span.OPEN : start + own.duration();
      inputs.add(own.first());
      parts.add(new Span(start, Math.min(Span.OPEN, end)));
    }
    return new Source(specOf(inputs).withParts(List.copyOf(parts)));
  }

  /**
   * Starts at a time: at the exact frame and sample, or for a copied stream at the key frame
   * before.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Source from(Duration start) {
    return new Source(spec.withSeek(Times.micros(Times.requireNotNegative(start, "A start"))));
  }

  /**
   * Uses no more than this length, counted from the start and across loops.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public Source duration(Duration length) {
    return new Source(spec.withDuration(Times.micros(Times.requirePositive(length, "A duration"))));
  }

  /** Delays all its streams. A negative time advances them, and drops what falls before zero. */
  public Source offset(Duration delay) {
    return new Source(spec.withOffset(Times.micros(delay)));
  }

  /**
   * Plays the input this many times in all. Each repeat starts at the input's beginning, not at
   * {@link #from}. Replaces an earlier {@link #loopForever()}.
   *
   * @throws IllegalArgumentException unless the number is positive
   */
  public Source loop(int times) {
    return new Source(
        spec.withLoops(Settings.requireCount(times, Integer.MAX_VALUE, "The loops") - 1));
  }

  /**
   * Repeats the input until the job is stopped or reaches a limit. Replaces an earlier {@link
   * #loop}.
   */
  public Source loopForever() {
    return new Source(spec.withLoops(-1));
  }

  /** Turns off automatic rotation, so that filters get the pictures as they are stored. */
  public Source unturned() {
    return new Source(spec.withUnturned(true));
  }

  @Override
  public String toString() {
    return spec.clips().stream().map(clip -> clip.name()).collect(Collectors.joining(" + "));
  }
}
