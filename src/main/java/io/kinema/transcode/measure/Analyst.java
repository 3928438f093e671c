package io.kinema.transcode.measure;

import io.kinema.core.Findings;
import io.kinema.core.Progress;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** An analysis, and what runs it: this process or a worker. */
@RecordBuilder
public record Analyst(
    AnalysisSpec spec,
    Consumer<Progress> onProgress,
    BiFunction<AnalysisSpec, Consumer<Progress>, Findings> engine)
    implements AnalystBuilder.With {}
