package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Loan;
import io.kinema.internal.Loans;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The frames of one video stream, in order or at random. Seeking is exact: it gives the same frame
 * as reading from the start. A still picture or an album's cover is a video of one frame.
 *
 * <p>Frames that a method returns are the caller's to close; those of a loop or a {@code Stream}
 * are borrowed until the next iteration. A reader has one position, which every call moves. It
 * holds the input open and owns native memory: close it. Calls from several threads run one at a
 * time, and {@link #close()} ends one that is blocked. An input that cannot seek works as long as
 * nothing asks to go back.
 *
 * <pre>{@code
 * try (VideoReader video = Media.video("in.mp4");
 *     VideoFrame frame = video.frameAt(Duration.ofSeconds(5))) {
 *   BufferedImage image = frame.toImage();
 * }
 * }</pre>
 */
public final class VideoReader implements Iterable<VideoFrame>, AutoCloseable {

  private final MediaSource input;
  private final StreamInfo stream;
  private final Handle<VideoTrack> handle;
  private final Loans<VideoFrame> loans = new Loans<>();

  private final @Nullable Input reopenable;
  private volatile @Nullable MediaInfo info;

  private VideoReader(VideoTrack track, Input source) {
    boolean cheap =
        IoAccess.spec(source).isRepeatable() && track.input.packets().traits().seekable();
    reopenable = cheap ? source : null;
    input = track.input;
    stream = track.stream;
    handle = Handle.ofBlocking("video reader", track, VideoTrack::close, input::close);
  }

  /**
   * Opens the main video stream, or else the cover art. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media, is too damaged to open, or has no video
   * @throws UnsupportedMediaException if this build lacks its format or protocol, or it refers to
   *     other files without {@link Input#followReferences()}
   * @throws LimitExceededException if it exceeds its {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds its {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static VideoReader open(Input input) {
    InputSpec spec = IoAccess.spec(input);
    // A quick open leaves facts out, and info() can fetch them later only from an input that opens
    // again.
    DemuxRequest.Depth depth =
        spec.isRepeatable() ? DemuxRequest.Depth.TIMES : DemuxRequest.Depth.STREAMS;
    return new VideoReader(
        VideoTrack.of(MediaSource.whole(spec, depth, ShownSize.NONE), null, ShownSize.NONE), input);
  }

  /**
   * Opens the first video stream that a specifier such as {@code v:1} matches.
   *
   * @throws InvalidMediaException if the input is not media or no video stream matches
   * @throws IllegalArgumentException if the specifier is malformed
   * @throws MediaException for the other failures of {@link #open(Input)}
   */
  public static VideoReader open(Input input, String stream) {
    requireNonNull(stream);
    return new VideoReader(
        VideoTrack.of(MediaSource.asStored(IoAccess.spec(input)), stream, ShownSize.NONE), input);
  }

  /**
   * Returns what the input holds: all its streams, tags and chapters. For an input that can seek,
   * the first call probes it, as {@code Media.probe} does, and does not move this reader.
   *
   * @throws MediaException if probing fails; see {@link Demuxer#probe}
   */
  public MediaInfo info() {
    MediaInfo known = info;
    if (known == null) {
      known = reopenable == null ? input.info() : Demuxer.probe(reopenable);
      info = known;
    }
    return known;
  }

  /**
   * Returns the next frame: the first, or the one after the frame that was last returned. Empty at
   * the end.
   *
   * @throws UnsupportedMediaException if this build has no decoder for the video
   * @throws InvalidMediaException if the video is damaged and the input is {@link Input#strict()}
   * @throws MediaIOException if the input cannot be read
   * @throws LimitExceededException if reading exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted, or another thread closes this reader
   *     during the call
   * @throws IllegalStateException if this reader is closed
   */
  public Optional<VideoFrame> read() {
    return handle.call(VideoTrack::next).map(FrameAccess::video);
  }

  /**
   * Makes the frame on screen at a time the one that {@link #read()} or a loop begins with.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws InvalidMediaException if no frame can be decoded
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public void seek(Duration time) {
    handle.run(track -> track.seek(time));
  }

  /**
   * Returns the frame on screen at a time. A time before the first frame gives the first frame, and
   * one past the end gives the last. Of several frames with one timestamp, it returns the first. If
   * timestamps are out of order, only frame numbers are reliable.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws InvalidMediaException if no frame can be decoded
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public VideoFrame frameAt(Duration time) {
    return FrameAccess.video(handle.call(track -> track.frameAt(time)));
  }

  /**
   * Returns the frame on screen at a fraction, from 0 to 1, of {@link #duration()}.
   *
   * @throws IllegalArgumentException unless the fraction is from 0 to 1
   * @throws MediaException if {@link #duration()} or {@link #frameAt} fails
   * @throws IllegalStateException if this reader is closed
   */
  public VideoFrame frameAtFraction(double fraction) {
    return frameAt(Times.fraction(duration(), fraction));
  }

  /**
   * Returns the key frame at or before a time, for which only one frame is decoded.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws InvalidMediaException if no frame can be decoded
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public VideoFrame keyFrameAt(Duration time) {
    return FrameAccess.video(handle.call(track -> track.keyFrameAt(time)));
  }

  /**
   * Returns a frame by its number, counted from 0.
   *
   * @throws IndexOutOfBoundsException if the index is negative or past the last frame
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public VideoFrame frame(int index) {
    String name = input.name();
    return findFrame(index)
        .orElseThrow(() -> new IndexOutOfBoundsException(name + " has no frame " + index));
  }

  private Optional<VideoFrame> findFrame(int index) {
    return handle.call(track -> track.frame(index)).map(FrameAccess::video);
  }

  /**
   * Returns the frames on screen at several times, in the order asked. They are decoded in one
   * pass.
   *
   * @throws IllegalArgumentException if a time is negative
   * @throws MediaException if reading fails; see {@link #frameAt}
   */
  public List<VideoFrame> framesAt(List<Duration> times) {
    return inOnePass(List.copyOf(times), this::frameAt);
  }

  /**
   * Returns frames by their numbers, in the order asked. They are decoded in one pass.
   *
   * @throws IndexOutOfBoundsException if an index is negative or past the last frame
   * @throws MediaException if reading fails; see {@link #frame}
   */
  public List<VideoFrame> frames(int... indexes) {
    return inOnePass(Arrays.stream(indexes).boxed().toList(), this::frame);
  }

  private static <K extends Comparable<K>> List<VideoFrame> inOnePass(
      List<K> keys, Function<K, VideoFrame> reader) {
    Map<K, VideoFrame> found = new HashMap<>();
    try {
      new TreeSet<>(keys).forEach(key -> found.put(key, reader.apply(key)));
      return List.copyOf(
          Closing.<VideoFrame>collect(
              frames -> keys.forEach(key -> frames.add(requireNonNull(found.get(key)).retain()))));
    } finally {
      Closing.all(found.values());
    }
  }

  /**
   * Iterates over all frames from the first. Directly after a {@link #seek}, it starts at that
   * frame instead. Each step can fail as {@link #read()} does.
   *
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws IllegalStateException if this reader is closed
   */
  @Override
  public Iterator<VideoFrame> iterator() {
    return loop();
  }

  /**
   * Streams the frames of {@link #iterator()}.
   *
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   * @throws IllegalStateException if this reader is closed
   */
  public Stream<VideoFrame> stream() {
    return loop().stream();
  }

  /**
   * Iterates over the frames of {@link #iterator()} as {@link VideoFrame#toImage()} gives them, but
   * faster, since converting overlaps decoding. The images are the caller's to keep. Iterating can
   * fail as {@link #iterator()} does.
   */
  public Iterable<BufferedImage> images() {
    return images(false);
  }

  /**
   * Like {@link #images()}, but reuses the images: each is borrowed until the next iteration, and
   * is then overwritten.
   */
  public Iterable<BufferedImage> reusedImages() {
    return images(true);
  }

  private Iterable<BufferedImage> images(boolean reused) {
    return () -> {
      handle.run(VideoTrack::beginLoop);
      return new ImageLoop(this::read, reused);
    };
  }

  /**
   * Returns a reader of every frame's pixels at one size. It starts where {@link #iterator()}
   * would.
   *
   * @throws LimitExceededException if the size is past the input's limit on pixels
   * @throws UnsupportedMediaException if this needs to go back in an input that cannot seek
   */
  public PixelReader pixels(Size size) {
    return pixelsAt(size, null);
  }

  /**
   * Like {@link #pixels(Size)}, but gives the picture on screen at a constant number of times a
   * second: frames are skipped or repeated.
   *
   * @throws IllegalArgumentException unless the rate is positive
   */
  public PixelReader pixels(Size size, Rational rate) {
    return pixelsAt(size, Times.requirePositive(rate, "A frame rate"));
  }

  private PixelReader pixelsAt(Size size, @Nullable Rational rate) {
    Pictures.checkLimit(size, Infos.decoding(stream).limits());
    handle.run(VideoTrack::beginLoop);
    return new PixelReader(handle, size, rate);
  }

  private Loan<VideoFrame> loop() {
    handle.run(VideoTrack::beginLoop);
    return loans.lend(this::read);
  }

  /**
   * Streams the frames that are on screen from one time up to, but not including, another.
   *
   * @throws IllegalArgumentException if the start is negative or the end is before it
   * @throws MediaException if {@link #seek} fails, or {@link #read()} while the stream is consumed
   * @throws IllegalStateException if this reader is closed
   */
  public Stream<VideoFrame> between(Duration start, Duration end) {
    Settings.require(end.compareTo(start) >= 0, "The end %s is before the start %s", end, start);
    seek(start);
    AtomicBoolean first = new AtomicBoolean(true);
    Function<VideoTrack, Optional<NativeFrame>> next =
        track -> track.nextBetween(start, end, first.getAndSet(false));
    return loans.lend(() -> handle.call(next).map(FrameAccess::video)).stream();
  }

  /**
   * Streams the frames from one number up to, but not including, another, or to the end if that
   * comes first.
   *
   * @throws IndexOutOfBoundsException if {@code first} is negative or greater than {@code end}
   * @throws MediaException while the stream is consumed, if reading fails; see {@link #frame}
   */
  public Stream<VideoFrame> range(int first, int end) {
    Objects.checkFromToIndex(first, end, Integer.MAX_VALUE);
    AtomicInteger next = new AtomicInteger(first);
    Supplier<Optional<VideoFrame>> frames =
        () -> {
          int index = next.getAndIncrement();
          if (index >= end) {
            return Optional.empty();
          }
          return index == first ? findFrame(first) : read();
        };
    return loans.lend(frames).stream();
  }

  /**
   * Returns the exact number of frames. The first call reads the whole stream, and decodes it if
   * counting packets is not enough. Damage in a frame that is never decoded goes unnoticed, and can
   * shift later frame numbers.
   *
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public int frameCount() {
    return handle.call(VideoTrack::frameCount);
  }

  /**
   * Returns when each key frame is shown, in order: the times at which a copy can start. It reads
   * the whole stream once, and decodes it only if its packets lack those times, as in some AVI
   * files. It does not move this reader.
   *
   * @throws UnsupportedMediaException if the input cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public List<Duration> keyFrameTimes() {
    return handle.call(VideoTrack::keyFrameTimes);
  }

  /**
   * Returns the number of frames that the header states or implies. It costs nothing and may be
   * wrong.
   */
  public OptionalLong estimatedFrameCount() {
    return input.estimatedFrameCount(stream);
  }

  /**
   * Returns when the video ends. Where the file states no reliable length, the first call reads
   * through it.
   *
   * @throws UnsupportedMediaException if the input states no length and cannot seek
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public Duration duration() {
    return handle.call(VideoTrack::duration);
  }

  /** Returns the damage that was skipped so far. */
  public List<String> damage() {
    return input.damage().reports();
  }

  /** Closes the input. Frames that methods returned stay valid. */
  @Override
  public void close() {
    Closing.all(handle, loans);
  }

  @Override
  public String toString() {
    String name = input.name();
    return "VideoReader[" + name + ", stream " + stream.index() + ": " + stream.codec() + "]";
  }
}
