package io.kinema.transcode.timing;

import io.kinema.core.TimeRange;
import io.kinema.internal.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A stretch of time in microseconds, up to but without its end. */
public record Span(long start, long end) {
  /** Stands for no end: 35 years, which leaves room to count in nanoseconds. */
  public static final long OPEN = 1L << 50;

  public static final Span ALL = new Span(0, OPEN);

  public static Span of(TimeRange range) {
    return new Span(
        Math.min(OPEN - 1, Times.micros(range.start())), Math.min(OPEN, Times.micros(range.end())));
  }

  public long length() {
    return end - start;
  }

  public boolean isOpen() {
    return end >= OPEN;
  }

  public boolean contains(long time) {
    return time >= start && time < end;
  }

  public TimeRange toRange() {
    return new TimeRange(Times.ofMicros(start), Times.ofMicros(end));
  }

  /** Returns the time that any of the spans covers, in order and without overlaps. */
  public static List<Span> union(List<Span> spans) {
    List<Span> merged = new ArrayList<>();
    for (Span span : spans.stream().sorted(Comparator.comparingLong(Span::start)).toList()) {
      int last = merged.size() - 1;
      if (last >= 0 && span.start <= merged.get(last).end) {
        merged.set(
            last, new Span(merged.get(last).start, Math.max(span.end, merged.get(last).end)));
      } else if (span.length() > 0) {
        merged.add(span);
      }
    }
    return List.copyOf(merged);
  }

  /** Returns the time that none of the spans covers. */
  public static List<Span> complement(List<Span> spans) {
    List<Span> gaps = new ArrayList<>();
    long from = 0;
    for (Span span : union(spans)) {
      gaps.add(new Span(from, span.start));
      from = span.end;
    }
    gaps.add(new Span(from, OPEN));
    return union(gaps);
  }
}
