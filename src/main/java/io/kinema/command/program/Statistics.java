package io.kinema.command.program;

import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.encode.Quality;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The figures of a running command, in the layouts of ffmpeg's status line, its {@code -progress}
 * and its closing line.
 *
 * @param size of the first output; negative if its muxer opens files of its own
 */
record Statistics(Progress now, List<Result.Written> streams, long size) {
  /** Kinema does not track an encoder's quantiser. ffmpeg prints this when it has none. */
  private static final String QUANTISER = "-1.0";

  private static final int QUALITY_SIDE_DATA = 8;

  boolean isLast() {
    return now.fraction().orElse(0) >= 1;
  }

  private Optional<Result.Written> video() {
    return streams.stream().filter(stream -> stream.type() == MediaType.VIDEO).findFirst();
  }

  private static String format(String layout, Object... values) {
    return String.format(Locale.ROOT, layout, values);
  }

  private double frameRate(Result.Written video) {
    return now.elapsed().toSeconds() < 1 ? 0 : video.packets() / Times.seconds(now.elapsed());
  }

  private String bitRate() {
    return size < 0 || now.position().isZero()
        ? "N/A"
        : format("%6.1fkbits/s", size * 8 / Times.seconds(now.position()) / 1000);
  }

  /** Three digits, as C's {@code %4.3g} has them. */
  private String speed() {
    BigDecimal rounded = new BigDecimal(now.speed(), new MathContext(3));
    return format("%4sx", rounded.stripTrailingZeros().toPlainString());
  }

  private long repeated() {
    return streams.stream().mapToLong(Result.Written::duplicatedFrames).sum();
  }

  private long dropped() {
    return streams.stream().mapToLong(Result.Written::droppedFrames).sum();
  }

  private static String hundredths(Duration time) {
    return Times.clock(time).replaceFirst(".$", "");
  }

  String status() {
    String repeats = repeated() + dropped() == 0 ? "" : " dup=" + repeated() + " drop=" + dropped();
    return video().map(this::videoStatus).orElse("")
        + (size < 0 ? "size=N/A" : format("size=%8.0fKiB", size / 1024.0))
        + format(" time=%s bitrate=%s%s", hundredths(now.position()), bitRate(), repeats)
        + format(" speed=%s elapsed=%s", speed(), hundredths(now.elapsed()).replaceFirst("^0", ""));
  }

  private String videoStatus(Result.Written video) {
    double rate = frameRate(video);
    String shown = format(rate < 9.95 ? "%3.1f" : "%3.0f", rate);
    return format(
        "frame=%5d fps=%s q=%s %s", video.packets(), shown, QUANTISER, isLast() ? "L" : "");
  }

  String progress() {
    long micros = Times.micros(now.position());
    String clock = Times.clock(now.position().truncatedTo(ChronoUnit.MILLIS));
    return video().map(this::videoProgress).orElse("")
        + format("bitrate=%s\ntotal_size=%s\n", bitRate(), size < 0 ? "N/A" : size)
        + format("out_time_us=%d\nout_time_ms=%<d\nout_time=%s%03d\n", micros, clock, micros % 1000)
        + format("dup_frames=%d\ndrop_frames=%d\n", repeated(), dropped())
        + format("speed=%s\nprogress=%s\n", speed(), isLast() ? "end" : "continue");
  }

  private String videoProgress(Result.Written video) {
    return format("frame=%d\nfps=%.2f\n", video.packets(), frameRate(video))
        + format("stream_%d_%d_q=%s\n", video.output(), video.index(), QUANTISER);
  }

  /** Returns the closing line of one output, given the bytes of its file and of its headers. */
  String summary(int output, long outputSize, long headers) {
    long video = bytes(output, MediaType.VIDEO);
    long audio = bytes(output, MediaType.AUDIO);
    long subtitle = bytes(output, MediaType.SUBTITLE);
    long all = bytes(output, MediaType.values());
    String overhead =
        all > 0 && outputSize >= all ? format("%f%%", 100.0 * (outputSize - all) / all) : "unknown";
    return format("video:%s audio:%s subtitle:%s ", kib(video), kib(audio), kib(subtitle))
        + format("other streams:%s ", kib(all - video - audio - subtitle))
        + format("global headers:%s muxing overhead: %s", kib(headers), overhead);
  }

  private long bytes(int output, MediaType... types) {
    return streams.stream()
        .filter(stream -> stream.output() == output && List.of(types).contains(stream.type()))
        .mapToLong(Result.Written::bytes)
        .sum();
  }

  private static String kib(long bytes) {
    return format("%1.0fKiB", bytes / 1024.0);
  }

  /** Returns a line of the {@code -vstats} file. */
  static String ofPacket(
      int stream, long frame, long totalBytes, long endMicros, NativePacket packet) {
    byte[] quality = packet.sideData().getOrDefault(QUALITY_SIDE_DATA, new byte[0]);
    boolean known = quality.length > 4;
    int lambda = known ? ByteBuffer.wrap(quality).order(ByteOrder.LITTLE_ENDIAN).getInt() : 0;
    char guessedType = packet.isKey() ? 'I' : '?';
    double seconds = Math.max(0.01, endMicros / 1e6);
    double length = Math.max(1, packet.duration()) * packet.timeBase().toDouble();
    return format(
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
