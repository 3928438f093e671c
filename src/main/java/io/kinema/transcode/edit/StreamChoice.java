package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import org.jspecify.annotations.Nullable;

/** Lets one edit change which streams the output gets. Streams are numbered within their input. */
public interface StreamChoice {
  /**
   * Returns a stream of the edit's input, or of the clip if it has none: the best of a type, or the
   * one that a specifier picks.
   */
  int pick(MediaType type, @Nullable String specifier);

  /** Tells whether the clip has a stream of a type so far. */
  boolean has(MediaType type);

  /** Leaves out one stream of the edit's input, with a reason for the plan. */
  void drop(int stream, String why);

  /** Leaves out every stream of a type that the clip has so far. */
  void dropAll(MediaType type, String why);

  /**
   * Adds a stream of the edit's input. A sound gets the edit {@code first}, and then the later
   * ones. An empty language leaves the stream's own.
   */
  void add(int stream, String language, EditSpec first);
}
