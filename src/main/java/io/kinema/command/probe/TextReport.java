package io.kinema.command.probe;

import static java.util.Objects.requireNonNull;

import io.kinema.command.probe.Layout.Level;
import io.kinema.core.MediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.probe.ProbeSection;
import io.kinema.internal.probe.ProbeWriter;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prints the selected fields of a report as they come, so that memory does not grow with it. */
public final class TextReport extends ProbeWriter {
  private static final int CHUNK = 1 << 13;

  private final Layout layout;
  private final ProbeSelection selection;
  private final Set<ProbeSection> reached;
  private final boolean clockTimes;
  private final Consumer<String> printer;
  private final StringBuilder pending = new StringBuilder();
  private @Nullable Level level;

  /**
   * Checks the layout, and prints nothing yet.
   *
   * @param layout as {@code -of} names it, such as {@code csv=p=0}
   * @param clockTimes whether times are hours, minutes and seconds
   */
  public TextReport(
      String layout, ProbeSelection selection, boolean clockTimes, Consumer<String> printer) {
    this.layout = TextLayouts.of(layout);
    this.selection = selection;
    this.clockTimes = clockTimes;
    this.printer = printer;
    reached = selection.reached();
  }

  /** Writes the root section around its content. The report stays well formed if that fails. */
  public void write(Runnable content) {
    open(ProbeSection.ROOT);
    try {
      content.run();
    } catch (MediaException failure) {
      closeFrom(1);
      if (wants(ProbeSection.ERROR)) {
        int code = Errors.codeOf(failure);
        open(ProbeSection.ERROR);
        put("code", code).put("string", Errors.describe(code));
      }
      throw failure;
    } finally {
      closeFrom(0);
      flush();
    }
  }

  private void closeFrom(int depth) {
    while (level != null && level.depth >= depth) {
      close();
    }
  }

  @Override
  public boolean wants(ProbeSection section) {
    return reached.contains(section);
  }

  @Override
  protected void open(ProbeSection section, String type) {
    level = new Level(section, level, type);
    print(layout.open(level));
  }

  @Override
  public void close() {
    Level closed = requireNonNull(level);
    level = closed.parent;
    if (level != null) {
      level.items++;
      level.children.merge(closed.section, 1, Integer::sum);
    }
    print(layout.close(closed));
  }

  @Override
  protected void field(String key, Object value) {
    Level current = requireNonNull(level);
    if (selection.has(current.section, key)) {
      print(layout.field(current, key, value));
      current.items++;
    }
  }

  @Override
  protected void unknown(String key, String placeholder) {
    if (layout.showsUnknown()) {
      field(key, placeholder);
    }
  }

  @Override
  protected void seconds(String key, double seconds) {
    // Formatting is slow, so it is skipped for a field that is not selected.
    if (!selection.has(requireNonNull(level).section, key)) {
      return;
    }
    if (clockTimes) {
      int minutes = (int) seconds / 60;
      double rest = seconds - 60.0 * minutes;
      field(key, String.format(Locale.ROOT, "%d:%02d:%09.6f", minutes / 60, minutes % 60, rest));
    } else {
      super.seconds(key, seconds);
    }
  }

  private void print(String text) {
    if (pending.append(text).length() > CHUNK) {
      flush();
    }
  }

  private void flush() {
    String text = pending.toString();
    pending.setLength(0);
    printer.accept(text);
  }
}
