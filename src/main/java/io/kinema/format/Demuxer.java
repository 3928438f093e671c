package io.kinema.format;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Access;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Loans;
import io.kinema.internal.Times;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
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
 * from several threads take turns, and {@link #close()} ends one that is blocked.
 */
public final class Demuxer implements Iterable<Packet>, AutoCloseable {
  static {
    Access.grant(Demuxer.class, PacketSource.class, demuxer -> demuxer.source);
    Access.grant(DemuxRequest.class, Demuxer.class, Demuxer::open);
  }

  private final PacketSource source;
  private final MediaInfo info;
  private final Loans<Packet> loans = new Loans<>();

  private Demuxer(PacketSource source, MediaInfo info) {
    this.source = source;
    this.info = info;
  }

  /** Opens an input and analyses its streams. The caller closes the demuxer. */
  public static Demuxer open(Input input) {
    return open(new DemuxRequest(IoAccess.spec(input), DemuxRequest.Depth.STREAMS));
  }

  private static Demuxer open(DemuxRequest request) {
    InputSpec spec = request.input();
    if (spec.kind() == InputSpec.Kind.GENERATED) {
      GeneratedSource generated = new GeneratedSource(spec);
      return Closing.onFailure(generated, () -> new Demuxer(generated, generated.info()));
    }
    ContainerSource container = ContainerSource.open(request);
    return new Demuxer(container, container.info());
  }

  /**
   * Returns what an input holds, with what only a decoded picture tells, such as an EXIF
   * orientation, and closes it again.
   */
  public static MediaInfo probe(Input input) {
    InputSpec spec = IoAccess.spec(input);
    return Jobs.record(
        "probe",
        spec.name(),
        () -> {
          try (Demuxer demuxer = open(new DemuxRequest(spec, DemuxRequest.Depth.PROBE))) {
            return demuxer.info;
          }
        });
  }

  /** Returns what the input holds, short of what {@link #probe} adds. */
  public MediaInfo info() {
    return info;
  }

  /**
   * Reads only the streams with these indexes from now on, which also spares fetching the others.
   */
  public void select(int... streams) {
    source.select(
        Arrays.stream(streams)
            .mapToObj(stream -> Objects.checkIndex(stream, info.streams().size()))
            .collect(Collectors.toSet()));
  }

  /**
   * Returns the next packet, which the caller closes. Empty at the end, and never for a failure.
   */
  public Optional<Packet> read() {
    return Optional.ofNullable(source.read()).map(FrameAccess::packet);
  }

  /** Iterates over the packets still to come. Each is lent until the next turn. */
  @Override
  public Iterator<Packet> iterator() {
    return loans.lend(this::read);
  }

  /**
   * Goes to a key frame near a time, as a player counts it. Most formats land at or before it; the
   * readers in {@code io.kinema.track} find the exact frame or sample.
   */
  public void seek(Duration time) {
    long micros =
        Times.micros(Times.requireNotNegative(time, "A time")) + Times.micros(info.startTime());
    if (!(time.isZero() ? source.rewind() : source.seek(-1, micros))) {
      String step = "seek to " + Times.clock(time) + " in " + info.name();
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
    return "Demuxer[" + info.name() + "]";
  }
}
