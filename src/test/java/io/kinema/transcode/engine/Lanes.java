package io.kinema.transcode.engine;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.internal.Times;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.track.encode.EncoderPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.timing.FrameTiming;
import java.util.List;
import java.util.Map;

/** Makes lanes that belong to no job. */
final class Lanes {
  private Lanes() {}

  static Lane encoding(String encoder, FrameTiming timing) {
    Origin origin = new Origin.GraphOutput(0, "out", MediaType.VIDEO);
    StreamAction.Encode action =
        StreamAction.Encode.of(
            origin, EncoderPlan.plain(Codec.encoder(encoder), Map.of(), false), "");
    OutputPlan output =
        new OutputPlan(
            IoAccess.spec(Output.nowhere()), Times.NONE, Times.NONE, Long.MAX_VALUE, false);
    return new Lane(
        output.withStreams(List.of(StreamPlan.encode(origin, action.withTiming(timing), "test"))),
        0,
        0);
  }
}
