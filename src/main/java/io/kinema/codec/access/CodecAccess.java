package io.kinema.codec.access;

import io.kinema.codec.CodecParameters;
import io.kinema.internal.Bridge;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.Parameters;
import java.util.function.Function;

/** Wraps and unwraps codec parameters. */
public final class CodecAccess {
  public static final Bridge<Function<CodecParameters, DecoderSpec>> FROM_PARAMETERS =
      new Bridge<>(CodecParameters.class);
  public static final Bridge<Function<DecoderSpec, CodecParameters>> TO_PARAMETERS =
      new Bridge<>(CodecParameters.class);

  private CodecAccess() {}

  public static Parameters facts(CodecParameters stream) {
    return decoding(stream).stream();
  }

  public static DecoderSpec decoding(CodecParameters stream) {
    return FROM_PARAMETERS.get().apply(stream);
  }

  public static CodecParameters wrap(DecoderSpec stream) {
    return TO_PARAMETERS.get().apply(stream);
  }
}
