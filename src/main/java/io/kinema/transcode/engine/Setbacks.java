package io.kinema.transcode.engine;

import io.kinema.transcode.plan.StreamRef;
import java.util.Set;

/**
 * What earlier attempts at a job found out, and the next one must allow for.
 *
 * @param changing streams that must be encoded in one go, since their format changes midway or
 *     their parts do not join
 * @param relabelled streams whose parameter sets change, and so need another {@link SampleEntry}
 */
record Setbacks(Set<StreamRef> changing, Set<SampleEntry.Key> relabelled) {
  /** Adds more findings, and tells whether any was new. Only between attempts. */
  boolean addAll(Setbacks more) {
    boolean moreChanging = changing.addAll(more.changing);
    return relabelled.addAll(more.relabelled) || moreChanging;
  }
}
