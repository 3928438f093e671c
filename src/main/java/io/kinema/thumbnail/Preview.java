package io.kinema.thumbnail;

import io.kinema.codec.Codec;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Access;
import io.kinema.internal.Closing;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Targets;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.Canvas;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.Meter;
import io.kinema.thumbnail.render.Studio;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.EncoderPlan;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A job that makes a short, silent, looping animation: a GIF with its own palette, or a WebP.
 * Immutable and safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.preview("in.mp4").from(Duration.ofSeconds(30)).fit(480, 270).to("preview.gif");
 * }</pre>
 */
public final class Preview {
  static {
    Access.grant(Studio.class, Preview.class, Preview::in);
  }

  private static final String PALETTE =
      "split[picture][sample];[sample]palettegen=stats_mode=diff[colours];[picture][colours]paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle";

  @RecordBuilder
  record Choice(
      @Nullable Duration start, Duration length, Size box, int frameRate, boolean overwrite)
      implements Serializable, PreviewChoiceBuilder.With {}

  private record Animation(Choice choice, String format) implements Drawing<byte[]> {
    @Override
    public String kind() {
      return "preview";
    }

    @Override
    public byte[] draw(InputSpec input, Meter meter) {
      return new Preview(Studio.here(input), choice).encode(format, meter);
    }
  }

  private final Studio studio;
  private final InputSpec input;
  private final Choice choice;

  private Preview(Studio studio, Choice choice) {
    this.studio = studio;
    input = studio.input();
    this.choice = choice;
  }

  /**
   * Returns a job that makes a preview. By default it starts a tenth of the way into the video,
   * lasts three seconds, fits inside 320 by 320 pixels and has ten frames a second.
   */
  public static Preview of(Input input) {
    return in(Studio.here(IoAccess.spec(input)));
  }

  private static Preview in(Studio studio) {
    return new Preview(
        studio, new Choice(null, Duration.ofSeconds(3), Size.of(320, 320), 10, false));
  }

