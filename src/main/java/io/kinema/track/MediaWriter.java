package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.access.FrameAccess;
import io.kinema.frame.access.Images;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.Quality;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a file from images and samples, with the same defaults as {@code Media.convert}.
 *
 * <pre>{@code
 * try (MediaWriter out = MediaWriter.to(Output.of("clip.mp4")).video(30).open()) {
 *   for (BufferedImage image : images) out.write(image);
 *   out.finish();
 * }
 * }</pre>
 *
 * <p>The first picture sets the size; later ones are fitted into it. The caller still owns what it
 * passes in. The writer owns native memory: close it. Calls from several threads run one at a time.
 */
public final class MediaWriter implements AutoCloseable {
  private final String name;
  private final @Nullable AudioSpec audio;
  private final Handle<Map<MediaType, WriterStream>> handle;
  private final DeferredMuxer muxer;

  /** The thread that wrote what is not finished yet, unless a call has failed. */
  private volatile @Nullable Thread unfinishedBy;

  private MediaWriter(Builder settings) {
    name = settings.output.name();
    audio = settings.audio;
    Rational rate = settings.frameRate;
    Settings.requireState(audio != null || rate != null, "A writer needs video(), audio() or both");
    if ((audio == null && settings.isTuned(MediaType.AUDIO))
        || (rate == null && settings.isTuned(MediaType.VIDEO))) {
      throw new IllegalStateException(
          "A codec or bit rate was chosen for a stream that video() or audio() did not add");
    }
    OutputFormat.checkTarget(settings.output);
    OutputProfile profile = OutputProfile.of(settings.output);
    int count = audio != null && rate != null ? 2 : 1;
    OutputSpec tuned = OutputProfile.tune(settings.output);
    DeferredMuxer output =
        new DeferredMuxer(tuned, count, header -> settings.tags.forEach(header::tag));
    Map<MediaType, WriterStream> streams = new EnumMap<>(MediaType.class);
    if (rate != null) {
      EncoderSettings encoder = settings.encoder(MediaType.VIDEO);
      streams.put(MediaType.VIDEO, new WriterStream(encoder, rate, null, profile, output, 0));
    }
    if (audio != null) {
      EncoderSettings encoder = settings.encoder(MediaType.AUDIO);
      streams.put(
          MediaType.AUDIO,
          new WriterStream(encoder, Times.UNKNOWN, audio, profile, output, count - 1));
    }
    muxer = output;
    AutoCloseable encoders = () -> Closing.all(streams.values());
    handle =
        Handle.ofBlocking("writer", streams, all -> Closing.all(encoders, output), output::abort);
  }

  /** Returns a builder for a writer. The output's name implies the container and the codecs. */
  public static Builder to(Output output) {
    return new Builder(IoAccess.spec(output));
  }

  /**
   * Adds a picture, one frame after the last.
   *
   * @throws IllegalStateException if this writer has no video, or is closed
   * @throws MediaException if encoding or writing fails; see {@link #write(MediaFrame)}
   */
  public void write(BufferedImage image) {
    try (NativeFrame frame = Images.toFrame(image)) {
      write(frame, null);
    }
  }

  /**
   * Adds a picture at a time, which is rounded to a whole frame.
   *
   * @throws IllegalArgumentException if the rounded time is negative or not after the last
   *     picture's
   * @throws IllegalStateException if this writer has no video, or is closed
   * @throws MediaException if encoding or writing fails; see {@link #write(MediaFrame)}
   */
  public void write(BufferedImage image, Duration time) {
    try (NativeFrame frame = Images.toFrame(image)) {
      write(frame, requireNonNull(time));
    }
  }

  /**
   * Appends a picture or samples to their stream. The frame's own time is not used. Each encoder
   * opens on its first frame, and the output once all have, so bad settings can first show here.
   *
   * @throws UnsupportedMediaException if the encoder or the container cannot take the stream
   * @throws MediaIOException if the output cannot be written
   * @throws MediaTimeoutException if a wait exceeds {@link Output#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the encoder or the output is invalid
   * @throws IllegalStateException if this writer has no stream of the frame's type, or is closed
   */
  public void write(MediaFrame frame) {
    write(FrameAccess.unwrap(frame), null);
  }

