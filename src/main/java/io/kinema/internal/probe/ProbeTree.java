package io.kinema.internal.probe;

import static java.util.Objects.requireNonNull;

import io.kinema.internal.text.Json;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** A report as maps and lists, for {@link Json}. */
public final class ProbeTree extends ProbeLayout {
  /** What takes the next key and value of each open section. */
  private final Deque<BiConsumer<String, Object>> open = new ArrayDeque<>();

  private final Map<ProbeSection, Map<String, Object>> latest = new EnumMap<>(ProbeSection.class);

  /** Returns the fields of the last section of a kind. */
  public Map<String, Object> fields(ProbeSection section) {
    return requireNonNull(latest.get(section));
  }

  @Override
  void open(ProbeWriter.Level level) {
    List<Object> list = new ArrayList<>();
    Map<String, Object> map = new LinkedHashMap<>();
    boolean isList = level.section.kind == ProbeSection.Kind.LIST;
    if (!open.isEmpty()) {
      field(level, level.section.title, isList ? list : map);
    }
    latest.put(level.section, map);
    open.push(isList ? (key, value) -> list.add(value) : map::put);
  }

  @Override
  void field(ProbeWriter.Level level, String key, Object value) {
    open.element().accept(key, value);
  }

  @Override
  void close(ProbeWriter.Level level) {
    open.pop();
  }

  @Override
  boolean showsUnknown() {
    return false;
  }
}
