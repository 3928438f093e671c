package io.kinema.worker;

import io.kinema.core.Findings;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.Picture;
import io.kinema.thumbnail.render.ThumbnailRequest;
import io.kinema.transcode.measure.AnalysisSpec;
import io.kinema.transcode.plan.Execution;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.production.Production;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A job that a worker can run. It travels by Java serialization, so a new one is a record of {@link
 * Serializable} settings that {@link Workers#call} is given; nothing else needs to know of it.
 *
 * @param <R> its result, which {@link Wire} must be able to carry
 */
interface Task<R> extends Serializable {
  /** Names the job in messages, as a verb. */
  String kind();

  InputSpec input();

  /** On the host: returns the same job on inputs and outputs that another process can reach. */
  Task<R> handOver(Handover handover);

  /** In the worker. */
  R run(Assignment assignment);

  record Probe(InputSpec input) implements Task<MediaInfo> {
    @Override
    public String kind() {
      return "probe";
    }

    @Override
    public Probe handOver(Handover handover) {
      return new Probe(handover.share(input));
    }

    @Override
    public MediaInfo run(Assignment assignment) {
      return Demuxer.probe(IoAccess.input(input));
    }
  }

  record Render(ThumbnailRequest request) implements Task<List<Picture>> {
    @Override
    public String kind() {
      return "thumbnail";
    }

    @Override
    public InputSpec input() {
      return request.input();
    }

    @Override
    public Render handOver(Handover handover) {
      return new Render(request.withInput(handover.share(input())));
    }

    @Override
    public List<Picture> run(Assignment assignment) {
      return request.render();
    }
  }

  record Draw<R>(Drawing<R> drawing, InputSpec input) implements Task<R> {
    @Override
    public String kind() {
      return drawing.kind();
    }

    @Override
    public Draw<R> handOver(Handover handover) {
      return new Draw<>(drawing.withOutput(handover::receive), handover.share(input));
    }

    @Override
    public R run(Assignment assignment) {
      return drawing.run(input, assignment::report);
    }
  }

  record Analyze(AnalysisSpec spec) implements Task<Findings> {
    @Override
    public String kind() {
      return "analyze";
    }

    @Override
    public InputSpec input() {
      return spec.input();
    }

    @Override
    public Analyze handOver(Handover handover) {
      return new Analyze(spec.withInput(handover.share(input())));
    }

    @Override
    public Findings run(Assignment assignment) {
      return spec.run(assignment::report);
    }
  }

  /** Gives a {@link PlanReport} if it {@code onlyPlans}, and otherwise a {@link RunReport}. */
  record Convert(TranscodeSpec job, boolean onlyPlans) implements Task<Record> {
    @Override
    public String kind() {
      return "convert";
    }

    @Override
    public InputSpec input() {
      return job.sources().isEmpty()
          ? InputSpec.generated(job.graph())
          : job.sources().get(0).first();
    }

    @Override
    public Convert handOver(Handover handover) {

      UnaryOperator<OutputSpec> reach =
          onlyPlans ? output -> output.withStream(null).withChannel(null) : handover::receiveMedia;
      List<TargetSpec> targets =
          job.targets().stream()
              .map(target -> target.withOutput(reach.apply(job.protectedOutput(target))))
              .toList();
      List<SourceSpec> sources =
          job.sources().stream()
              .map(
                  source -> source.withClips(source.clips().stream().map(handover::share).toList()))
              .toList();
      return new Convert(job.withTargets(targets).withSources(sources), onlyPlans);
    }

    @Override
    public Record run(Assignment assignment) {
      Execution run = Production.of(job, assignment::report);
      assignment.follow(run);
      return onlyPlans ? run.plan() : run.execute();
    }
  }
}
