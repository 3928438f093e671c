package io.kinema.transcode.engine;

import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.bitstream.NalUnits;
import io.kinema.transcode.plan.StreamAction;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the label of H.264 or HEVC in MP4 true. {@code avc1} and {@code hvc1} promise that the
 * header has all parameter sets, and under {@code hvc1} the muxer takes them out of packets with
 * start codes. If others come, the job starts over with {@code avc3} or {@code hev1}; where it
 * cannot, they stay in the packets.
 */
final class SampleEntry {
  /** Names a stream of an output from one attempt at a job to the next. */
  record Key(int output, int index, boolean encoded) {}

  private final Lane lane;
  private final boolean couldStartOver;
  private final Key key;
  private final Set<String> stated = new HashSet<>();
  private @Nullable NalUnits units;
  private boolean startsOver;
  private boolean reframes;
  private boolean changed;
  private volatile @Nullable String loss;

  SampleEntry(Lane lane) {
    this.lane = lane;
    couldStartOver = lane.attempt().couldStartOver();
    key = new Key(lane.outputIndex(), lane.index(), lane.plan().isEncoded());
  }

  /** Returns the stream as the muxer is told of it. */
  Parameters describe(Parameters stream) {
    OutputProfile profile = lane.output().profile();
    if (!profile.has(ContainerTrait.SAMPLE_ENTRIES) || !CodecTrait.NAL_UNITS.appliesTo(stream)) {
      return stream;
    }
    boolean hevc = stream.codecName().equals("hevc");
    String open = hevc ? "hev1" : "avc3";
    int closed = Parameters.tagOf(hevc ? "hvc1" : "avc1");
    int written = profile.container().tagFor(stream);
    int before =
        lane.plan().action() instanceof StreamAction.Copy copy ? copy.parameters().tag() : 0;
    NalUnits own = new NalUnits(stream);
    boolean asItWas = before == closed && !own.hasStartCodes();
    if (asItWas || (written != closed && written != 0)) {
      return stream;
    }
    Parameters inBand =
        stream.withTag(Parameters.tagOf(open)).withFlag(StreamFlag.TAG_CHOSEN, false);
    if (lane.attempt().known().relabelled().contains(key)) {
      String label = "is labelled " + open + ", which some players refuse; encode it";
      loss = before == inBand.tag() ? null : "changes its parameter sets midway, so it " + label;
      return inBand;
    }
    units = own;
    own.headerUnits().forEach(unit -> stated.add(content(unit)));
    startsOver = couldStartOver && profile.container().tagFor(inBand) == inBand.tag();
    reframes =
        hevc && !startsOver && own.hasStartCodes() && !stated.isEmpty() && stream.format() >= 0;
    return reframes ? stream.withExtradata(own.hevcRecord(stream.format())) : stream;
  }

  /** Shows {@code writer} a packet, which stays the caller's, as it must be stored. */
  void write(NativePacket packet, Consumer<NativePacket> writer) {
    NalUnits own = units;
    if (own != null && !changed) {
      Stream<byte[]> sets = own.beforePicture(packet).stream().filter(own::isParameterSet);
      watch(sets.map(SampleEntry::content).toList());
    }
    if (own == null || !reframes) {
      writer.accept(packet);
      return;
    }
    List<byte[]> kept = own.split(packet.data());
    kept.removeIf(unit -> !changed && own.isParameterSet(unit));
    try (NativePacket reframed = packet.withData(NalUnits.joinByLength(kept))) {
      writer.accept(reframed);
    }
  }

  private void watch(List<String> sets) {
    if (stated.isEmpty()) {
      // The muxer makes a missing header of the first packet.
      stated.addAll(sets);
    }
    changed = !stated.containsAll(sets);
    if (changed && startsOver) {
      throw Restart.toRelabel(
          key, "Cannot write " + lane.plan().label() + ": its parameter sets change midway");
    }
    if (changed) {
      loss =
          "changes its parameter sets midway, and players that read only the header's will show it damaged; encode it";
    }
  }

  /** Zeros after a unit are padding. */
  private static String content(byte[] unit) {
    int end = unit.length;
    while (end > 0 && unit[end - 1] == 0) {
      end--;
    }
    return new String(unit, 0, end, StandardCharsets.ISO_8859_1);
  }

  /** Returns what a user should know, or null. */
  @Nullable String loss() {
    return loss;
  }
}
