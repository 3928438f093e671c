package io.kinema.core;

import java.util.List;
import java.util.Optional;

/**
 * An option of a codec, format, filter or protocol.
 *
 * @param type the kind of value, such as {@code int}, {@code flags} or {@code duration}
 * @param constants the names that the option takes in place of a number
 */
public record OptionInfo(
    String name, String type, String help, Optional<String> defaultValue, List<String> constants) {
  /** Copies the list. */
  public OptionInfo {
    constants = List.copyOf(constants);
  }
}
