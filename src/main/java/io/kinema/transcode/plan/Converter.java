package io.kinema.transcode.plan;

import io.kinema.core.Progress;
import io.kinema.internal.io.InputSpec;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** An input, and what runs its conversions: this process or a worker. */
public record Converter(
    InputSpec input, BiFunction<TranscodeSpec, Consumer<Progress>, Execution> engine) {}
