package io.kinema.internal.remote;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Checksums of some of the bytes that were read of a file, to tell it from one in its place. */
final class Fingerprints {
  private static final int MOST_KEPT = 16;

  /** One run of bytes. */
  record Sample(long position, int length, long checksum) {
    static Sample of(long position, ByteBuffer bytes) {
      CRC32 sum = new CRC32();
      sum.update(bytes.duplicate());
      return new Sample(position, bytes.remaining(), sum.getValue());
    }
  }

  /** Every {@link #step}th read, from the first on. */
  private final List<Sample> spread = new ArrayList<>();

  private long step = 1;
  private long reads;
  private @Nullable Sample latest;

  void add(long position, ByteBuffer bytes) {
    latest = Sample.of(position, bytes);
    if (reads++ % step != 0) {
      return;
    }
    spread.add(latest);
    if (spread.size() > MOST_KEPT) {
      for (int index = 1; index < spread.size(); index++) {
        spread.remove(index);
      }
      step *= 2;
    }
  }

  /** Returns the first and the latest, and if {@code thorough} a spread of those between. */
  List<Sample> samples(boolean thorough) {
    return Stream.concat(spread.stream().limit(thorough ? MOST_KEPT : 1), Stream.ofNullable(latest))
        .distinct()
        .sorted(Comparator.comparingLong(Sample::position))
        .toList();
  }
}
