package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.BitstreamFilter;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Targets;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.transcode.plan.JobListener;
import io.kinema.transcode.plan.StreamPlan;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stream inside a {@link MuxStage}: its bitstream filters, and timestamps that a muxer accepts.
 */
final class MuxStream implements AutoCloseable {
  private static final List<Integer> AAC_RATES =
      List.of(
          96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350);

  final Lane lane;

  private final DeferredMuxer muxer;
  private final OutputFormat format;
  private final JobListener listener;
  private final Damage warnings;
  private @Nullable BitstreamFilter filter;
  private @Nullable Parameters parameters;
  private long lastDts = Times.NONE;
  private long nextSample = Times.NONE;
  private boolean ended;

  MuxStream(
      Lane lane, DeferredMuxer muxer, OutputFormat format, JobListener listener, Damage warnings) {
    this.lane = lane;

    this.muxer = muxer;
    this.format = format;
    this.listener = listener;
    this.warnings = warnings;
  }

  boolean hasEnded() {
    return ended;
  }

  void markEnded() {
    ended = true;
    muxer.end(lane.index);
  }

  void describe(Parameters given) {
    StreamPlan plan = lane.plan;
    // A muxer that cannot go back to its header needs AAC's configuration before the first packet.
    boolean goesBack =
        format.has(ContainerTrait.REWRITES_HEADER)
            && lane.output.output().kind() == OutputSpec.Kind.FILE
            && !Targets.isSpecial(requireNonNull(lane.output.output().path()))
            && !lane.output.output().live();
    boolean adts =
        format.needsGlobalHeader()
            && !goesBack
            && given.codecName().equals("aac")
            && given.extradata().length == 0
            && !plan.bitstreamFilters().contains("adtstoasc");
    String filters = GraphSpec.chain(plan.bitstreamFilters(), adts ? "aac_adtstoasc" : "");
    if (!filters.isEmpty()) {
      filter = BitstreamFilter.open(filters, CodecAccess.wrap(DecoderSpec.of(given)));
    }
    Parameters described = filter == null ? given : CodecAccess.facts(filter.parameters());
    if (adts) {
      described = described.withExtradata(aacConfiguration(described));
    }
    if (plan.codecTag() != 0) {
      described = described.withTag(plan.codecTag()).withTagChosen(true);
    }

    if (!plan.isEncoded()
        && CodecTraits.of(described.codecName()).has(CodecTrait.FALSE_BLOCK_SIZE)) {
      described = described.withBlockAlign(0);
    }
    parameters = described;
    muxer.describe(lane.index, described, plan.tags(), plan.dispositions(), plan.id());
  }

  /**
   * Returns what ADTS headers say, which is the core of HE-AAC: half the rate, and mono under
   * parametric stereo.
   */
  private static byte[] aacConfiguration(Parameters stream) {
    String profile = stream.profileName();
    int rate =
        AAC_RATES.indexOf(
            profile.startsWith("HE-") ? stream.sampleRate() / 2 : stream.sampleRate());
    // Configuration 7 stands for eight channels.
    int channels = profile.equals("HE-AACv2") ? 1 : Math.min(7, stream.channels());
    int objectType = profile.startsWith("HE-") ? 2 : stream.profile() + 1;
    boolean expressible =
        rate >= 0
            && channels > 0
            && stream.channels() != 7
            && stream.channels() <= 8
            && objectType >= 1
            && objectType <= 4;
    return expressible
        ? ByteBuffer.allocate(2)
            .putShort((short) (objectType << 11 | rate << 7 | channels << 3))
            .array()
        : new byte[0];
  }

  /** Takes the data out of a packet, which the caller still closes. */
  void write(NativePacket packet) {
    if (filter == null) {
      writeFiltered(packet);
    } else {
      writeAll(filter.filter(FrameAccess.packet(packet)));
    }
  }

  /** Writes what the bitstream filters held back. */
  void finish() {
    if (filter != null) {
      writeAll(filter.finish());
    }
  }

  private void writeAll(List<Packet> filtered) {
    Closing.handOver(
        filtered,
        packet -> {
          try (packet) {
            writeFiltered(FrameAccess.unwrap(packet));
          }
        });
  }

  private void writeFiltered(NativePacket packet) {
    int position = muxer.position(lane.index);
    Rational base = muxer.sink().timeBase(position);
    if (lane.plan.type() == MediaType.AUDIO && !lane.plan.isEncoded()) {
      countSamples(packet);
    }
    packet.rebase(base);
    if (!format.isUntimed() && packet.dts() != Times.NONE) {
      keepRising(packet);
    }
    lastDts = packet.dts();
    long count = lane.packets.incrementAndGet();
    long total = lane.bytes.addAndGet(packet.size());
    long end =
        Math.max(
            lane.written,
            packet.shown() == Times.NONE
                ? 0
                : Times.rescale(packet.shown() + packet.duration(), base, Times.MICROS));
    lane.written = end;
    if (lane.plan.type() == MediaType.VIDEO && lane.plan.isEncoded()) {
      listener.videoStatistics(() -> VideoStatistics.line(position, count, total, end, packet));
    }
    muxer.sink().write(position, packet);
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
    long length =
        Math.abs(stated - stream.frameSize()) <= Times.ceil(1, own, sample)
            ? stream.frameSize()
            : stated;
    nextSample = start + length;
    packet.setTiming(start, start, length, sample);
  }

  private void keepRising(NativePacket packet) {
    long dts = packet.dts();
    long pts = packet.pts();
    long least =
        lastDts == Times.NONE ? Long.MIN_VALUE : lastDts + (format.allowsEqualTimestamps() ? 0 : 1);
    if (pts != Times.NONE && dts > pts) {
      dts = pts;
    }
    if (dts < least) {
      if (Times.rescale(least - dts, packet.timeBase(), Times.MICROS) > 100_000) {
        warnings.note("Timestamps of " + lane.plan.label() + " went back and were moved forward");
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
