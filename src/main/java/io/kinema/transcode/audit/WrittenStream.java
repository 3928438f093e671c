package io.kinema.transcode.audit;

import io.kinema.core.Loss;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.timing.Span;
import java.util.Map;

/**
 * What a finished run knows of one stream of an output.
 *
 * @param time what its packets cover
 * @param outputFull whether its output met its size limit
 * @param lost what the stages noticed, each in words that go on from "The video of 0:0 in out.mp4"
 */
public record WrittenStream(
    StreamPlan plan,
    long packets,
    long bytes,
    Span time,
    boolean outputFull,
    Map<Loss.Reason, String> lost) {}
