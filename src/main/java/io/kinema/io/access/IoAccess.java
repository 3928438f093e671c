package io.kinema.io.access;

import io.kinema.internal.Bridge;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import java.util.function.Function;

/** Wraps and unwraps inputs and outputs. */
public final class IoAccess {
  public static final Bridge<Function<Input, InputSpec>> FROM_INPUT = new Bridge<>(Input.class);
  public static final Bridge<Function<Output, OutputSpec>> FROM_OUTPUT = new Bridge<>(Output.class);
  public static final Bridge<Function<InputSpec, Input>> TO_INPUT = new Bridge<>(Input.class);

  private IoAccess() {}

  public static InputSpec spec(Input input) {
    return FROM_INPUT.get().apply(input);
  }

  public static OutputSpec spec(Output output) {
    return FROM_OUTPUT.get().apply(output);
  }

  public static Input input(InputSpec spec) {
    return TO_INPUT.get().apply(spec);
  }
}
