package io.kinema.transcode.edit;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.TimeMap;
import java.util.List;

/**
 * Turns the edits of a sound into the steps that do them. Between the steps, samples follow each
 * other without gaps and keep their format.
 */
public final class SoundSteps {
  private SoundSteps() {}

  /** The caller links and closes them. */
  public static List<FrameStep> of(StreamEdits edits, Materials materials) {
    return Closing.collect(
        steps -> {
          steps.add(new Filtering(Refilter.likeFirst(false)));
          steps.add(new Gapless(edits.start()));
          // Each stretching smears the sound a little, so changes of speed are put off and done as
          // one.
          double pending = 1;
          for (Step step : edits.steps()) {
            if (step.edit() instanceof EditSpec.Speed speed) {
              pending *= speed.factor();
              continue;
            }
            if (step.edit() instanceof EditSpec.AddSound) {
              addTempo(pending, steps);
              pending = 1;
            }
            add(step, pending, materials, steps);
          }
          addTempo(pending, steps);
        });
  }

  private static void addTempo(double factor, List<FrameStep> steps) {
    if (Math.abs(factor - 1) > 1e-9) {
      steps.add(new Tempo(factor));
    }
  }

  /**
   * The step's times are those of a sound that is {@code pending} times as fast as the frames still
   * are.
   */
  private static void add(Step step, double pending, Materials materials, List<FrameStep> steps) {
    EditSpec edit = step.edit();
    long length = Math.round(step.length() * pending);
    if (edit instanceof EditSpec.Fill) {
      steps.add(new SilentTail(length, materials::isStopping));
    } else if (edit instanceof EditSpec.Cut) {
      steps.add(new SoundCut(edit.after(TimeMap.SAME.faster(pending)).faster(1 / pending)));
    } else if (edit instanceof EditSpec.Fade fade) {
      long ramp = Math.max(1, Math.round(fade.length() * pending));
      steps.add(
          keepingFormat(
              "afade=t=%s:st=%sus:d=%sus"
                  .formatted(fade.in() ? "in" : "out", fade.in() ? 0 : length - ramp, ramp)));
    } else if (edit instanceof EditSpec.AddSound added && !added.replaces()) {
      steps.add(new SilentTail(length, materials::isStopping));
      steps.add(
          new Mixer(
              materials.input(step.input()), step.stream(), added.volume(), materials.losses()));
    } else if (edit instanceof EditSpec.AddSound added && added.volume() != 1) {
      steps.add(keepingFormat("volume=" + added.volume()));
    }
  }

  private static FrameStep keepingFormat(String filters) {
    return new Filtering(frame -> keepingFormat(filters, frame));
  }

  /** A lossless encoder takes its depth from the format of the samples. */
  static String keepingFormat(String filters, NativeFrame like) {
    return filters + ",aformat=f=" + like.params().formatName();
  }

  /** Returns the sample at a time in microseconds. */
  static long sample(long micros, int rate) {
    return Times.rescale(micros, Times.MICROS, Rational.of(1, rate));
  }

  /** Gives a frame its position in samples, and returns its end. */
  static long stamp(NativeFrame frame, long position) {
    frame.setTiming(position, frame.samples(), Rational.of(1, frame.sampleRate()));
    return position + frame.samples();
  }
}
