package io.kinema.transcode.timing;

import io.kinema.format.Chapter;
import io.kinema.internal.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where each moment of a clip goes when parts are cut out and the rest changes speed. It never runs
 * backwards. Times are microseconds.
 */
public final class TimeMap {
  public static final TimeMap SAME = new TimeMap(List.of(Span.ALL), 1);

  private final List<Span> kept;
  private final double speed;
  private final long[] ends;

  /** How much is kept before each span. */
  private final long[] before;

  private TimeMap(List<Span> kept, double speed) {
    this.kept = kept;
    this.speed = speed;
    ends = kept.stream().mapToLong(Span::end).toArray();
    before = new long[kept.size() + 1];
    for (int i = 0; i < kept.size(); i++) {
      before[i + 1] = before[i] + kept.get(i).length();
    }
  }

  /** Returns the parts of the clip that stay, in order. */
  public List<Span> kept() {
    return kept;
  }

  public double speed() {
    return speed;
  }

  public boolean isSame() {
    return speed == 1 && kept.equals(SAME.kept);
  }

  /** Returns all from the first kept moment to the last. */
  public Span window() {
    return kept.isEmpty() ? new Span(0, 0) : new Span(kept.get(0).start(), ends[ends.length - 1]);
  }

  /**
   * Returns the index of the first kept span that ends after a time; past the last if none does.
   */
  public int indexAfter(long time) {
    int found = Arrays.binarySearch(ends, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Returns the first kept moment from a time on, or {@link Span#OPEN}. */
  public long nextKept(long time) {
    int index = indexAfter(time);
    return index == kept.size() ? Span.OPEN : Math.max(time, kept.get(index).start());
  }

  /** Returns where a moment goes. One that is cut out goes to the seam. */
  public long at(long time) {
    int index = indexAfter(time);
    long within = index == kept.size() ? 0 : Math.max(0, time - kept.get(index).start());
    return Math.round((before[index] + within) / speed);
  }

  public Duration at(Duration time) {
    return Times.ofMicros(at(Times.micros(time)));
  }

  public TimeMap faster(double factor) {
    return new TimeMap(kept, speed * factor);
  }

  /** Returns this map followed by a cut, which keeps these ordered spans of its result. */
  public TimeMap keeping(List<Span> wanted) {
    List<Span> left = new ArrayList<>();
    int first = 0;
    for (Span span : wanted) {
      long from = Math.round(span.start() * speed);
      long until = span.isOpen() ? Span.OPEN : Math.round(span.end() * speed);
      while (first < kept.size() && before[first + 1] <= from) {
        first++;
      }
      for (int i = first; i < kept.size() && before[i] < until; i++) {
        long shift = kept.get(i).start() - before[i];
        left.add(
            new Span(shift + Math.max(from, before[i]), shift + Math.min(until, before[i + 1])));
      }
    }
    return new TimeMap(Span.union(left), speed);
  }

  /** Returns the chapters that have something left, at their new times. */
  public List<Chapter> move(List<Chapter> chapters) {
    List<Chapter> moved = new ArrayList<>();
    for (Chapter chapter : chapters) {
      if (keepsSome(Times.micros(chapter.start()), Times.micros(chapter.end()))) {
        moved.add(new Chapter(at(chapter.start()), at(chapter.end()), chapter.tags()));
      }
    }
    return List.copyOf(moved);
  }

  /** Tells whether anything is left of what lasts between two times, which may be one. */
  public boolean keepsSome(long start, long end) {
    return nextKept(start) < Math.max(end, start + 1);
  }
}
