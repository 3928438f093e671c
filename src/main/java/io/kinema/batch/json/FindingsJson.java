package io.kinema.batch.json;

import io.kinema.core.Findings;
import io.kinema.core.Loudness;
import io.kinema.core.TimeRange;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.text.Json;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** The JSON of an analysis, in which times are seconds. */
public final class FindingsJson {
  private FindingsJson() {}

  /** Returns a map that the caller may change. */
  public static Map<String, Object> of(Findings findings) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("scenes", findings.scenes().stream().map(FindingsJson::of).toList());
    fields.put("silences", findings.silences().stream().map(FindingsJson::of).toList());
    fields.put(
        "loudness", findings.loudness().<Object>map(FindingsJson::of).orElse(new Json.Raw("null")));
    return fields;
  }

  private static Map<String, Double> of(TimeRange range) {
    return Immutable.with(Map.of("start", seconds(range.start())), "end", seconds(range.end()));
  }

  private static Map<String, Double> of(Loudness loudness) {
    Map<String, Double> fields = new LinkedHashMap<>();
    fields.put("integrated", hundredths(loudness.integrated()));
    fields.put("truePeak", hundredths(loudness.truePeak()));
    fields.put("range", hundredths(loudness.range()));
    return fields;
  }

  private static double seconds(Duration time) {
    return Times.micros(time) / 1e6;
  }

  private static double hundredths(double value) {
    return Math.round(100 * value) / 100.0;
  }
}
