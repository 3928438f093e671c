package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import java.util.function.Consumer;

/** An input, where {@link Drawing}s of it run, and who hears of their progress. */
public record Studio(InputSpec input, Engine engine, Consumer<Progress> onProgress) {
  /** This process or a worker. */
  public interface Engine {
    <R> R run(Drawing<R> drawing, InputSpec input, Consumer<Progress> onProgress);
  }

  public static Studio here(InputSpec input) {
    return new Studio(input, Drawing::run, progress -> {});
  }

  public Studio reportingTo(Consumer<Progress> listener) {
    return new Studio(input, engine, requireNonNull(listener));
  }

  public <R> R run(Drawing<R> drawing) {
    return engine.run(drawing, input, onProgress);
  }
}
