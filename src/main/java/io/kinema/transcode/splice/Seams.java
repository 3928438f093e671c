package io.kinema.transcode.splice;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.bitstream.NalUnits;
import io.kinema.transcode.bitstream.Obus;
import io.kinema.transcode.engine.UnsplittableException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes copied and newly encoded packets into one valid stream: one header for both, and decoding
 * times that keep rising.
 */
final class Seams {
  private final Parameters source;
  private final @Nullable NalUnits copiedUnits;
  private @Nullable NalUnits encodedUnits;
  private final int depth;

  /**
   * The times of the last frames in the order shown. A packet is decoded when the frame {@code
   * depth} before its own place is shown.
   */
  private final Deque<Long> recent = new ArrayDeque<>();

  Seams(Parameters source, List<Splice.Part> parts) {
    this.source = source;
    copiedUnits = CodecTrait.NAL_UNITS.appliesTo(source) ? new NalUnits(source) : null;
    depth = Splice.copies(parts).stream().mapToInt(Splice.Copied::reorderDepth).max().orElse(0);
  }

  /** {@code encoded} is null if all parts are copied. */
  Parameters header(@Nullable Parameters encoded) {
    if (encoded != null
        && (encoded.width() != source.width() || encoded.height() != source.height())) {
      throw new UnsplittableException("its size changes midway");
    }
    if (copiedUnits == null) {
      return source;
    }
    List<byte[]> units = new ArrayList<>(copiedUnits.headerUnits());
    if (encoded != null) {
      encodedUnits = new NalUnits(encoded);
      units.addAll(encodedUnits.renumber(encodedUnits.headerUnits()));
    }
    return source.withExtradata(NalUnits.join(units)).withReorderDepth(depth).withTag(0);
  }

  /** Consumes the packet at a position of a part, and returns it as it is written. */
  NativePacket mend(NativePacket packet, Splice.Part part, int position) {
    try (packet) {
      if (position == 0 && CodecTrait.OBUS.appliesTo(source) && !Obus.belongsTo(packet, source)) {
        throw new UnsplittableException("its sequence header changes midway");
      }
      packet.rebase(source.timeBase());
      long shown = packet.pts() + part.shift();
      long length = packet.duration();
      long inOrder = shown;
      if (part instanceof Splice.Copied copied) {
        long[] times = copied.times();
        inOrder = times[position] + part.shift();
        // A stated length may be that between decoding times, which are made anew.
        int place = Arrays.binarySearch(times, packet.pts());
        length =
            place >= 0 && place + 1 < times.length
                ? times[place + 1] - times[place]
                : Times.ticks(part.span().end(), source.timeBase()) - packet.pts();
      }
      for (int missing = depth - recent.size(); missing > 0; missing--) {
        recent.add(inOrder - missing * Math.max(1, length));
      }
      recent.add(inOrder);
      NativePacket mended =
          copiedUnits == null
              ? packet.retain()
              : packet.withData(NalUnits.join(units(packet, part, position, copiedUnits)));
      mended.setTiming(shown, recent.remove(), length, source.timeBase());
      return mended;
    }
  }

  private List<byte[]> units(NativePacket packet, Splice.Part part, int position, NalUnits own) {
    if (part instanceof Splice.Encoded edge) {
      return own.withMessages(
          requireNonNull(encodedUnits).renumber(encodedUnits.split(packet.data())),
          position < edge.messages().size() ? edge.messages().get(position) : List.of());
    }
    List<byte[]> units = own.split(packet.data());
    if (position == 0) {
      own.markBreak(units);
    }
    return units;
  }
}
