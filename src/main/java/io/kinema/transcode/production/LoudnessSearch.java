package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.Loudness;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.measure.EncodedLoudness;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the gain for each sound of a job, by encoding the sound alone and measuring what comes out.
 * A downmix, a limiter and a codec each move the loudness or the peaks, in ways that only trying
 * tells.
 */
final class LoudnessSearch {
  /**
   * In dB. Meters differ a little, so the search stays inside what is promised: 1 LU, and peaks of
   * -1.
   */
  private static final double TOLERANCE = 0.4;

  private static final double HIGHEST_PEAK = -1.15;
  private static final double AIMED_PEAK = -1.4;

  /** With this much room below the highest peak, a plain gain needs no second look. */
  private static final double SAFE_PEAK = -3;

  private static final int MOST_TAKES = 10;

  /** In milliseconds: how fast the limiter lets go at first, and at the very least. */
  private static final double GENTLE_RELEASE = 50;

  private static final double HARD_RELEASE = 1;

  /** Where the peak of a sound is put that is too quiet for the meter. */
  private static final double AUDIBLE_PEAK = -10;

  /** A gain, where a limiter holds the peaks (NaN is no limiter), and how fast that lets go. */
  private record Level(double gain, double ceiling, double release) {
    String filters(int rate) {
      // The peaks between samples show at four times the rate.
      return String.format(Locale.ROOT, "volume=%.3fdB:precision=double", gain)
          + (Double.isNaN(ceiling)
              ? ""
              : String.format(
                  Locale.ROOT,
                  ",aresample=%d,alimiter=limit=%.5f:attack=%.2f:release=%.2f:level=0:latency=1",
                  4 * Math.max(48000, rate),
                  Math.pow(10, ceiling / 20),
                  Math.max(0.2, release / 10),
                  release));
    }
  }

  private final Takes takes;
  private final Map<List<EncodingSpec>, Map<String, Track>> searched = new HashMap<>();
  private Map<String, Track> tracks = Map.of();
  private double target = Double.NaN;

  LoudnessSearch(Takes takes) {
    this.takes = takes;
  }

  /** Returns the job with the gains that its last loudness edit calls for, if it has one. */
  TranscodeSpec settle(TranscodeSpec job) {
    job.edits()
        .forEach(
            edit ->
                target = edit instanceof EditSpec.Normalize normalize ? normalize.lufs() : target);
    if (Double.isNaN(target)) {
      return job;
    }
    tracks =
        searched.computeIfAbsent(
            job.targets().stream().map(output -> output.encoding(MediaType.AUDIO)).toList(),
            settings -> search(job));
    return job.withLevels(levels(tracks, track -> track.best));
  }

  private Map<String, Track> search(TranscodeSpec job) {
    Map<String, Track> found = new TreeMap<>();
    for (int take = 0;
        take == 0
            || (take < MOST_TAKES && found.values().stream().anyMatch(track -> !track.settled));
        take++) {
      Map<String, EncodedLoudness> meters = new HashMap<>();
      try {
        takes.run(
            job.withLevels(levels(found, track -> track.next)),
            whole ->
                whole
                    .withOutputs(List.of())
                    .withPlanner(
                        (inputs, changing) ->
                            soundAlone(whole.planner().plan(inputs, changing), found, meters)),
            0.1);
        meters.forEach(
            (key, meter) ->
                requireNonNull(found.get(key)).learn(meter.loudness(), meter.truePeak()));
      } finally {
        Closing.all(meters.values());
      }
    }
    return found;
  }

  private static Map<String, String> levels(
      Map<String, Track> tracks, Function<Track, Level> which) {
    return tracks.entrySet().stream()
        .collect(
            Collectors.toUnmodifiableMap(
                Map.Entry::getKey,
                track -> which.apply(track.getValue()).filters(track.getValue().rate)));
  }

