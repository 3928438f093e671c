package io.kinema.transcode.plan;

import io.kinema.filter.Expression;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Rules that force key frames. Each remembers the frames that it has seen, so it serves one run of
 * one stream.
 */
public final class KeyFrames {
  private KeyFrames() {}

  /** The first frame at or after each time. */
  public static Predicate<NativeFrame> at(List<Duration> times) {
    Deque<Duration> left = new ArrayDeque<>(new TreeSet<>(times));
    return frame -> left.removeIf(time -> Times.ticks(time, frame.timeBase()) <= frame.pts());
  }

  public static Predicate<NativeFrame> every(Duration interval) {
    long length = Math.max(1, Times.micros(interval));
    long[] next = {0};
    return frame -> {
      boolean due = frame.startMicros() >= next[0];
      if (due) {
        next[0] = (frame.startMicros() / length + 1) * length;
      }
      return due;
    };
  }

  /** Wherever an expression in ffmpeg's variables is not zero. */
  public static Predicate<NativeFrame> where(String expression) {
    Map<String, Double> known =
        new HashMap<>(
            Map.of(
                "n",
                0.0,
                "n_forced",
                0.0,
                "prev_forced_n",
                Double.NaN,
                "prev_forced_t",
                Double.NaN,
                "t",
                0.0));
    Expression.evaluate(expression, known);
    long[] first = {Times.NONE};
    return frame -> {
      first[0] = first[0] == Times.NONE ? frame.pts() : first[0];
      known.put("t", (frame.pts() - first[0]) * frame.timeBase().toDouble());
      boolean due = Expression.evaluate(expression, known) != 0;
      if (due) {
        known.put("prev_forced_n", known.get("n"));
        known.put("prev_forced_t", known.get("t"));
        known.merge("n_forced", 1.0, Double::sum);
      }
      known.merge("n", 1.0, Double::sum);
      return due;
    };
  }
}
