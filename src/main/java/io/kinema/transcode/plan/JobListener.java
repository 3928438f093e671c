package io.kinema.transcode.plan;

import io.kinema.core.Plan;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.internal.Log;
import java.util.function.Supplier;

/** What a running job reports. Progress and the plan come on the job's thread, the rest on any. */
public interface JobListener {
  void progress(Progress now);

  /** Wraps the whole run. */
  default Result around(Supplier<Result> run) {
    return run.get();
  }

  default void planned(Plan plan) {}

  default void log(Log.Line line) {}

  /** Offers a line about each encoded video packet. */
  default void videoStatistics(Supplier<String> line) {}

  /** Takes the session description of each RTP output. */
  default void sessionDescription(String text) {}
}
