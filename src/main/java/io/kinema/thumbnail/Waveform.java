package io.kinema.thumbnail;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterGraph;
import io.kinema.frame.AudioFrame;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.thumbnail.render.AwtImages;
import io.kinema.thumbnail.render.Canvas;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.DrawingProgress;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.Picture;
import io.kinema.track.AudioReader;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A job that measures the peak level of audio over time, as a picture or as numbers. Immutable and
 * safe to share: each setting returns a changed copy.
 *
 * <pre>{@code
 * Media.waveform("talk.mp3").size(800, 120).to("waveform.png");
 * float[] peaks = Media.waveform("talk.mp3").asPeaks(500);
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Waveform {
  static {
    ThumbnailAccess.WAVEFORM.connect(Waveform::in);
  }

  private static final String LEVEL_METER =
      "astats=metadata=1:reset=1:measure_perchannel=none:measure_overall=Min_level+Max_level";

  /** Measurements for each peak, so that an estimated length still gives even slices. */
  private static final int OVERSAMPLING = 16;

  /** Bounds the silence that a damaged timestamp can ask for. */
  private static final int MOST_MEASUREMENTS = 1 << 22;

  @RecordBuilder
  record Style(Size size, int color, @Nullable Integer background)
      implements WaveformStyleBuilder.With {}

  /** Measures the peaks. The picture is drawn from them afterwards, without the input. */
  private record Peaks(int count) implements Drawing<float[]> {
    @Override
    public String kind() {
      return "waveform";
    }

    @Override
    public float[] draw(InputSpec input, DrawingProgress progress) {
      return peaks(measure(input, count, progress), count);
    }
  }

  private final JobContext context;
  private final Style style;

  private Waveform(JobContext context, Style style) {
    this.context = context;
    this.style = style;
  }

  /**
   * Returns a job that draws a waveform of 1200 by 240 pixels, blue on a transparent background.
   */
  public static Waveform of(Input input) {
    return in(JobContext.here(IoAccess.spec(input)));
  }

  private static Waveform in(JobContext context) {
    return new Waveform(context, new Style(Size.of(1200, 240), 0x2f7ed8, null));
  }

  private Waveform with(Style changed) {
    return new Waveform(context, changed);
  }

  /**
   * Sets who is told of the progress, on the job's thread, up to four times a second and at the
   * end. Interrupting that thread cancels the job.
   */
  public Waveform onProgress(Consumer<Progress> listener) {
    return new Waveform(context.withOnProgress(listener), style);
  }

  /**
   * Sets the picture's size, in pixels.
   *
   * @throws IllegalArgumentException unless the width is from 1 to 32768 and the height from 1 to
   *     4096
   */
  public Waveform size(int width, int height) {
    Settings.requireCount(width, 32768, "A waveform's width");
    Settings.requireCount(height, 4096, "A waveform's height");
    return with(style.withSize(Size.of(width, height)));
  }

  /** Sets the colour of the wave, as 0xRRGGBB. */
  public Waveform color(int rgb) {
    return with(style.withColor(rgb & 0xffffff));
  }

  /**
   * Sets the colour behind the wave, as 0xRRGGBB. The default is transparent, or white in a JPEG.
   */
  public Waveform background(int rgb) {
    return with(style.withBackground(rgb & 0xffffff));
  }

  /** Allows an existing file to be replaced. */
  public Waveform overwrite() {
    return new Waveform(context.withOverwrite(true), style);
  }

  /** Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF; see {@link #to(Output)}. */
  public void to(String file) {
    to(Output.of(file));
  }

  /** Writes a file, whose extension chooses JPEG, PNG, WebP or AVIF; see {@link #to(Output)}. */
  public void to(Path file) {
    to(Output.of(file));
  }

  /**
   * Writes an output, whose format or extension chooses JPEG, PNG, WebP or AVIF.
   *
   * @throws MediaIOException if the output cannot be written, is the input, or exists without
   *     {@link #overwrite()}
   * @throws IllegalArgumentException if the format is none of these
   * @throws MediaException if the input fails; see {@link #asPeaks}
   */
  public void to(Output output) {
    context.write(IoAccess.spec(output), spec -> draw(ImageCodec.of(spec)).array());
  }

  /**
   * Returns the bytes of an image file.
   *
   * @throws MediaException if the input fails; see {@link #asPeaks}
   */
  @CanIgnoreReturnValue
  public byte[] asBytes(ImageFormat format) {
    return draw(ImageCodec.of(format)).array();
  }

  /**
   * Returns an image with alpha.
   *
   * @throws MediaException if the input fails; see {@link #asPeaks}
   */
  @CanIgnoreReturnValue
  public BufferedImage asImage() {
    return AwtImages.of(draw(null));
  }

  /**
   * Divides the audio into {@code count} equal slices and returns the peak of each, over all
   * channels, where 1 is full scale.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no audio
   * @throws UnsupportedMediaException if this build lacks its format or decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if the count is not from 1 to 1,048,576, or an option of the
   *     input is invalid
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  @CanIgnoreReturnValue
  public float[] asPeaks(int count) {
    return context.run(new Peaks(Settings.requireCount(count, 1 << 20, "The peaks")));
  }

  private static float[] peaks(double[] levels, int count) {
    float[] peaks = new float[count];
    for (int slice = 0; slice < count && levels.length > 0; slice++) {
      int from = (int) ((long) slice * levels.length / count);
      int until = Math.max(from + 1, (int) ((slice + 1L) * levels.length / count));
      peaks[slice] = (float) Arrays.stream(levels, from, until).max().orElse(0);
    }
    return peaks;
  }

  private static double[] measure(InputSpec input, int count, DrawingProgress progress) {
    DoubleStream.Builder levels = DoubleStream.builder();
    try (AudioReader audio = AudioReader.open(IoAccess.input(input));
        FilterGraph meter = FilterGraph.of(LEVEL_METER, Map.of("threads", "1"))) {
      int rate = audio.spec().sampleRate();
      Rational tick = Rational.of(1, rate);
      Duration length = audio.duration().orElse(null);
      long window = length == null ? rate / 200L : Times.ticks(length, tick) / count / OVERSAMPLING;
      int samples = (int) Math.max(16, Math.min(1 << 16, window));
      long measurements = 0;
      double seconds = length == null ? 0 : Times.seconds(length);
      for (AudioFrame chunk : audio.chunks(samples)) {
        // Sound that starts late or has gaps keeps its place.
        long due = Math.min(MOST_MEASUREMENTS, Times.ticks(chunk.time(), tick) / samples);
        while (measurements++ < due) {
          levels.add(0);
        }
        double done = Math.max(0, Math.min(0.999, Times.seconds(chunk.time()) / seconds));
        progress.reach(
            chunk.time(), seconds > 0 ? OptionalDouble.of(done) : OptionalDouble.empty());
        meter.send(chunk);
        try (AudioFrame measured = meter.receiveAudio().orElseThrow()) {
          Map<String, String> notes = measured.metadata();
          levels.add(Math.max(level(notes, "Min_level"), level(notes, "Max_level")));
        }
      }
    }
    return levels.build().toArray();
  }

  private static double level(Map<String, String> notes, String statistic) {
    String text = notes.get("lavfi.astats.Overall." + statistic);
    return text == null || text.matches(".*(nan|inf).*")
        ? 0
        : Math.abs(Double.parseDouble(text.replace(',', '.')));
  }

  private Picture draw(@Nullable ImageCodec format) {
    Size size = style.size;
    float[] peaks = asPeaks(size.width());
    // Without a background, the canvas is fully transparent.
    int paper = style.background == null ? style.color : 0xff000000 | style.background;
    try (NativeFrame canvas = Canvas.blank(size, Pixels.RGBA, paper);
        NativeFrame ink =
            Pictures.filled(Size.of(1, size.height()), Pixels.RGBA, 0xff000000 | style.color)) {
      for (int x = 0; x < peaks.length; x++) {
        int height = Math.max(1, Math.min(size.height(), Math.round(peaks[x] * size.height())));
        try (NativeFrame bar = ink.with(copy -> Pictures.crop(copy, 0, 0, Size.of(1, height)))) {
          Pictures.paste(bar, canvas, x, (size.height() - height) / 2);
        }
      }
      return Picture.of(canvas, format, 90, null);
    }
  }

  @Override
  public String toString() {
    return "Waveform of %s; make it with to(file), asImage() or asPeaks(count)"
        .formatted(context.input().name());
  }
}
