package io.kinema.transcode;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.kinema.core.CancelledException;
import io.kinema.core.Findings;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Loudness;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Progress;
import io.kinema.core.TimeRange;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.transcode.access.TranscodeAccess;
import io.kinema.transcode.measure.AnalysisSpec;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A job that finds scenes, silences and loudness, in one pass over the main video and the main
 * sound. Its ranges go straight into {@link Edit#keep(List)} and {@link Edit#remove(List)}.
 * Interrupting the thread cancels it. Immutable, and safe to share and to run again: each setting
 * returns a changed copy.
 *
 * <pre>{@code
 * Media.convert("talk.mp4").edit(Edit.remove(Media.analyze("talk.mp4").asSilences())).to("tight.mp4");
 * }</pre>
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Analyzer {
  static {
    TranscodeAccess.ANALYZER.connect(context -> new Analyzer(context, AnalysisSpec.DEFAULT));
  }

  private final JobContext context;
  private final AnalysisSpec spec;

  private Analyzer(JobContext context, AnalysisSpec spec) {
    this.context = context;
    this.spec = spec;
  }

  /** Returns a job that analyses an input. */
  public static Analyzer of(Input input) {
    return new Analyzer(JobContext.here(IoAccess.spec(input)), AnalysisSpec.DEFAULT);
  }

  /**
   * Sets how much of the picture must change at once for a new scene. The default is 0.1; lower
   * finds more. A slow dissolve does not start a scene.
   *
   * @throws IllegalArgumentException unless the threshold is from 0.001 to 1
   */
  public Analyzer sceneThreshold(double threshold) {
    return with(
        spec.withSceneThreshold(Settings.requireWithin(threshold, 0.001, 1, "A threshold")));
  }

  /**
   * Sets what a silence is: all channels stay below a level for at least a time. The default is -50
   * dB for half a second. Video before the sound starts or after it ends counts as silence.
   *
   * @throws IllegalArgumentException unless the level is from -120 to 0 dB, and the time from 10 ms
   *     to an hour
   */
  public Analyzer silence(double decibels, Duration shortest) {
    Settings.requireWithin(Times.seconds(shortest), 0.01, 3600, "A silence's seconds");
    return with(
        spec.withSilenceDecibels(Settings.requireWithin(decibels, -120, 0, "A level in dB"))
            .withShortestSilence(Times.micros(shortest)));
  }

  /** Leaves the scenes out of {@link #run()}, which spares decoding the video. */
  public Analyzer withoutScenes() {
    return with(spec.withScenes(false));
  }

  /** Reports progress as {@link Conversion#onProgress} does. */
  public Analyzer onProgress(Consumer<Progress> listener) {
    return new Analyzer(context.withOnProgress(listener), spec);
  }

  private Analyzer with(AnalysisSpec changed) {
    return new Analyzer(context, changed);
  }

  /**
   * Finds all three.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media, is too damaged, or has neither picture nor
   *     sound
   * @throws UnsupportedMediaException if this build lacks its format or a decoder
   * @throws LimitExceededException if the job exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws MediaException if the progress listener throws; that exception is the cause
   */
  public Findings run() {
    return context.run(spec);
  }

  /**
   * Finds only the scenes; none if there is no video.
   *
   * @throws MediaException for the failures of {@link #run()}
   */
  @CanIgnoreReturnValue
  public List<TimeRange> asScenes() {
    return with(spec.withScenes(true).withSilences(false).withLoudness(false)).run().scenes();
  }

  /**
   * Finds only the silences; none if there is no sound.
   *
   * @throws MediaException for the failures of {@link #run()}
   */
  @CanIgnoreReturnValue
  public List<TimeRange> asSilences() {
    return with(spec.withScenes(false).withLoudness(false)).run().silences();
  }

  /**
   * Measures only the loudness; empty if there is no sound, or it is silent or shorter than 0.4 s.
   *
   * @throws MediaException for the failures of {@link #run()}
   */
  @CanIgnoreReturnValue
  public Optional<Loudness> asLoudness() {
    return with(spec.withScenes(false).withSilences(false)).run().loudness();
  }

  @Override
  public String toString() {
    return "Analyzer of " + context.input().name() + "; run() runs it";
  }
}
