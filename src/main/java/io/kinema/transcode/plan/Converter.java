package io.kinema.transcode.plan;

import io.kinema.core.Progress;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Sources, and what runs jobs on them: this process or a worker. */
public record Converter(
    List<SourceSpec> sources, BiFunction<TranscodeSpec, Consumer<Progress>, Execution> engine) {}
