package io.kinema.transcode.plan;

import io.kinema.filter.Expression;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which frames must be key frames: any that one of these asks for.
 *
 * @param times the first frame at or after each
 * @param interval the first frame at or after each multiple
 * @param expression wherever this, in ffmpeg's variables, is not zero
 * @param likeSource those that are key frames in the input
 * @param exclusive whether those that the encoder adds by itself go unmarked, so that nothing is
 *     cut there
 */
@RecordBuilder
public record KeyFrames(
    List<Duration> times,
    @Nullable Duration interval,
    @Nullable String expression,
    boolean likeSource,
    boolean exclusive)
    implements KeyFramesBuilder.With {
  public static final KeyFrames NONE = new KeyFrames(List.of(), null, null, false, false);

  /** Checks the expression. */
  public KeyFrames {
    if (expression != null) {
      where(expression);
    }
  }

  /** Returns a test for each frame in turn. It remembers what it has seen, so it serves one run. */
  public Predicate<NativeFrame> start() {
    List<Predicate<NativeFrame>> rules =
        List.of(
            at(times),
            interval == null ? frame -> false : every(interval),
            expression == null ? frame -> false : where(expression),
            frame -> likeSource && frame.isKey());
    // Every rule must see every frame.
    return frame -> !rules.stream().filter(rule -> rule.test(frame)).toList().isEmpty();
  }

  private static Predicate<NativeFrame> at(List<Duration> times) {
    Deque<Duration> left = new ArrayDeque<>(new TreeSet<>(times));
    return frame -> {
      int before = left.size();
      while (!left.isEmpty() && Times.ticks(left.peek(), frame.timeBase()) <= frame.pts()) {
        left.remove();
      }
      return left.size() < before;
    };
  }

  private static Predicate<NativeFrame> every(Duration interval) {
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

  private static Predicate<NativeFrame> where(String expression) {
    Map<String, Double> known = new HashMap<>(Map.of("n", 0.0, "n_forced", 0.0, "t", 0.0));
    known.put("prev_forced_n", Double.NaN);
    known.put("prev_forced_t", Double.NaN);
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
