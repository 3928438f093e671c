package io.kinema.command.program;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.List;
import java.util.Optional;

/** The lines under ffmpeg's {@code Stream mapping:}. */
final class StreamMapping {
  private StreamMapping() {}

  static String of(JobPlan plan) {
    StringBuilder text = new StringBuilder("Stream mapping:");
    ComplexGraph graph = plan.graph();
    for (int pad = 0; graph != null && pad < graph.feeds().size(); pad++) {
      StreamRef feed = graph.feeds().get(pad);
      String filter = graph.pads().inputs().get(pad).filter();
      text.append("\n  Stream #%s (%s) -> %s".formatted(feed, decoder(plan, feed), filter));
    }
    for (int output = 0; output < plan.outputs().size(); output++) {
      List<StreamPlan> streams = plan.outputs().get(output).streams();
      for (int index = 0; index < streams.size(); index++) {
        text.append("\n  ").append(line(plan, streams.get(index), "#" + output + ":" + index));
      }
    }
    return text.toString();
  }

  private static String line(JobPlan plan, StreamPlan stream, String target) {
    if (stream.origin() instanceof Origin.GraphOutput pad) {
      String filter = requireNonNull(plan.graph()).pads().outputs().get(pad.index()).filter();
      return "%s -> Stream %s (%s)".formatted(filter, target, stream.codec());
    }
    if (!(stream.origin() instanceof StreamRef ref)) {
      return "File %s -> Stream %s".formatted(stream.origin(), target);
    }
    if (!stream.isEncoded()) {
      return "Stream #%s -> %s (copy)".formatted(ref, target);
    }
    String from = coder(ref.info().codec(), decoder(plan, ref));
    String to = coder(stream.writtenCodec(), stream.codec());
    return "Stream #%s -> %s (%s -> %s)".formatted(ref, target, from, to);
  }

  private static String decoder(JobPlan plan, StreamRef ref) {
    return Optional.ofNullable(plan.decoding(ref).decoder())
        .or(() -> Codec.findDecoder(ref.info().codec()).map(Codec::name))
        .orElse("?");
  }

  private static String coder(String codec, String name) {
    return codec + " (" + (name.equals(codec) ? "native" : name) + ")";
  }
}
