package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Loans;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.track.audio.AudioTrack;
import io.kinema.track.source.MediaSource;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The samples of one audio stream, at one rate, layout and format throughout, without the encoder's
 * delay and padding where the file states them. A gap is read as silence, so every sample keeps its
 * time. A downmix is scaled so that it cannot clip.
 *
 * <p>Frames that a method returns are the caller's to close; those of a loop are borrowed until the
 * next iteration. It holds the input open and owns native memory: close it. Calls from several
 * threads run one at a time, and {@link #close()} ends one that is blocked.
 *
 * <pre>{@code
 * AudioSpec speech = new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT);
 * try (AudioReader audio = Media.audio("talk.mp3", speech)) {
 *   float[] samples = audio.readAll();
 * }
 * }</pre>
 */
public final class AudioReader implements Iterable<AudioFrame>, AutoCloseable {

  private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 16;

  private final MediaSource input;
  private final StreamInfo stream;

  private final AudioSpec spec;
  private final Handle<AudioTrack> handle;
  private final Loans<AudioFrame> loans = new Loans<>();

  private AudioReader(Input source, @Nullable String specifier, @Nullable AudioSpec wanted) {
    AudioTrack track = AudioTrack.open(IoAccess.spec(source), specifier, wanted, false);
    input = track.input;
    stream = track.stream;
    spec = track.spec;
    handle = track.guarded();
  }

  /**
   * Opens the main audio stream, as interleaved floats at its own rate and layout. The caller
   * closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media, is too damaged to open, or has no audio
   * @throws UnsupportedMediaException if this build lacks its format, protocol or decoder, or it
   *     refers to other files without {@link Input#followReferences()}
   * @throws LimitExceededException if it exceeds its {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds its {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static AudioReader open(Input input) {
    return new AudioReader(input, null, null);
  }

  /**
   * Opens the first audio stream that a specifier such as {@code a:m:language:fra} matches, as
   * interleaved floats at its own rate and layout.
   *
   * @throws InvalidMediaException if the input is not media or no audio stream matches
   * @throws IllegalArgumentException if the specifier is malformed
   * @throws MediaException for the other failures of {@link #open(Input)}
   */
  public static AudioReader open(Input input, String stream) {
    return new AudioReader(input, requireNonNull(stream), null);
  }

  /**
   * Opens the main audio stream, converted to {@code spec}.
   *
   * @throws InvalidMediaException if the input is not media or has no audio
   * @throws MediaException for the other failures of {@link #open(Input)}
   */
  public static AudioReader open(Input input, AudioSpec spec) {
    return new AudioReader(input, null, requireNonNull(spec));
  }

  /**
   * Opens the first audio stream that a specifier such as {@code a:m:language:fra} matches,
   * converted to {@code spec}.
   *
   * @throws InvalidMediaException if the input is not media or no audio stream matches
   * @throws IllegalArgumentException if the specifier is malformed
   * @throws MediaException for the other failures of {@link #open(Input)}
   */
  public static AudioReader open(Input input, String stream, AudioSpec spec) {
    return new AudioReader(input, requireNonNull(stream), requireNonNull(spec));
  }

  /**
   * Returns what the input holds: all its streams as they are stored, tags and chapters. This reads
   * nothing.
   */
  public MediaInfo info() {
    return input.info();
  }

  /** Returns the rate, layout and format of the samples. */
  public AudioSpec spec() {
    return spec;
  }

  /** Returns when the audio ends, as the input states it. */
  public Optional<Duration> duration() {
    return input.end(stream);
  }

  /**
   * Returns the next samples, as many as the codec delivers at once. Empty at the end.
   *
   * @throws InvalidMediaException if the audio is damaged and the input is {@link Input#strict()}
   * @throws MediaIOException if the input cannot be read
   * @throws LimitExceededException if reading exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted, or another thread closes this reader
   *     during the call
   * @throws IllegalStateException if this reader is closed
   */
  public Optional<AudioFrame> read() {
    return wrap(handle.<@Nullable NativeFrame>call(track -> track.next(Integer.MAX_VALUE)));
  }