  /**
   * Adds interleaved samples, from -1 to 1, at the rate and layout given to the builder.
   *
   * @throws IllegalArgumentException if the length is not a multiple of the number of channels
   * @throws IllegalStateException if this writer has no audio, or is closed
   * @throws MediaException if encoding or writing fails; see {@link #write(MediaFrame)}
   */
  public void write(float[] samples) {
    if (samples.length > 0) {
      try (AudioFrame frame = AudioFrame.of(samples, audio().sampleRate(), audio().layout())) {
        write(frame);
      }
    }
  }

  /**
   * Adds interleaved 16-bit samples at the rate and layout given to the builder.
   *
   * @throws IllegalArgumentException if the length is not a multiple of the number of channels
   * @throws IllegalStateException if this writer has no audio, or is closed
   * @throws MediaException if encoding or writing fails; see {@link #write(MediaFrame)}
   */
  public void write(short[] samples) {
    if (samples.length > 0) {
      try (AudioFrame frame = AudioFrame.of(samples, audio().sampleRate(), audio().layout())) {
        write(frame);
      }
    }
  }

  private AudioSpec audio() {
    if (audio == null) {
      throw new IllegalStateException(
          "This writer was opened without audio; ask its builder for audio()");
    }
    return audio;
  }

  private void write(NativeFrame frame, @Nullable Duration time) {
    unfinishedBy = null;
    handle.run(
        streams -> {
          WriterStream stream = streams.get(frame.type());
          if (stream == null) {
            throw new IllegalStateException(
                "This writer was opened without %s; ask its builder for %s()"
                    .formatted(frame.type(), frame.type()));
          }
          stream.write(frame, time);
          muxer.flush();
        });
    unfinishedBy = Thread.currentThread();
  }

  /**
   * Completes the output. A file appears under its name only now.
   *
   * @throws IllegalStateException if nothing was written, or this writer is finished or closed
   * @throws MediaException if encoding or writing fails; see {@link #write(MediaFrame)}
   */
  public void finish() {
    unfinishedBy = null;
    handle.run(
        streams -> {
          boolean empty = streams.values().stream().allMatch(WriterStream::isEmpty);
          Settings.requireState(!empty, "Nothing was written to %s", name);
          streams.values().forEach(WriterStream::finish);
          IntStream.range(0, streams.size()).forEach(muxer::end);
          muxer.flush();
          muxer.sink().commit();
        });
  }

  /**
   * Frees the writer. A file that was not finished is removed, so an exception leaves nothing half
   * written.
   *
   * @throws IllegalStateException if the thread that wrote forgot {@link #finish()}
   */
  @Override
  public void close() {
    boolean forgotten = Thread.currentThread().equals(unfinishedBy) && !handle.isClosed();
    handle.close();
    Settings.requireState(
        !forgotten, "The writer was closed before finish(), so %s was not completed", name);
  }

  @Override
  public String toString() {
    return "MediaWriter[" + name + "]";
  }

  /** The streams of a writer. For one thread at a time. */
  public static final class Builder {
    private OutputSpec output;
    private final Map<String, String> tags = new LinkedHashMap<>();
    private final Map<MediaType, Long> bitRates = new EnumMap<>(MediaType.class);
    private @Nullable Rational frameRate;
    private @Nullable AudioSpec audio;
    private EncoderSettings videoSettings = EncoderSettings.DEFAULT;
    private EncoderSettings audioSettings = EncoderSettings.DEFAULT;

    private Builder(OutputSpec output) {
      this.output = output;
    }

    /**
     * Adds video of a whole number of frames per second.
     *
     * @throws IllegalArgumentException unless the rate is positive
     */
    public Builder video(int framesPerSecond) {
      return video(Rational.of(framesPerSecond));
    }

    /**
     * Adds video of a frame rate such as 30000/1001.
     *
     * @throws IllegalArgumentException unless the rate is positive
     */
    public Builder video(Rational frameRate) {
      this.frameRate = Times.requirePositive(frameRate, "A frame rate");
      return this;
    }

