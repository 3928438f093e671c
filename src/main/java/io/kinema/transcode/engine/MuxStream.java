package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.format.mux.Header;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.NativeBitstreamFilter;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.container.StreamEnd;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.SideData;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.transcode.audit.WrittenStream;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One stream of a {@link MuxStage}: its bitstream filters, and timestamps that a muxer accepts. */
final class MuxStream implements AutoCloseable {
  final Lane lane;
  final LastDelay lastDelay = new LastDelay();

  /** Keeps the label true, in a typed job. */
  private final @Nullable SampleEntry entry;

  /** Tells what the stream has lost before the muxer, once the stages have ended. */
  private Supplier<Map<Loss.Reason, String>> lostUpstream = Map::of;

  private final DeferredMuxer muxer;
  private final OutputFormat format;
  private @Nullable NativeBitstreamFilter filter;
  private @Nullable Parameters parameters;

  /** AAC whose configuration is only in its packets' ADTS headers, until the first has come. */
  private @Nullable Parameters awaitingAdts;

  private long lastDts = Times.NONE;
  private long nextSample = Times.NONE;
  private boolean ended;
  private final StreamEnd ending = new StreamEnd();

  // The muxer's thread writes these, and the job's thread reads them. Times are microseconds.
  private volatile long packets;
  private volatile long bytes;
  private volatile long start;
  private volatile long end;

  MuxStream(Lane lane, DeferredMuxer muxer, OutputFormat format) {
    this.lane = lane;
    this.muxer = muxer;
    this.format = format;
    entry = lane.attempt().follows(Rule.REPORT_LOSSES) ? new SampleEntry(lane) : null;
  }

  void reportLossesOf(Supplier<Map<Loss.Reason, String>> upstream) {
    lostUpstream = upstream;
  }

  long packets() {
    return packets;
  }

  long bytes() {
    return bytes;
  }

  /** Returns where the written packets end. */
  long end() {
    return end;
  }

  Result.Written summary() {
    return new Result.Written(
        lane.outputIndex(),
        lane.index(),
        lane.plan().type(),
        lane.plan().writtenCodec(),
        packets,
        bytes,
        lane.counts().duplicated().get(),
        lane.counts().dropped().get());
  }

  WrittenStream forAudit(boolean outputFull) {
    Map<Loss.Reason, String> lost = new LinkedHashMap<>(lostUpstream.get());
    String label = entry == null ? null : entry.loss();
    if (label != null) {
      lost.putIfAbsent(Loss.Reason.FORMAT_CHANGE, label);
    }
    return new WrittenStream(lane.plan(), packets, bytes, new Span(start, end), outputFull, lost);
  }

  boolean hasEnded() {
    return ended;
  }

  void markEnded() {
    stopWaiting(new byte[0]);
    ended = true;
    muxer.end(lane.index());
  }

  void describe(Parameters given) {
    StreamPlan plan = lane.plan();
    // A muxer that cannot go back to its header needs AAC's configuration before the first packet.
    OutputSpec target = lane.output().output();
    boolean goesBack =
        format.has(ContainerTrait.REWRITES_HEADER) && target.isOrdinaryFile() && !target.live();
    boolean adts =
        format.needsGlobalHeader()
            && !lane.output().profile().has(ContainerTrait.TRANSPORT_STREAM)
            && !goesBack
            && given.codecName().equals("aac")
            && given.extradata().length == 0
            && !plan.bitstreamFilters().contains("adtstoasc");
    String filters = GraphSpec.chain(plan.bitstreamFilters(), adts ? "aac_adtstoasc" : "");
    filter = filters.isEmpty() ? null : new NativeBitstreamFilter(filters, given);
    Parameters described = filter == null ? given : filter.parameters();
    if (plan.isEncoded(StreamAction.Encode::keepsGeometry)
        && plan.origin() instanceof StreamRef source) {
      // Scaling takes these off the frames, although they stay true.
      Map<Integer, byte[]> sideData = new LinkedHashMap<>(SideData.geometry(source.facts()));
      sideData.putAll(described.sideData());
      described = described.withSideData(sideData);
    }
    if (plan.codecTag() != 0) {
      described = described.withTag(plan.codecTag()).withFlag(StreamFlag.TAG_CHOSEN, true);
    }
    described = entry == null ? described : entry.describe(described);
    if (!plan.isEncoded() && CodecTrait.FALSE_BLOCK_SIZE.appliesTo(described)) {
      described = described.withBlockAlign(0);
    }
    if (adts) {
      awaitingAdts = described;
    } else {
      declare(described);
    }
  }

  private void declare(Parameters described) {
    parameters = described;
    StreamPlan plan = lane.plan();
    muxer.describe(
        lane.index(), new Header.Stream(described, plan.tags(), plan.dispositions(), plan.id()));
  }

  /** Consumes a packet, which waits for the header. */
  void add(NativePacket packet) {
    if (awaitingAdts != null) {
      stopWaiting(aacConfiguration(packet.head(4)));
    }
    muxer.add(lane.index(), packet);
  }

