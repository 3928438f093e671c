package io.kinema.transcode.plan;

import io.kinema.internal.io.InputSpec;
import java.util.function.Function;

/** An input, and what runs its conversions: this process or a worker. */
public record Converter(InputSpec input, Function<TranscodeSpec, Execution> engine) {}
