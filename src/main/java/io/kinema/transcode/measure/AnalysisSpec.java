package io.kinema.transcode.measure;

import io.kinema.core.Findings;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Progress;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.job.InputJob;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The inside of an {@code Analyzer}, and its one pass through the engine.
 *
 * @param sceneThreshold from 0 to 1
 * @param shortestSilence in microseconds
 */
@RecordBuilder
public record AnalysisSpec(
    boolean scenes,
    boolean silences,
    boolean loudness,
    double sceneThreshold,
    double silenceDecibels,
    long shortestSilence)
    implements InputJob<Findings>, AnalysisSpecBuilder.With {
  /** A cut shows at this size as well as at any, and noise and small movements do not. */
  private static final Size GLANCE = Size.of(160, 160);

  public static final AnalysisSpec DEFAULT = new AnalysisSpec(true, true, true, 0.1, -50, 500_000);

  @Override
  public String kind() {
    return "analyze";
  }

  @Override
  public Findings run(InputSpec input, Consumer<Progress> onProgress) {
    try (SceneMeter cuts = new SceneMeter(sceneThreshold);
        SilenceMeter quiet = new SilenceMeter(silenceDecibels, shortestSilence);
        LoudnessMeter level = new LoudnessMeter()) {
      Map<MediaType, EncodingSpec> wanted = new EnumMap<>(MediaType.class);
      if (scenes) {
        EncoderSettings small = EncoderSettings.DEFAULT.withFit(GLANCE).withPlain(true);
        wanted.put(MediaType.VIDEO, measuring(small.withPixelFormat("yuv420p"), List.of(cuts)));
      }
      if (silences || loudness) {
        // Floats keep the peaks that pass full scale.
        EncoderSettings floats = EncoderSettings.DEFAULT.withCodec("pcm_f32le");
        List<Meter> meters =
            !loudness ? List.of(quiet) : silences ? List.of(quiet, level) : List.of(level);
        wanted.put(MediaType.AUDIO, measuring(floats.withSilentLead(true), meters));
      }
      List<Loss> losses = new ArrayList<>();
      TargetSpec nowhere = TargetSpec.DEFAULT.withOutput(OutputSpec.nowhere());
      TranscodeSpec job = TranscodeSpec.of(input, nowhere);
      Job.Planner planner =
          (inputs, changing) -> {
            List<TargetSpec.Mapping> mappings = mappings(inputs.get(0), wanted, losses);
            return mappings.isEmpty()
                ? JobPlan.EMPTY
                : job.withTarget(nowhere.withMappings(mappings)).plan(inputs, changing);
          };
      RunReport result = new Run(job.toJob(onProgress).withPlanner(planner)).execute();
      losses.addAll(result.losses());
      return new Findings(
          cuts.scenes(), quiet.silences(Times.micros(result.duration())), level.loudness(), losses);
    }
  }

  private List<TargetSpec.Mapping> mappings(
      MediaInfo info, Map<MediaType, EncodingSpec> wanted, List<Loss> losses) {
    if (info.best(MediaType.VIDEO).isEmpty() && info.best(MediaType.AUDIO).isEmpty()) {
      throw new InvalidMediaException(
          "Cannot analyse " + info.name() + ": it has neither picture nor sound");
    }
    List<TargetSpec.Mapping> mappings = new ArrayList<>();
    for (MediaType type : wanted.keySet()) {
      StreamInfo stream = info.best(type).orElse(null);
      if (stream == null) {
        losses.add(new Loss(Loss.Reason.TRACK, info.name() + " has no " + type + " to analyse"));
      } else {
        mappings.add(new TargetSpec.Mapping("0:" + stream.index(), wanted.get(type)));
      }
    }
    StreamInfo video = info.best(MediaType.VIDEO).filter(Infos::isVideo).orElse(null);
    if (silences && !scenes && !mappings.isEmpty() && video != null) {
      // The picture may outlast the sound, and its packets tell by how much.
      mappings.add(new TargetSpec.Mapping("0:" + video.index(), EncodingSpec.COPY));
    }
    return mappings;
  }

  private static EncodingSpec measuring(EncoderSettings settings, List<Meter> meters) {
    return EncodingSpec.ENCODE
        .withEncoder(settings)
        .withStep(
            frame -> {
              Closing.runOrClose(frame, () -> meters.forEach(meter -> meter.accept(frame)));
              return frame;
            });
  }
}
