package io.kinema.transcode.engine;

import java.util.Set;

/**
 * A stage's signal that the run must start over. A stage raises it only while the inputs can be
 * read again and nobody has seen the outputs. It never reaches the user.
 */
final class Restart extends RuntimeException {
  private static final long serialVersionUID = 1;

  final transient Setbacks found;

  private Restart(String why, Setbacks found) {
    super(why);
    this.found = found;
  }

  static Restart toEncodeWhole(Lane lane, String why) {
    return new Restart(why, new Setbacks(Set.of(lane.source()), Set.of()));
  }

  static Restart toRelabel(SampleEntry.Key stream, String why) {
    return new Restart(why, new Setbacks(Set.of(), Set.of(stream)));
  }
}
