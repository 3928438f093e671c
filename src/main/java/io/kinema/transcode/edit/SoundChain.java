package io.kinema.transcode.edit;

import io.kinema.internal.Closing;
import io.kinema.internal.graph.Refilter;
import io.kinema.transcode.step.Filtering;
import io.kinema.transcode.step.FrameStep;
import io.kinema.transcode.step.Gapless;
import io.kinema.transcode.step.SilentTail;
import io.kinema.transcode.step.Tempo;
import java.util.List;

/**
 * Collects the steps that edit one sound. Between the steps, samples follow each other without gaps
 * and keep their format.
 */
public final class SoundChain {
  final EditResources resources;
  private final List<FrameStep> steps;

  /** Each stretching smears the sound a little, so changes of speed are put off and done as one. */
  private double pendingSpeed = 1;

  private SoundChain(EditResources resources, List<FrameStep> steps) {
    this.resources = resources;
    this.steps = steps;
  }

  /** Returns the steps, which the caller links and closes. */
  public static List<FrameStep> of(StreamEdits edits, EditResources resources) {
    return Closing.collect(
        steps -> {
          SoundChain sound = new SoundChain(resources, steps);
          sound.add(new Filtering(Refilter.likeFirst(false)));
          sound.add(new Gapless(edits.start()));
          edits.steps().forEach(planned -> planned.edit().addSteps(sound, planned));
          sound.applySpeed();
        });
  }

  void add(FrameStep step) {
    steps.add(step);
  }

  void filter(String filters) {
    add(new Filtering(frame -> Filtering.keepingFormat(filters, frame)));
  }

  /** Goes on with silence until a time of the edited clip. */
  void fillUntil(long time) {
    add(new SilentTail(frameTime(time), resources::isStopping));
  }

  void changeSpeed(double factor) {
    pendingSpeed *= factor;
  }

  double pendingSpeed() {
    return pendingSpeed;
  }

  /** Turns a time of the edited clip into that of the frames before the pending change of speed. */
  long frameTime(long time) {
    return Math.round(time * pendingSpeed);
  }

  void applySpeed() {
    if (Math.abs(pendingSpeed - 1) > 1e-9) {
      add(new Tempo(pendingSpeed));
    }
    pendingSpeed = 1;
  }
}