  /**
   * Returns exactly {@code samples} per channel; the last frame may have fewer. Empty at the end.
   *
   * @throws IllegalArgumentException unless the number is positive
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public Optional<AudioFrame> read(int samples) {
    requireSome(samples);
    return wrap(handle.<@Nullable NativeFrame>call(track -> track.chunk(samples)));
  }

  /** Iterates over the remaining frames. Each step can fail as {@link #read()} does. */
  @Override
  public Iterator<AudioFrame> iterator() {
    return loans.lend(this::read);
  }

  /**
   * Iterates over the rest in frames of {@code samples} per channel; the last may be shorter. Each
   * step can fail as {@link #read()} does.
   *
   * @throws IllegalArgumentException unless the number is positive
   */
  public Iterable<AudioFrame> chunks(int samples) {
    requireSome(samples);
    return () -> loans.lend(() -> read(samples));
  }

  /**
   * Returns all remaining samples, interleaved, from -1 to 1.
   *
   * @throws LimitExceededException if the samples are too many for one array on this heap; use
   *     {@link #chunks}
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public float[] readAll() {
    return handle.call(track -> floats(() -> track.next(Integer.MAX_VALUE)));
  }

  /**
   * Returns the samples from one time up to another, or up to the end, interleaved, from -1 to 1.
   * Where the stream starts later or has a gap, they are silence.
   *
   * @throws IllegalArgumentException if the start is negative or the end is before it
   * @throws MediaException if {@link #seek} fails, or as in {@link #readAll()}
   * @throws IllegalStateException if this reader is closed
   */
  public float[] readAll(Duration start, Duration end) {
    Settings.require(end.compareTo(start) >= 0, "The end %s is before the start %s", end, start);
    seek(start);
    long last = Times.ticks(end, sample());
    return handle.call(track -> floats(() -> track.nextBefore(last)));
  }

  private float[] floats(Supplier<@Nullable NativeFrame> frames) {
    List<float[]> pieces = new ArrayList<>();
    long values = 0;
    for (NativeFrame next; (next = frames.get()) != null; ) {
      try (AudioFrame frame = FrameAccess.audio(next)) {
        pieces.add(frame.toFloats());
        values += pieces.get(pieces.size() - 1).length;
      }
      if (values > Math.min(LARGEST_ARRAY, Runtime.getRuntime().maxMemory() / 10)) {
        throw new LimitExceededException(
            "Cannot hold all samples of %s in one array on this heap; read them in chunks()"
                .formatted(info().name()));
      }
    }
    FloatBuffer all = FloatBuffer.allocate((int) values);
    pieces.forEach(all::put);
    return all.array();
  }

  /**
   * Moves to the sample nearest to a time. If the container's timestamps are too coarse to find
   * that sample, this decodes from the start. A codec that synthesises noise, as AAC may, gives
   * different noise after a seek.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public void seek(Duration time) {
    Times.requireNotNegative(time, "A time");
    handle.run(track -> track.seek(time));
  }

  /** Returns the time of the next sample. */
  public Duration position() {
    return Times.duration(handle.call(AudioTrack::position), sample());
  }

  /** Returns the damage that was skipped so far. */
  public List<String> damage() {
    return input.damage().reports();
  }

  private Rational sample() {
    return Rational.of(1, spec.sampleRate());
  }

  private static void requireSome(int samples) {
    Settings.require(samples > 0, "Read at least one sample, not %s", samples);
  }

  private static Optional<AudioFrame> wrap(@Nullable NativeFrame frame) {
    return Optional.ofNullable(frame).map(FrameAccess::audio);
  }

  /** Closes the input. Frames that methods returned stay valid. */
  @Override
  public void close() {
    Closing.all(handle, loans);
  }

  @Override
  public String toString() {
    return "AudioReader[" + input.name() + " as " + spec + "]";
  }
}
