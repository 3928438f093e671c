package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Losses;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.transcode.measure.EncodedLoudness;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Finds the gain for each sound of a job, by encoding the sound alone and measuring what comes out.
 * A downmix, a limiter and a codec each move the loudness or the peaks, in ways that only trying
 * tells.
 */
public final class LoudnessSearch {
  private static final int MOST_TRIES = 10;

  private final RunSequence runs;
  private final Map<List<EncodingSpec>, Map<String, GainSearch>> searched = new HashMap<>();
  private Map<String, GainSearch> tracks = Map.of();
  private double target = Double.NaN;

  LoudnessSearch(RunSequence runs) {
    this.runs = runs;
  }

  /** Returns the job with the gains that its last loudness edit calls for, if it has one. */
  TranscodeSpec settle(TranscodeSpec job) {
    job.edits().forEach(edit -> target = edit.loudness().orElse(target));
    if (Double.isNaN(target)) {
      return job;
    }
    List<EncodingSpec> sounds = job.targets().stream().map(TargetSpec::audio).toList();
    tracks = searched.computeIfAbsent(sounds, absent -> search(job));
    return job.withLevels(levels(tracks, track -> track.best));
  }

  private Map<String, GainSearch> search(TranscodeSpec job) {
    Map<String, GainSearch> found = new TreeMap<>();
    int tries = 0;
    do {
      TranscodeSpec trial = job.withLevels(levels(found, track -> track.next));
      Map<String, EncodedLoudness> meters = new HashMap<>();
      Job.Planner planner =
          (inputs, changing) -> soundAlone(trial.plan(inputs, changing), found, meters);
      try {
        runs.run(trial, whole -> whole.withOutputs(List.of()).withPlanner(planner), 0.1);
        meters.forEach(
            (key, meter) ->
                requireNonNull(found.get(key)).learn(meter.loudness(), meter.truePeak()));
      } finally {
        Closing.all(meters.values());
      }
    } while (++tries < MOST_TRIES && found.values().stream().anyMatch(track -> !track.settled));
    return found;
  }

  private static Map<String, String> levels(
      Map<String, GainSearch> tracks, Function<GainSearch, GainSearch.Level> which) {
    Map<String, String> levels = new HashMap<>();
    tracks.forEach((key, track) -> levels.put(key, which.apply(track).filters(track.rate)));
    return Map.copyOf(levels);
  }

  private JobPlan soundAlone(
      JobPlan plan, Map<String, GainSearch> found, Map<String, EncodedLoudness> meters) {
    List<StreamPlan> sounds = new ArrayList<>();
    for (int output = 0; output < plan.outputs().size(); output++) {
      for (StreamPlan stream : plan.outputs().get(output).streams()) {
        String key = TranscodeSpec.levelKey(stream.origin(), output);
        if (stream.type() == MediaType.AUDIO
            && stream.action() instanceof StreamAction.Encode encode
            && stream.origin() instanceof StreamRef ref) {
          int rate = ref.facts().sampleRate();
          if (!found.computeIfAbsent(key, absent -> new GainSearch(target, stream.label(), rate))
              .settled) {
            EncodedLoudness meter = meters.computeIfAbsent(key, absent -> new EncodedLoudness());
            sounds.add(stream.withAction(encode.withMonitor(meter)));
          }
        }
      }
    }
    OutputPlan nowhere =
        new OutputPlan(OutputSpec.nowhere(), Times.NONE, Times.NONE, Long.MAX_VALUE, false);
    return plan.withOutputs(sounds.isEmpty() ? List.of() : List.of(nowhere.withStreams(sounds)));
  }

  /** Returns where the gains that were settled last fall short. */
  List<Loss> losses() {
    List<Loss> losses = new ArrayList<>();
    if (!Double.isNaN(target) && tracks.isEmpty()) {
      losses.add(new Loss(Loss.Reason.LOUDNESS, "There is no sound whose loudness could be set"));
    }
    for (GainSearch track : tracks.values()) {
      Optional<String> message =
          track.shortfall().map(how -> "The audio of " + track.label + " " + how);
      message.ifPresent(
          text -> losses.add(Losses.ofSource(Loss.Reason.LOUDNESS, track.label, text)));
    }
    return losses;
  }
}
