package io.kinema.internal;

import java.util.function.Supplier;
import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;

/** One job, for Java Flight Recorder. */
@Name("io.kinema.Job")
@Label("Media Job")
@Category("Kinema")
final class JobEvent extends Event {
  @Label("Kind")
  String kind = "";

  @Label("Input")
  String input = "";

  @Label("Failure")
  String failure = "";

  static <R> R around(String kind, String input, Supplier<R> job) {
    JobEvent event = new JobEvent();
    event.kind = kind;
    event.input = input;
    event.begin();
    try {
      return job.get();
    } catch (RuntimeException | Error e) {
      event.failure = e.getClass().getSimpleName();
      throw e;
    } finally {
      event.commit();
    }
  }
}