  private JobPlan soundAlone(
      JobPlan plan, Map<String, Track> found, Map<String, EncodedLoudness> meters) {
    List<StreamPlan> sounds = new ArrayList<>();
    for (int output = 0; output < plan.outputs().size(); output++) {
      for (StreamPlan stream : plan.outputs().get(output).streams()) {
        String key = TranscodeSpec.levelKey(stream.origin(), output);
        if (stream.type() == MediaType.AUDIO
            && stream.action() instanceof StreamAction.Encode encode
            && stream.origin() instanceof StreamRef ref
            && !found.computeIfAbsent(key, absent -> new Track(ref)).settled) {
          sounds.add(
              stream.withAction(
                  encode.withMonitor(
                      meters.computeIfAbsent(key, absent -> new EncodedLoudness()))));
        }
      }
    }
    OutputPlan nowhere =
        new OutputPlan(OutputSpec.nowhere(), Times.NONE, Times.NONE, Long.MAX_VALUE, false);
    return plan.withOutputs(sounds.isEmpty() ? List.of() : List.of(nowhere.withStreams(sounds)));
  }

  /** Returns where the gains that were settled last fall short. */
  List<Loss> losses() {
    if (!Double.isNaN(target) && tracks.isEmpty()) {
      return List.of(
          new Loss(Loss.Reason.LOUDNESS, "There is no sound whose loudness could be set"));
    }
    List<Loss> losses = new ArrayList<>();
    tracks
        .values()
        .forEach(
            track ->
                track
                    .shortfall()
                    .ifPresent(
                        words ->
                            losses.add(
                                new Loss(
                                    Loss.Reason.LOUDNESS,
                                    OptionalInt.empty(),
                                    Optional.of(track.label),
                                    List.of(),
                                    "The audio of " + track.label + " " + words))));
    return losses;
  }

  /** The search for one sound. */
  private final class Track {
    final String label;
    final int rate;
    Level next = new Level(0, Double.NaN, GENTLE_RELEASE);
    Level best = next;
    boolean settled;
    private @Nullable Loudness reached;

    Track(StreamRef sound) {
      label = sound.toString();
      rate = sound.facts().sampleRate();
    }

    void learn(Optional<Loudness> measured, double truePeak) {
      Loudness now = measured.orElse(null);
      if (now == null) {
        settled = next.gain != 0 || !Double.isFinite(truePeak) || truePeak > AUDIBLE_PEAK;
        next = new Level(settled ? 0 : AUDIBLE_PEAK - truePeak, Double.NaN, GENTLE_RELEASE);
        return;
      }
      double error = target - now.integrated();
      if (reached == null || badness(now) < badness(reached)) {
        reached = now;
        best = next;
      }
      settled = Math.abs(error) <= TOLERANCE && now.truePeak() <= HIGHEST_PEAK;
      boolean limited = !Double.isNaN(next.ceiling);
      // Under a limiter, more gain yields little; a quicker limiter yields more.
      boolean held = limited && error > TOLERANCE;
      double peak = now.truePeak() + (limited ? 0 : error);
      double ceiling =
          peak <= HIGHEST_PEAK
              ? next.ceiling
              : limited ? Math.max(-20, next.ceiling - (peak - AIMED_PEAK)) : AIMED_PEAK;
      // Near the meter's gate, and where it clipped, a sound does not follow its gain.
      boolean linear =
          next.gain == 0
              && peak <= SAFE_PEAK
              && now.truePeak() < 0
              && Math.min(target, now.integrated()) > -45;
      next =
          new Level(
              next.gain + error * (held ? 1.5 : 1),
              ceiling,
              held ? Math.max(HARD_RELEASE, next.release / (1 + error)) : next.release);
      if (linear && !settled) {
        settled = true;
        best = next;
        reached = new Loudness(target, peak, now.range());
      }
    }

    /** A peak that is too high is worse than any error in the loudness. */
    private double badness(Loudness sound) {
      return Math.abs(target - sound.integrated()) + (sound.truePeak() > HIGHEST_PEAK ? 100 : 0);
    }

    Optional<String> shortfall() {
      if (reached == null) {
        return Optional.of("keeps its level: it is silent, or too short to measure");
      }
      return Math.abs(target - reached.integrated()) <= 1 && reached.truePeak() <= -1
          ? Optional.empty()
          : Optional.of(
              String.format(
                  Locale.ROOT,
                  "has %s, not %.1f LUFS under a peak of -1 dB: its peaks stand too far above the rest",
                  reached,
                  target));
    }
  }
}
