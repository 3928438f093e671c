package io.kinema.transcode.edit;

import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.step.CueFeed;

/** What edits need of the job that runs them. */
public interface EditResources {
  InputSpec input(int index);

  /** Opens a subtitle stream of an input, on the clip's clock. The caller closes it. */
  CueFeed cues(int input, int stream);

  /** Takes what the edits could not do. */
  Damage losses();

  /** Tells whether the user has ended the job early, so that nothing is to be made longer. */
  boolean isStopping();

  /** Describes a graph that works on whole pictures, within the job's threads. */
  GraphSpec graph(String filters);
}
