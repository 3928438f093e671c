package io.kinema.internal.graph;

import io.kinema.core.Limits;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * Everything that a graph is built from, apart from the parameters of its inputs.
 *
 * @param options options of the graph itself, such as {@code threads} or {@code scale_sws_opts}
 * @param inputRates the frame rate of each input by index, where it is known
 * @param keepsShape whether a picture that changes its shape midway gets bars, where the graph
 *     needs one size
 * @param tails more filters for each output by index, or an empty text
 */
public record GraphSpec(
    String description,
    Map<String, String> options,
    IntFunction<Rational> inputRates,
    IntFunction<String> tails,
    Limits limits,
    boolean keepsShape) {
  public static GraphSpec of(String description) {
    return of(description, Map.of());
  }

  public static GraphSpec of(String description, Map<String, String> options) {
    return new GraphSpec(
        description, options, input -> Times.UNKNOWN, output -> "", Limits.defaults(), true);
  }

  /** For work so small that starting threads would cost more than it saves. */
  public static GraphSpec singleThreaded(String description) {
    return of(description, Map.of("threads", "1"));
  }

  /** Joins filter chains, any of which may be empty. */
  public static String chain(String... parts) {
    return Arrays.stream(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining(","));
  }
}
