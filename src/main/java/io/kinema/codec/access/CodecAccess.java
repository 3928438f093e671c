package io.kinema.codec.access;

import io.kinema.codec.CodecParameters;
import io.kinema.internal.Access;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.Parameters;
import java.util.function.Function;

/** Wraps and unwraps codec parameters. */
public final class CodecAccess {
  private static final Function<CodecParameters, DecoderSpec> UNWRAP =
      Access.lookUp(CodecParameters.class, DecoderSpec.class);
  private static final Function<DecoderSpec, CodecParameters> WRAP =
      Access.lookUp(DecoderSpec.class, CodecParameters.class);

  private CodecAccess() {}

  public static Parameters facts(CodecParameters stream) {
    return decoding(stream).stream();
  }

  public static DecoderSpec decoding(CodecParameters stream) {
    return UNWRAP.apply(stream);
  }

  public static CodecParameters wrap(DecoderSpec stream) {
    return WRAP.apply(stream);
  }
}