    /**
     * Adds audio, and sets the rate and layout of the sample arrays that will be written.
     *
     * @throws IllegalArgumentException unless the rate is from 1 to 16,777,216
     */
    public Builder audio(int sampleRate, ChannelLayout layout) {
      audio = new AudioSpec(sampleRate, layout, SampleFormat.FLOAT);
      return this;
    }

    /**
     * Names the video encoder or codec, with options by FFmpeg's names. Replaces an earlier one and
     * its options.
     */
    public Builder videoCodec(String name, Map<String, String> options) {
      videoSettings =
          videoSettings.withCodec(requireNonNull(name)).withOptions(Immutable.copy(options));
      return this;
    }

    /** Names the video encoder or codec, in place of an earlier one and its options. */
    public Builder videoCodec(String name) {
      return videoCodec(name, Map.of());
    }

    /**
     * Names the audio encoder or codec, with options by FFmpeg's names. Replaces an earlier one and
     * its options.
     */
    public Builder audioCodec(String name, Map<String, String> options) {
      audioSettings =
          audioSettings.withCodec(requireNonNull(name)).withOptions(Immutable.copy(options));
      return this;
    }

    /** Names the audio encoder or codec, in place of an earlier one and its options. */
    public Builder audioCodec(String name) {
      return audioCodec(name, Map.of());
    }

    /**
     * Sets the video's target bit rate, in bits per second. It overrides {@link #quality}, whatever
     * the order of the calls.
     *
     * @throws IllegalArgumentException unless the rate is positive
     */
    public Builder videoBitRate(long bitsPerSecond) {
      return bitRate(MediaType.VIDEO, bitsPerSecond);
    }

    /**
     * Sets the audio's target bit rate, in bits per second. It overrides {@link #quality}, whatever
     * the order of the calls.
     *
     * @throws IllegalArgumentException unless the rate is positive
     */
    public Builder audioBitRate(long bitsPerSecond) {
      return bitRate(MediaType.AUDIO, bitsPerSecond);
    }

    private Builder bitRate(MediaType type, long bitsPerSecond) {
      Settings.require(bitsPerSecond > 0, "A bit rate must be positive, not %s", bitsPerSecond);
      bitRates.put(type, bitsPerSecond);
      return this;
    }

    private boolean isTuned(MediaType type) {
      return encoder(type).codec() != null || bitRates.containsKey(type);
    }

    private EncoderSettings encoder(MediaType type) {
      EncoderSettings settings = type == MediaType.VIDEO ? videoSettings : audioSettings;
      Long bitRate = bitRates.get(type);
      return bitRate == null
          ? settings
          : settings.withOptions(Immutable.with(settings.options(), "b", bitRate.toString()));
    }

    /** Allows an existing file to be replaced, once the new one is complete. */
    public Builder overwrite() {
      output = output.withOverwrite(true);
      return this;
    }

    /**
     * Sets the quality of lossy codecs. The default is 70, or 80 for JPEG and WebP. It is ignored
     * for a stream that has a {@link #videoBitRate} or {@link #audioBitRate}.
     *
     * @throws IllegalArgumentException unless the quality is from 0 to 100
     */
    public Builder quality(int quality) {
      videoSettings = videoSettings.withQuality(Quality.require(quality));
      audioSettings = audioSettings.withQuality(quality);
      return this;
    }

    /** Sets a tag of the whole file, such as {@code title}. */
    public Builder tag(String key, String value) {
      tags.put(requireNonNull(key), requireNonNull(value));
      return this;
    }

    /**
     * Opens the writer, which the caller finishes and closes.
     *
     * @throws MediaIOException if the file's folder is missing, or the file exists without {@link
     *     #overwrite()}
     * @throws UnsupportedMediaException if this build lacks the format or an encoder, or the format
     *     holds no such stream
     * @throws IllegalArgumentException if the output implies no format, or a codec is for the other
     *     type of stream
     * @throws IllegalStateException if no stream was added, or a codec or bit rate was set for one
     *     that was not
     */
    public MediaWriter open() {
      return new MediaWriter(this);
    }

    @Override
    public String toString() {
      return "MediaWriter.Builder[" + output.name() + "]";
    }
  }
}
