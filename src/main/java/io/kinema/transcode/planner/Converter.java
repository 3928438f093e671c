package io.kinema.transcode.planner;

import io.kinema.core.Progress;
import io.kinema.transcode.plan.Execution;
import io.kinema.transcode.plan.SourceSpec;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Sources, and what runs jobs on them: this process or a worker. */
public record Converter(
    List<SourceSpec> sources, BiFunction<TranscodeSpec, Consumer<Progress>, Execution> engine) {}
