package io.kinema.transcode;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.Disposition;
import io.kinema.core.FrameRateMode;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.filter.FilterGraph;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Immutable;
import io.kinema.internal.Jobs;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.text.PresetFile;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.planner.EncodingSpec;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * What is done with a stream: copy, drop or encode it. A setting that changes the content forces
 * encoding, and throws {@link IllegalArgumentException} after {@link #copy()}. The defaults are
 * chosen for good quality and wide compatibility. Immutable and safe to share: each setting returns
 * a changed copy.
 *
 * <pre>{@code
 * Media.convert("in.mov")
 *     .video(Encoding.of("h264").fit(1280, 720).bitRate(2_000_000))
 *     .audio(Encoding.copy())
 *     .to("out.mkv");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Encoding {
  final EncodingSpec spec;

  Encoding(EncodingSpec spec) {
    this.spec = spec;
  }

  /**
   * Copies a stream that already suits the container, and encodes any other with the container's
   * usual codec.
   */
  public static Encoding auto() {
    return new Encoding(EncodingSpec.AUTO);
  }

  /** Copies the packets as they are. */
  public static Encoding copy() {
    return new Encoding(EncodingSpec.COPY);
  }

  /** Leaves the stream out. */
  public static Encoding drop() {
    return new Encoding(EncodingSpec.DROP);
  }

  /** Encodes with the container's usual codec, even a stream that already suits the container. */
  public static Encoding reencode() {
    return new Encoding(EncodingSpec.ENCODE);
  }

  /**
   * Encodes with a codec ({@code h264}) or an encoder ({@code libvpx-vp9}). The result has no other
   * settings; to keep earlier ones, use {@link #codec}.
   */
  public static Encoding of(String codec) {
    return reencode().codec(codec);
  }

  /** Returns a copy that is encoded, unless this one is copied or dropped. */
  Encoding forced() {
    boolean auto = spec.mode() == EncodingSpec.Mode.AUTO;
    return auto ? new Encoding(spec.withMode(EncodingSpec.Mode.ENCODE)) : this;
  }

  /** Returns a changed copy that must be encoded, for the setting that {@code what} names. */
  private Encoding encoded(String what, EncodingSpec changed) {
    boolean first = spec.needsEncoding().isEmpty() && spec.mode() == EncodingSpec.Mode.AUTO;
    return encodedIfNeeded(what, first ? changed.withNeedsEncoding(what) : changed);
  }

  private Encoding encoded(String what, EncoderSettings changed) {
    return encoded(what, spec.withEncoder(changed));
  }

  /** Lets a stream that already meets the setting be copied. */
  private Encoding encodedIfNeeded(String what, EncodingSpec changed) {
    boolean copied = spec.mode() == EncodingSpec.Mode.COPY;
    Settings.require(!copied, "A copied stream cannot be given %s; that needs encoding", what);
    return new Encoding(changed);
  }

  /**
   * Encodes with a codec ({@code h264}) or an encoder ({@code libvpx-vp9}), in place of an earlier
   * one. Unlike {@link #of}, this keeps the other settings: {@code convert(in).fit(640,
   * 360).video(v -> v.codec("mpeg4"))} keeps the size.
   */
  public Encoding codec(String name) {
    return encoded("a codec", spec.encoder().withCodec(requireNonNull(name)));
  }

  /**
   * Sets the quality of a lossy codec. The default is 70, which is x264's CRF 23, or 80 for JPEG
   * and WebP. It is ignored if a {@link #bitRate} or the option {@code crf}, {@code qp} or {@code
   * global_quality} is set, whatever the order of the calls.
   *
   * @throws IllegalArgumentException unless the quality is from 0 to 100
   */
  public Encoding quality(int quality) {
    return encoded("a quality", spec.encoder().withQuality(Quality.require(quality)));
  }

  /**
   * Sets the target bit rate, in bits per second. It overrides {@link #quality}, whatever the order
   * of the calls.
   *
   * @throws IllegalArgumentException unless the rate is positive
   */
  public Encoding bitRate(long bitsPerSecond) {
    return count("b", bitsPerSecond, 1);
  }

  /**
   * Sets the minimum bit rate, in bits per second.
   *
   * @throws IllegalArgumentException if the rate is negative
   */
  public Encoding minRate(long bitsPerSecond) {
    return count("minrate", bitsPerSecond, 0);
  }

  /**
   * Sets the maximum bit rate, in bits per second, and the size in bits of the buffer over which it
   * is measured.
   *
   * @throws IllegalArgumentException unless both are positive
   */
  public Encoding maxRate(long bitsPerSecond, long bufferBits) {
    return count("maxrate", bitsPerSecond, 1).count("bufsize", bufferBits, 1);
  }

  /**
   * Encodes video in two passes, to distribute a {@link #bitRate} better. The job fails without a
   * bit rate, with OpenH264, or with an input that cannot be read twice.
   */
  public Encoding twoPass() {
    return encoded("two passes", spec.withTwoPass(true));
  }

  /**
   * Sets the maximum number of frames from one key frame to the next.
   *
   * @throws IllegalArgumentException unless the number is positive
   */
  public Encoding gop(int frames) {
    return count("g", frames, 1);
  }

  /**
   * Sets the maximum number of consecutive B-frames. OpenH264 and the VP codecs make none.
   *
   * @throws IllegalArgumentException if the number is negative
   */
  public Encoding bFrames(int frames) {
    return count("bf", frames, 0);
  }

  private Encoding count(String option, long value, long least) {
    Settings.require(
        value >= least, "The value of %s must be at least %s, not %s", option, least, value);
    return option(option, Long.toString(value));
  }

  /**
   * Makes the first frame at or after each time a key frame. Replaces earlier times, and combines
   * with {@link #keyFrameEvery}.
   */
  public Encoding keyFramesAt(List<Duration> times) {
    return encoded(
        "key frames", spec.withKeyFrames(spec.keyFrames().withTimes(List.copyOf(times))));
  }

  /**
   * Makes a key frame at each multiple of an interval, as segments need. Combines with {@link
   * #keyFramesAt}.
   *
   * @throws IllegalArgumentException unless the interval is positive
   */
  public Encoding keyFrameEvery(Duration interval) {
    Times.requirePositive(interval, "An interval");
    return encoded("key frames", spec.withKeyFrames(spec.keyFrames().withInterval(interval)));
  }

  /**
   * Sets an option of the encoder by FFmpeg's name. An unknown one is an {@link
   * IllegalArgumentException} when the job runs.
   */
  public Encoding option(String name, String value) {
    Map<String, String> options = Immutable.with(spec.encoder().options(), name, value);
    return encoded("the option " + name, spec.encoder().withOptions(options));
  }

  /**
   * Applies the options, and the codec if there is one, from an ffmpeg preset file. The file is
   * read by this call.
   *
   * @throws MediaIOException if the file cannot be read
   * @throws InvalidMediaException if it is neither UTF-8 nor UTF-16
   * @throws IllegalArgumentException if a line is not {@code name=value}
   */
  public Encoding preset(Path file) {
    Encoding result = this;
    for (Map.Entry<String, String> line : PresetFile.read(file).entrySet()) {
      result =
          line.getKey().matches("[vas]codec")
              ? result.encoded("a preset", result.spec.encoder().withCodec(line.getValue()))
              : result.option(line.getKey(), line.getValue());
    }
    return result;
  }

  /**
   * Appends filters with one input and one output. The text must be trusted; see {@link
   * FilterGraph#escape}.
   */
  public Encoding filter(String filters) {
    return encoded("filters", spec.withFilters(GraphSpec.chain(spec.filters(), filters)));
  }

  /**
   * Shrinks video to fit inside a box, in pixels. It is never enlarged.
   *
   * @throws IllegalArgumentException unless both sides are positive
   */
  public Encoding fit(int width, int height) {
    return encodedIfNeeded(
        "a size", spec.withEncoder(spec.encoder().withFit(Size.of(width, height))));
  }

  /**
   * Sets the frames per second. The rate is then constant, unless {@link #frameRateMode} says
   * otherwise. Each frame shows the picture of its time, and the length is kept to the nearest
   * frame.
   *
   * @throws IllegalArgumentException unless the rate is positive
   */
  public Encoding frameRate(Rational rate) {
    return encoded("a frame rate", spec.withFrameRate(Times.requirePositive(rate, "A frame rate")));
  }

  /**
   * Sets whether frames are repeated and dropped. By default they keep their times where the
   * container allows it.
   */
  public Encoding frameRateMode(FrameRateMode mode) {
    return encoded("a frame rate mode", spec.withRateMode(requireNonNull(mode)));
  }

  /**
   * Sets the pixel format. HDR video stays HDR in a format of more than 8 bits, and is tone-mapped
   * otherwise.
   */
  public Encoding pixelFormat(PixelFormat format) {
    return encoded("a pixel format", spec.encoder().withPixelFormat(format.name()));
  }

  /**
   * Keeps HDR video, in 10 bits and with its tags, rather than tone-mapping it. The codec is then
   * AV1, or HEVC in the GPL build.
   */
  public Encoding keepHdr() {
    return encodedIfNeeded("HDR", spec.withEncoder(spec.encoder().withKeepHdr(true)));
  }

  /**
   * Sets the samples per second.
   *
   * @throws IllegalArgumentException unless the rate is from 1 to 16,777,216
   */
  public Encoding sampleRate(int hertz) {
    Settings.requireCount(hertz, 1 << 24, "A sample rate");
    return encoded("a sample rate", spec.encoder().withSampleRate(hertz));
  }

  /** Remixes the audio to a channel layout. */
  public Encoding layout(ChannelLayout layout) {
    return encoded("a layout", spec.encoder().withLayout(layout.name()));
  }

  /**
   * Passes each video frame, filtered and at its final size, through a function on one of the job's
   * threads. The frame is borrowed. The function returns either that frame or a new one, which the
   * job closes. The frame's time stays the same.
   */
  public Encoding eachFrame(UnaryOperator<VideoFrame> function) {
    requireNonNull(function);
    UnaryOperator<NativeFrame> before = spec.step();
    return encoded(
        "a frame function",
        spec.withStep(frame -> apply(function, before == null ? frame : before.apply(frame))));
  }

  private static NativeFrame apply(UnaryOperator<VideoFrame> function, NativeFrame frame) {
    try (frame;
        VideoFrame lent = FrameAccess.video(frame.retain());
        NativeFrame returned =
            Jobs.callBack(
                "frame function",
                () -> {
                  try (VideoFrame result = function.apply(lent)) {
                    return FrameAccess.unwrap(result).retain();
                  }
                })) {
      return returned.with(
          copy -> {
            copy.setTiming(frame.pts(), frame.duration(), frame.timeBase());
            copy.resolveColor();
          });
    }
  }

  /**
   * Lets a function draw on each picture, given with its time, on one of the job's threads. The
   * video keeps its colour tags. Images are sRGB, so HDR or a wide gamut that is kept loses what
   * lies beyond that, which the result reports.
   */
  public Encoding eachImage(BiConsumer<BufferedImage, Duration> painter) {
    requireNonNull(painter);
    return eachFrame(
        frame -> {
          BufferedImage image = frame.toImage();
          painter.accept(image, frame.time());
          return VideoFrame.of(image);
        });
  }

  /**
   * Ends the output after this many frames of the stream.
   *
   * @throws IllegalArgumentException unless the count is positive
   */
  public Encoding frames(int count) {
    return new Encoding(
        spec.withMostFrames(Settings.requireCount(count, Integer.MAX_VALUE, "The frames")));
  }

  /**
   * Appends bitstream filters, such as {@code h264_mp4toannexb}. They work on copied streams too.
   */
  public Encoding bitstreamFilter(String filters) {
    return new Encoding(
        spec.withBitstreamFilters(GraphSpec.chain(spec.bitstreamFilters(), filters)));
  }

  /** Sets a tag of the stream, such as {@code language}; an empty value removes it. */
  public Encoding tag(String key, String value) {
    return new Encoding(spec.withTags(Immutable.with(spec.tags(), key, value)));
  }

  /** Sets the stream's dispositions, such as default or forced, in place of the input's. */
  public Encoding dispositions(Set<Disposition> dispositions) {
    return new Encoding(spec.withDispositions(Set.copyOf(dispositions)));
  }

  @Override
  public String toString() {
    EncoderSettings encoder = spec.encoder();
    return "Encoding["
        + (encoder.codec() != null ? encoder.codec() : spec.mode().name().toLowerCase(Locale.ROOT))
        + (encoder.quality() == null ? "" : ", quality " + encoder.quality())
        + (encoder.options().isEmpty() ? "" : ", " + encoder.options())
        + (spec.filters().isEmpty() ? "" : ", " + Secrets.hide(spec.filters()))
        + "]";
  }
}