  private Preview with(Choice changed) {
    return new Preview(studio, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public Preview onProgress(Consumer<Progress> listener) {
    return new Preview(studio.reportingTo(listener), choice);
  }

  /**
   * Starts at a time.
   *
   * @throws IllegalArgumentException if the time is negative
   */
  public Preview from(Duration start) {
    return with(choice.withStart(Times.requireNotNegative(start, "A start")));
  }

  /**
   * Lasts this long, or until the video ends.
   *
   * @throws IllegalArgumentException unless the length is positive
   */
  public Preview duration(Duration length) {
    return with(choice.withLength(Times.requirePositive(length, "A duration")));
  }

  /**
   * Shrinks the picture to fit inside a box, in pixels.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Preview fit(int width, int height) {
    return with(choice.withBox(Size.of(width, height)));
  }

  /**
   * Sets the frames per second.
   *
   * @throws IllegalArgumentException unless the rate is from 1 to 50
   */
  public Preview frameRate(int framesPerSecond) {
    return with(
        choice.withFrameRate(Settings.requireCount(framesPerSecond, 50, "A preview's frame rate")));
  }

  /** Allows an existing file to be replaced. */
  public Preview overwrite() {
    return with(choice.withOverwrite(true));
  }

  /**
   * Writes a {@code .gif} or {@code .webp} file.
   *
   * @throws MediaIOException if the file cannot be written, is the input, or exists without {@link
   *     #overwrite()}
   * @throws IllegalArgumentException if the extension is neither of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(String file) {
    to(Output.of(file));
  }

  /**
   * Writes a {@code .gif} or {@code .webp} file.
   *
   * @throws MediaIOException if the file cannot be written, is the input, or exists without {@link
   *     #overwrite()}
   * @throws IllegalArgumentException if the extension is neither of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(Path file) {
    to(Output.of(file));
  }

  /**
   * Writes an output whose format or extension is {@code gif} or {@code webp}.
   *
   * @throws MediaIOException if the output cannot be written, is the input, or exists without
   *     {@link #overwrite()}
   * @throws IllegalArgumentException if the format is neither of these
   * @throws MediaException if the input fails; see {@link #asBytes}
   */
  public void to(Output output) {
    OutputSpec spec = ImageFiles.allowed(output, choice.overwrite, input);
    Targets.check(spec);
    Sinks.write(spec, asBytes(OutputFormat.of(spec).name()));
  }

  /**
   * Returns the bytes of a {@code gif} or {@code webp} file.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no video that can be decoded
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if the format is neither of these, or an option of the input
   *     is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public byte[] asBytes(String format) {
    if (!format.equals("gif") && !format.equals("webp")) {
      throw new IllegalArgumentException("A preview is a gif or a webp, not " + format);
    }
    return studio.run(new Animation(choice, format));
  }

  private byte[] encode(String format, Meter meter) {
    boolean gif = format.equals("gif");
    Output memory = Output.memory(format);
    OutputProfile profile = OutputProfile.of(IoAccess.spec(memory));
    EncoderPlan plan =
        EncoderPlan.tuned(
            Codec.encoder(profile.codec(MediaType.VIDEO)), EncoderSettings.DEFAULT, false);
    try (VideoTrack video = ImageFiles.openSeekable(input, Integer.MAX_VALUE, false);
        Refilter colours = new Refilter(frame -> gif ? PALETTE : "format=rgb32");
        DeferredMuxer muxer =
            new DeferredMuxer(OutputProfile.tune(profile.output()), 1, header -> {});
        StreamEncoder encoder =
            new StreamEncoder(
                plan,
                parameters -> muxer.describe(0, parameters),
                packet -> muxer.add(0, packet))) {
      Consumer<NativeFrame> encode =
          frame -> {
            try (frame) {
              encoder.encode(frame, Rational.of(choice.frameRate), false);
            }
          };
      sample(video, meter, frame -> Closing.handOver(colours.apply(frame), encode));
      Closing.handOver(colours.finish(), encode);
      encoder.finish();
      muxer.flush();
      muxer.sink().commit();
    }
    return memory.bytes();
  }

  private void sample(VideoTrack video, Meter meter, Consumer<NativeFrame> taker) {
    Duration whole = video.picturesEnd();
    Duration spare =
        whole.compareTo(choice.length) > 0 ? whole.minus(choice.length) : Duration.ZERO;
    Duration start =
        choice.start != null ? choice.start : Collections.min(List.of(whole.dividedBy(10), spare));
    Rational tick = Rational.of(1, choice.frameRate);
    long count =
        Math.max(1, Times.ticks(Collections.min(List.of(choice.length, whole.minus(start))), tick));
    Size size = null;
    for (int i = 0; i < count; i++) {
      try (NativeFrame frame = video.frameAt(start.plus(Times.duration(i, tick)))) {
        size = size != null ? size : frame.params().displaySize().fitInside(choice.box);
        if (4.0 * size.width() * size.height() * count > input.limits().filterBytes()) {
          throw new LimitExceededException(
              "Cannot hold %s frames of %s for a preview (Limits.withFilterBytes); make it shorter or smaller"
                  .formatted(count, size));
        }
        NativeFrame small =
            Canvas.blank(size, Pixels.RGBA, frame.params().hasAlpha() ? 0 : 0xff000000);
        Size cell = size;
        Closing.onFailure(
                small,
                () -> {
                  Canvas.place(frame, small, 0, 0, cell);
                  return small;
                })
            .setTiming(i, 1, tick);
        taker.accept(small);
        meter.picture(Times.duration(i + 1L, tick), i + 1L, count);
      }
    }
  }

  @Override
  public String toString() {
    return "Preview of " + input.name() + "; make it with to(\"name.gif\") or to(\"name.webp\")";
  }
}