  /** Lets the header be written with this AAC configuration, which may be empty. */
  void stopWaiting(byte[] configuration) {
    if (awaitingAdts != null) {
      declare(awaitingAdts.withExtradata(configuration));
      awaitingAdts = null;
    }
  }

  /**
   * The stream's parameters would not do: under HE-AAC they are the decoder's output, whatever
   * profile they name.
   */
  private static byte[] aacConfiguration(byte[] adts) {
    int header = adts.length < 4 ? 0 : ByteBuffer.wrap(adts).getInt();
    int objectType = (header >> 14 & 3) + 1;
    int rate = header >> 10 & 15;
    int channels = header >> 6 & 7;
    short configuration = (short) (objectType << 11 | rate << 7 | channels << 3);
    boolean usable = header >>> 20 == 0xfff && channels != 0;
    return usable ? ByteBuffer.allocate(2).putShort(configuration).array() : new byte[0];
  }

  /** Takes the data out of a packet, which the caller still closes. */
  void write(NativePacket packet) {
    if (filter == null) {
      try (NativePacket mended =
          format.has(ContainerTrait.ANIMATION) ? lastDelay.mended(packet) : null) {
        writeFiltered(mended != null ? mended : packet);
      }
    } else {
      Closing.handOver(filter.filter(packet), this::writeAndClose);
    }
  }

  /** Writes what the bitstream filters held back. */
  void finish() {
    if (filter != null) {
      Closing.handOver(filter.finish(), this::writeAndClose);
    }
    end = Math.max(end, ending.end());
    if (packets > 0) {
      lastDelay.tell(muxer.sink(), format, lane.output().output());
    }
  }

  private void writeAndClose(NativePacket packet) {
    try (packet) {
      writeFiltered(packet);
    }
  }

  private void writeFiltered(NativePacket packet) {
    int position = muxer.position(lane.index());
    Rational base = muxer.sink().timeBase(position);
    if (lane.plan().type() == MediaType.AUDIO && !lane.plan().isEncoded()) {
      countSamples(packet);
    }
    packet.rebase(base);
    if (!format.isUntimed() && packet.dts() != Times.NONE) {
      keepRising(packet);
    }
    lastDts = packet.dts();
    count(packet);
    if (lane.plan().type() == MediaType.VIDEO && lane.plan().isEncoded()) {
      lane.attempt().job().listener().encoded(position, packets, bytes, end, packet);
    }
    if (entry == null) {
      muxer.sink().write(position, packet);
    } else {
      entry.write(packet, stored -> muxer.sink().write(position, stored));
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only one thread writes.
  private void count(NativePacket packet) {
    packets++;
    bytes += packet.size();
    if (packet.shown() == Times.NONE) {
      return;
    }
    long shown = packet.micros(packet.shown());
    start = packets == 1 ? shown : start;
    end = Math.max(end, packet.micros(packet.shown() + packet.duration()));
    if (lane.plan().isContinuous()) {
      ending.add(shown, packet);
    }
  }

  /**
   * Copied audio from a coarse clock is stamped by its samples, or a finer container would store
   * the jitter.
   */
  private void countSamples(NativePacket packet) {
    Parameters stream = requireNonNull(parameters);
    Rational own = packet.timeBase();
    if (stream.sampleRate() <= 0
        || stream.frameSize() <= 0
        || packet.dts() == Times.NONE
        || own.toDouble() * stream.sampleRate() <= 1) {
      return;
    }
    Rational sample = Rational.of(1, stream.sampleRate());
    boolean follows =
        nextSample != Times.NONE
            && Math.abs(Times.rescale(nextSample, sample, own) - packet.dts()) <= 1;
    long start = follows ? nextSample : Times.rescale(packet.dts(), own, sample);
    long stated = Times.rescale(packet.duration(), own, sample);
    boolean whole = Math.abs(stated - stream.frameSize()) <= Times.ceil(1, own, sample);
    long length = whole ? stream.frameSize() : stated;
    nextSample = start + length;
    packet.setTiming(start, start, length, sample);
  }

  private void keepRising(NativePacket packet) {
    long pts = packet.pts();
    long dts = pts == Times.NONE ? packet.dts() : Math.min(packet.dts(), pts);
    long least =
        lastDts == Times.NONE ? Long.MIN_VALUE : lastDts + (format.allowsEqualTimestamps() ? 0 : 1);
    if (dts < least) {
      if (Times.micros(least - dts, packet.timeBase()) > 100_000) {
        String message =
            "Timestamps of " + lane.plan().label() + " went back and were moved forward";
        lane.attempt().warnings().note(Loss.Reason.TIMING, message);
      }
      dts = least;
    }
    if (dts != packet.dts()) {
      packet.setTiming(
          pts == Times.NONE ? pts : Math.max(pts, dts), dts, packet.duration(), packet.timeBase());
    }
  }

  @Override
  public void close() {
    Closing.all(filter);
  }
}
