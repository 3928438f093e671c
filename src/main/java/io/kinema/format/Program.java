package io.kinema.format;

import io.kinema.internal.Immutable;
import java.util.List;
import java.util.Map;

/**
 * Streams that belong together, such as one channel of a broadcast or one variant of a playlist.
 *
 * @param streams the indexes of its streams
 */
public record Program(int id, List<Integer> streams, Map<String, String> tags) {
  /** Copies the list and the tags. */
  public Program {
    streams = List.copyOf(streams);
    tags = Immutable.copy(tags);
  }
}
