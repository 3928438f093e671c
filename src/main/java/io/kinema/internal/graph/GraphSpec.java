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
 * @param tails more filters for each output by index, or an empty text
 */
public record GraphSpec(
    String description,
    Map<String, String> options,
    IntFunction<Rational> inputRates,
    IntFunction<String> tails,
    Limits limits) {
  public static GraphSpec of(String description) {
    return new GraphSpec(
        description, Map.of(), input -> Times.UNKNOWN, output -> "", Limits.defaults());
  }

  /** For work so small that starting threads would cost more than it saves. */
  public static GraphSpec singleThreaded(String description) {
    return new GraphSpec(
        description,
        Map.of("threads", "1"),
        input -> Times.UNKNOWN,
        output -> "",
        Limits.defaults());
  }

  /** Joins filter chains, any of which may be empty. */
  public static String chain(String... parts) {
    return Arrays.stream(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining(","));
  }
}
