package io.kinema.format.demux;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import java.util.List;

/**
 * Times the frames of a raw AAC file by their own headers. FFmpeg times them all by the first one's
 * sample rate.
 */
final class AdtsClock {
  private static final List<Integer> RATES =
      List.of(
          96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350);
  private static final int HEADER_BYTES = 7;
  private static final int SAMPLES_PER_BLOCK = 1024;

  private long drift;

  void correct(NativePacket packet) {
    byte[] header = packet.head(HEADER_BYTES);
    boolean framed = header.length == HEADER_BYTES && header[0] == (byte) 0xff;
    int rate = framed ? header[2] >> 2 & 15 : RATES.size();
    packet.shift(drift);
    if (rate < RATES.size() && packet.duration() > 0) {
      long samples = SAMPLES_PER_BLOCK * ((header[6] & 3) + 1L);
      long length = Times.rescale(samples, Rational.of(1, RATES.get(rate)), packet.timeBase());
      drift += length - packet.duration();
      packet.setTiming(packet.pts(), packet.dts(), length, packet.timeBase());
    }
  }
}
