package io.kinema.transcode.production;

import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.splice.PieceFile;
import io.kinema.transcode.splice.Splice;
import io.kinema.transcode.splice.Splitter;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Takes the video from files, each a piece that another run has encoded. */
public record AssembleGoal(List<InputSpec> pieces) implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS, Need.UNTIMED_PHOTOS);
  }

  @Override
  public PlanReport plan(GoalContext context) {
    return new Run(context.job().toJob()).plan();
  }

  @Override
  public RunReport produce(GoalContext context) {
    List<Splice.Part> parts = inOrder(GoalContext.repeatable(pieces, context.spool()));
    return context.write(context.job(), run -> Splitter.spliced(run, parts));
  }

  /** Throws unless the pieces cover the clip, each moment once. */
  private static List<Splice.Part> inOrder(List<InputSpec> files) {
    List<Splice.Part> parts = new ArrayList<>();
    files.forEach(file -> parts.add(new Splice.Stored(PieceFile.span(file), file)));
    parts.sort(Comparator.comparingLong(part -> part.span().start()));
    long reached = 0;
    for (Splice.Part part : parts) {
      if (part.span().start() != reached) {
        break;
      }
      reached = part.span().end();
    }
    Settings.require(
        reached >= Span.OPEN,
        "The pieces do not fit together: none starts at %s, or two overlap there",
        Times.clock(Times.ofMicros(reached)));
    long distinct = parts.stream().map(Splice.Part::span).distinct().count();
    Settings.require(distinct == parts.size(), "A piece is given twice");
    return parts;
  }
}
