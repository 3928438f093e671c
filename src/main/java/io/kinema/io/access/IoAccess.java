package io.kinema.io.access;

import io.kinema.internal.Access;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import java.util.function.Function;

/** Wraps and unwraps inputs and outputs. */
public final class IoAccess {
  private static final Function<Input, InputSpec> FROM_INPUT =
      Access.lookUp(Input.class, InputSpec.class);
  private static final Function<Output, OutputSpec> FROM_OUTPUT =
      Access.lookUp(Output.class, OutputSpec.class);
  private static final Function<InputSpec, Input> TO_INPUT =
      Access.lookUp(InputSpec.class, Input.class);
  private static final Function<OutputSpec, Output> TO_OUTPUT =
      Access.lookUp(OutputSpec.class, Output.class);

  private IoAccess() {}

  public static InputSpec spec(Input input) {
    return FROM_INPUT.apply(input);
  }

  public static OutputSpec spec(Output output) {
    return FROM_OUTPUT.apply(output);
  }

  public static Input input(InputSpec spec) {
    return TO_INPUT.apply(spec);
  }

  public static Output output(OutputSpec spec) {
    return TO_OUTPUT.apply(spec);
  }
}
