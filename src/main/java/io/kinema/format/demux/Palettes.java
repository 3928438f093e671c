package io.kinema.format.demux;

import static java.util.Objects.requireNonNullElse;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_PALETTE;

import io.kinema.internal.media.NativePacket;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Gives every key packet its stream's palette. Demuxers send one only when it changes, so a seek or
 * a cut would lose it.
 */
final class Palettes {
  /** Some old films change theirs with every frame. */
  private static final int MOST_KEPT = 4096;

  private final Map<Integer, NavigableMap<Long, byte[]>> byStream = new HashMap<>();

  boolean hasSeen(int stream) {
    return byStream.containsKey(stream);
  }

  void carry(NativePacket packet) {
    NavigableMap<Long, byte[]> byTime =
        byStream.computeIfAbsent(packet.stream(), stream -> new TreeMap<>());
    byte[] own = packet.hasSideData() ? packet.sideData().get(AV_PKT_DATA_PALETTE) : null;
    if (own != null) {
      if (byTime.size() == MOST_KEPT) {
        byTime.pollLastEntry();
      }
      byTime.put(packet.order(), own);
    } else if (!byTime.isEmpty() && packet.isKey()) {
      packet.addSideData(
          AV_PKT_DATA_PALETTE,
          requireNonNullElse(byTime.floorEntry(packet.order()), byTime.firstEntry()).getValue());
    }
  }
}
