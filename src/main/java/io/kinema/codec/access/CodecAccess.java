package io.kinema.codec.access;

import io.kinema.codec.CodecParameters;
import io.kinema.internal.Access;
import io.kinema.internal.media.Parameters;
import java.util.function.Function;

/** Wraps and unwraps codec parameters. */
public final class CodecAccess {
  private static final Function<CodecParameters, Parameters> UNWRAP =
      Access.lookUp(CodecParameters.class, Parameters.class);
  private static final Function<Parameters, CodecParameters> WRAP =
      Access.lookUp(Parameters.class, CodecParameters.class);

  private CodecAccess() {}

  public static Parameters facts(CodecParameters stream) {
    return UNWRAP.apply(stream);
  }

  public static CodecParameters wrap(Parameters stream) {
    return WRAP.apply(stream);
  }
}
