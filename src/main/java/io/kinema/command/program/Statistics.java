package io.kinema.command.program;

import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Times;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * The figures of a running command, in the layouts of ffmpeg's status line, its {@code -progress}
 * and its closing line.
 *
 * @param size of the first output; negative if its muxer opens files of its own
 */
record Statistics(Progress now, List<Result.Written> streams, long size) {
  /** An encoder's quantiser is not followed, and this is ffmpeg's word for none. */
  private static final String QUANTISER = "-1.0";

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
    return format(
        "%4sx",
        new BigDecimal(now.speed(), new MathContext(3)).stripTrailingZeros().toPlainString());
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
    return video()
            .map(
                video ->
                    format(
                        "frame=%5d fps=%3." + (frameRate(video) < 9.95 ? 1 : 0) + "f q=%s %s",
                        video.packets(),
                        frameRate(video),
                        QUANTISER,
                        isLast() ? "L" : ""))
            .orElse("")
        + (size < 0 ? "size=N/A" : format("size=%8.0fKiB", size / 1024.0))
        + " time="
        + hundredths(now.position())
        + " bitrate="
        + bitRate()
        + (repeated() + dropped() == 0 ? "" : " dup=" + repeated() + " drop=" + dropped())
        + " speed="
        + speed()
        + " elapsed="
        + hundredths(now.elapsed()).replaceFirst("^0", "");
  }

  String progress() {
    return video()
            .map(
                video ->
                    format(
                        "frame=%d\nfps=%.2f\nstream_%d_%d_q=%s\n",
                        video.packets(),
                        frameRate(video),
                        video.output(),
                        video.index(),
                        QUANTISER))
            .orElse("")
        + format(
            "bitrate=%s\ntotal_size=%s\nout_time_us=%d\nout_time_ms=%<d\nout_time=%s%03d\ndup_frames=%d\ndrop_frames=%d\nspeed=%s\nprogress=%s\n",
            bitRate(),
            size < 0 ? "N/A" : size,
            Times.micros(now.position()),
            Times.clock(now.position().truncatedTo(ChronoUnit.MILLIS)),
            Times.micros(now.position()) % 1000,
            repeated(),
            dropped(),
            speed(),
            isLast() ? "end" : "continue");
  }

  /**
   * Returns the closing line of one output, which has this size and whose streams have so many
   * bytes of headers.
   */
  String summary(int output, long outputSize, long headers) {
    ToLongFunction<Predicate<MediaType>> bytes =
        kind ->
            streams.stream()
                .filter(stream -> stream.output() == output && kind.test(stream.type()))
                .mapToLong(Result.Written::bytes)
                .sum();
    List<MediaType> named = List.of(MediaType.VIDEO, MediaType.AUDIO, MediaType.SUBTITLE);
    long all = bytes.applyAsLong(any -> true);
    return named.stream()
            .map(type -> format("%s:%1.0fKiB ", type, bytes.applyAsLong(type::equals) / 1024.0))
            .collect(Collectors.joining())
        + format(
            "other streams:%1.0fKiB global headers:%1.0fKiB muxing overhead: %s",
            bytes.applyAsLong(type -> !named.contains(type)) / 1024.0,
            headers / 1024.0,
            all > 0 && outputSize >= all
                ? format("%f%%", 100.0 * (outputSize - all) / all)
                : "unknown");
  }
}
