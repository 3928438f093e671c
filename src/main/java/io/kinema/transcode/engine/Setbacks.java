package io.kinema.transcode.engine;

import io.kinema.transcode.plan.StreamRef;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What earlier attempts at a job found out, and the next one must allow for.
 *
 * @param changing streams that must be encoded in one go, since their format changes midway or
 *     their parts do not join
 * @param relabelled streams whose parameter sets change, and so need another {@link SampleEntry}
 */
record Setbacks(Set<StreamRef> changing, Set<SampleEntry.Key> relabelled) {
  static final Setbacks NONE = new Setbacks(Set.of(), Set.of());

  Setbacks plus(Setbacks more) {
    return new Setbacks(union(changing, more.changing), union(relabelled, more.relabelled));
  }

  private static <T> Set<T> union(Set<T> one, Set<T> other) {
    return Stream.concat(one.stream(), other.stream()).collect(Collectors.toUnmodifiableSet());
  }
}
