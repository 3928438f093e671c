package io.kinema.command.program;

import io.kinema.internal.media.NativePacket;
import io.kinema.track.encode.Quality;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;

/** The lines of ffmpeg's {@code -vstats} file. */
final class VideoStatistics {
  private static final int QUALITY_SIDE_DATA = 8;

  private VideoStatistics() {}

  static String line(int stream, long frame, long totalBytes, long endMicros, NativePacket packet) {
    byte[] quality = packet.sideData().getOrDefault(QUALITY_SIDE_DATA, new byte[0]);
    boolean known = quality.length > 4;
    int lambda = known ? ByteBuffer.wrap(quality).order(ByteOrder.LITTLE_ENDIAN).getInt() : 0;
    char guessedType = packet.isKey() ? 'I' : '?';
    double seconds = Math.max(0.01, endMicros / 1e6);
    double length = Math.max(1, packet.duration()) * packet.timeBase().toDouble();
    return String.format(
        Locale.ROOT,
        "out= 0 st= %2d frame= %5d q= %2.1f f_size= %6d s_size= %8.0fKiB time= %.3f br= %7.1fkbits/s avg_br= %7.1fkbits/s type= %c",
        stream,
        frame,
        lambda / (double) Quality.LAMBDA_PER_QUANTISER,
        packet.size(),
        totalBytes / 1024.0,
        seconds,
        packet.size() * 8 / length / 1000,
        totalBytes * 8 / seconds / 1000,
        known ? "?IPBSipb".charAt(quality[4] & 7) : guessedType);
  }
}
