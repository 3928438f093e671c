package io.kinema.internal.probe;

/**
 * How a report's sections and fields are set out. A value is a {@code Long} or a {@code String}.
 */
public abstract class ProbeLayout {
  ProbeLayout() {}

  abstract void open(ProbeWriter.Level level);

  abstract void field(ProbeWriter.Level level, String key, Object value);

  void close(ProbeWriter.Level level) {}

  boolean showsUnknown() {
    return true;
  }
}
