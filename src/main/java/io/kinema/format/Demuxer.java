package io.kinema.format;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.access.DescribedSource;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Loans;
import io.kinema.internal.Times;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Reads the packets of an input. It holds the input open and owns native memory: close it. Calls
 * from several threads run one at a time, and {@link #close()} ends one that is blocked.
 *
 * <pre>{@code
 * try (Demuxer demuxer = Demuxer.open(Input.of("in.mp4"))) {
 *   for (Packet packet : demuxer) System.out.println(packet.streamIndex() + ": " + packet.size());
 * }
 * }</pre>
 */
public final class Demuxer implements Iterable<Packet>, AutoCloseable {

  private final DescribedSource source;
  private final Loans<Packet> loans = new Loans<>();

  private Demuxer(DescribedSource source) {
    this.source = source;
  }

  /**
   * Opens an input and analyses its streams. The caller closes the demuxer.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or is too damaged to open
   * @throws UnsupportedMediaException if this build lacks its format or protocol, or it refers to
   *     other files without {@link Input#followReferences()}
   * @throws LimitExceededException if it exceeds its {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds its {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static Demuxer open(Input input) {
    return new Demuxer(
        DescribedSource.open(new DemuxRequest(IoAccess.spec(input), DemuxRequest.Depth.STREAMS)));
  }

  /**
   * Opens an input, returns its format, streams, tags and chapters, and closes it. The result
   * includes what is known only after decoding a picture, such as an EXIF orientation.
   *
   * @throws MediaException if the input cannot be opened; see {@link #open}
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static MediaInfo probe(Input input) {
    InputSpec spec = IoAccess.spec(input);
    DemuxRequest request = new DemuxRequest(spec, DemuxRequest.Depth.PROBE);
    return Jobs.runShort("probe", spec.name(), spec::mayWait, () -> describe(request));
  }

  private static MediaInfo describe(DemuxRequest request) {
    try (DescribedSource source = DescribedSource.open(request)) {
      return source.info();
    }
  }

  /**
   * Returns the input's format, streams, tags and chapters, without what {@link #probe} learns by
   * decoding.
   */
  public MediaInfo info() {
    return source.info();
  }

  /**
   * Reads only the streams with these indexes from now on, which can also avoid fetching the
   * others.
   *
   * @throws IndexOutOfBoundsException if the input has no such stream
   * @throws IllegalStateException if this demuxer is closed
   */
  public void select(int... streams) {
    source.select(
        Arrays.stream(streams)
            .mapToObj(stream -> Objects.checkIndex(stream, info().streams().size()))
            .collect(Collectors.toSet()));
  }

  /**
   * Returns the next packet, which the caller closes. Empty only at the end; a failure always
   * throws.
   *
   * @throws InvalidMediaException if the container is damaged and the input is {@link
   *     Input#strict()}
   * @throws MediaIOException if the input cannot be read
   * @throws LimitExceededException if reading exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted, or another thread closes this demuxer
   *     during the call
   * @throws IllegalStateException if this demuxer is closed
   */
  public Optional<Packet> read() {
    return Optional.ofNullable(source.read()).map(FrameAccess::packet);
  }

  /**
   * Iterates over the remaining packets. Each is borrowed until the next iteration, and each step
   * can fail as {@link #read()} does.
   */
  @Override
  public Iterator<Packet> iterator() {
    return loans.lend(this::read);
  }

  /**
   * Goes to a key frame near a time, counted from the start of playback. Most formats land at or
   * before it; the readers in {@code io.kinema.track} find the exact frame or sample.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws UnsupportedMediaException if the input or its format cannot seek there
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this demuxer is closed
   */
  public void seek(Duration time) {
    Times.requireNotNegative(time, "A time");
    long micros = Times.micros(time) + Times.micros(info().startTime());
    if (!(time.isZero() ? source.rewind() : source.seek(-1, micros))) {
      String step = "seek to " + Times.clock(time) + " in " + info().name();
      throw source.traits().seekable()
          ? new UnsupportedMediaException("Cannot " + step)
          : Errors.forwardsOnly(step);
    }
  }

  /** Returns the damage that was skipped so far. */
  public List<String> damage() {
    return source.damage().reports();
  }

  /** Closes the input. Packets that {@link #read()} returned stay valid. */
  @Override
  public void close() {
    Closing.all(source, loans);
  }

  @Override
  public String toString() {
    return "Demuxer[" + info().name() + "]";
  }
}
