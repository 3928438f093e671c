package io.kinema.core;

import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The colour tags of a picture, by FFmpeg's names. A tag that the file leaves open is empty.
 *
 * @param matrix the YUV matrix, such as {@code bt709} or {@code bt2020nc}
 * @param range {@code tv} (limited) or {@code pc} (full)
 * @param primaries the gamut, such as {@code bt709} or {@code bt2020}
 * @param transfer the curve, such as {@code bt709}, {@code smpte2084} (PQ) or {@code arib-std-b67}
 *     (HLG)
 */
public record ColorInfo(
    Optional<String> matrix,
    Optional<String> range,
    Optional<String> primaries,
    Optional<String> transfer) {
  /** Tells whether the curve is PQ or HLG. */
  public boolean isHdr() {
    String curve = transfer.orElse("");
    return curve.equals("smpte2084") || curve.equals("arib-std-b67");
  }

  @Override
  public String toString() {
    return Stream.of(range, matrix, primaries, transfer)
        .map(tag -> tag.orElse("?"))
        .collect(Collectors.joining("/"));
  }
}
