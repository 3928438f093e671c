package io.kinema.transcode.engine;

import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.transcode.audit.WrittenStream;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.timing.FrameCounts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The stages of one lane that have something to report.
 *
 * @param lost what the stream has lost before the muxer; for when the stages have ended
 */
record Route(
    MuxStage output,
    MuxStream stream,
    FrameCounts counts,
    Supplier<Map<Loss.Reason, String>> lost) {
  Lane lane() {
    return stream.lane;
  }

  Result.Written summary() {
    StreamPlan plan = lane().plan();
    return new Result.Written(
        lane().outputIndex(),
        lane().index(),
        plan.type(),
        plan.writtenCodec(),
        stream.packets(),
        stream.bytes(),
        counts.duplicated().get(),
        counts.dropped().get());
  }

  WrittenStream forAudit() {
    Map<Loss.Reason, String> all = new LinkedHashMap<>(lost.get());
    String label = stream.entry == null ? null : stream.entry.loss();
    if (label != null) {
      all.putIfAbsent(Loss.Reason.FORMAT_CHANGE, label);
    }
    return new WrittenStream(
        lane().plan(), stream.packets(), stream.bytes(), stream.written(), output.isFull(), all);
  }
}
