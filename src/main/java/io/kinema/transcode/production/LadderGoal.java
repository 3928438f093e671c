package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Errors;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Staging;
import io.kinema.track.source.Playback;
import io.kinema.transcode.edit.Fill;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.ladder.LadderPlan;
import io.kinema.transcode.ladder.LadderSpec;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.TranscodeSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Publishes renditions and tracks under one manifest, as adaptive HLS or DASH. */
public record LadderGoal(LadderSpec ladder) implements Goal {
  @Override
  public Set<Need> needs() {
    return Set.of(Need.REPEATABLE_INPUTS, Need.UNTIMED_PHOTOS);
  }

  @Override
  public TranscodeSpec adjust(TranscodeSpec job) {
    return job.withEdit(new Fill(), null);
  }

  @Override
  public PlanReport plan(GoalContext context) {
    LadderPlan parts = new LadderPlan(context.job(), ladder, context.inputs());
    PlanReport plan = new Run(parts.job(Path.of("ladder")).toJob()).plan();
    return plan.withLosses(parts.losses(plan.losses()));
  }

  @Override
  public RunReport produce(GoalContext context) {
    LadderPlan parts = new LadderPlan(context.job(), ladder, context.inputs());
    OutputSpec output = context.job().protectedOutput(context.job().target());
    try (Staging staging = new Staging(output)) {
      Path manifest = staging.place(requireNonNull(output.path()));
      TranscodeSpec job = context.loudness().settle(parts.staged(manifest));
      // An empty subtitle track is no failure; the manifest's writer refuses any other empty part.
      RunReport result = context.runs().run(job, run -> run.without(Rule.REFUSE_EMPTY), 0.99);
      List<Integer> written = parts.writeManifest(manifest);
      context.runs().finish();
      staging.commit();
      parts.removeSurplus(requireNonNull(output.path()), written);
      PlanReport plan = result.plan().withLosses(parts.losses(result.plan().losses()));
      return result.withPlan(plan).withLosses(parts.losses(result.losses()));
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  @Override
  public Predicate<StreamInfo> uses(Job job, List<MediaInfo> inputs) {
    return stream -> Playback.isMainOrSound(inputs.get(0), stream);
  }
}
