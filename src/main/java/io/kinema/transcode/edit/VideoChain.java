package io.kinema.transcode.edit;

import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.transcode.step.Filtering;
import io.kinema.transcode.step.FrameStep;
import io.kinema.transcode.step.LastFrameHold;
import io.kinema.transcode.step.RateWatch;
import io.kinema.transcode.step.Regrid;
import io.kinema.transcode.step.ScreenTime;
import java.util.List;

/** Collects the steps that edit one video. */
public record VideoChain(StreamEdits edits, EditResources resources, List<FrameStep> steps) {
  /** Reshaped frames are no longer a projection of a sphere, nor a pair of views. */
  private static final String FLAT = "sidedata=delete:SPHERICAL,sidedata=delete:STEREO3D";

  /** Returns the steps, which the caller links and closes. */
  public static List<FrameStep> of(StreamEdits edits, EditResources resources) {
    return Closing.collect(steps -> new VideoChain(edits, resources, steps).build());
  }

  private void build() {
    RateWatch source = Times.isKnown(edits.statedRate()) ? new RateWatch(edits.statedRate()) : null;
    if (source != null) {
      add(source);
    }
    if (edits.has(EditTrait.DRAWS) || edits.has(EditTrait.RESHAPES)) {
      add(new Filtering(new Refilter(new AsViewed(edits), resources::graph)));
    }
    if (!edits.onlyReshapes()) {
      add(new ScreenTime());
    }
    for (PlannedEdit planned : edits.steps()) {
      if (planned.edit().has(EditTrait.NEEDS_LENGTH)) {
        add(new LastFrameHold(planned.clip().length(), resources::isStopping));
      }
      planned.edit().addSteps(this, planned);
    }
    if (edits.regular()) {
      add(new Regrid(edits.frameRate(), source));
    }
  }

  void add(FrameStep step) {
    steps.add(step);
  }

  /** Adds filters that change the picture's shape, and keep its pixel format. */
  void reshape(Refilter.Chooser filters) {
    Refilter.Chooser flat =
        frame ->
            GraphSpec.chain(filters.filters(frame), FLAT, "format=" + frame.params().formatName());
    add(new Filtering(new Refilter(flat, resources::graph)));
  }
}
