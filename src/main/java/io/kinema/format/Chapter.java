package io.kinema.format;

import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.Tags;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** A named part of the media, with times as a player shows them. */
public record Chapter(Duration start, Duration end, Map<String, String> tags) {
  /** Copies the tags, and checks that the chapter does not end before it starts. */
  public Chapter {
    Settings.require(
        end.compareTo(start) >= 0, "A chapter must not end before it starts: %s to %s", start, end);
    tags = Immutable.copy(tags);
  }

  /** Returns a chapter with a title. */
  public static Chapter of(String title, Duration start, Duration end) {
    return new Chapter(start, end, Map.of("title", title));
  }

  /** Returns the {@code title} tag. */
  public Optional<String> title() {
    return Tags.find(tags, "title");
  }

  @Override
  public String toString() {
    String name = title().map(title -> " " + Escape.line(title)).orElse("");
    return Times.clock(start) + " - " + Times.clock(end) + name;
  }
}
