package io.kinema.transcode.engine;

import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Log;
import io.kinema.transcode.flow.Item;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one pipeline. The first failure closes every queue and interrupts every thread, so
 * none can be left waiting.
 */
final class Threads implements AutoCloseable {
  private final Map<Stage, Thread> threads = new LinkedHashMap<>();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final CountDownLatch outputsLeft;
  private volatile boolean closing;

  Threads(List<Stage> stages, @Nullable Consumer<Log.Line> log) {
    long outputs = stages.stream().filter(stage -> stage instanceof MuxStage).count();
    outputsLeft = new CountDownLatch((int) outputs);
    for (Stage stage : stages) {
      threads.put(stage, Daemons.create("kinema-" + stage.name, () -> work(stage, log)));
    }
  }

  boolean includes(Thread thread) {
    return threads.containsValue(thread);
  }

  void start() {
    threads.values().forEach(Thread::start);
  }

  private void work(Stage stage, @Nullable Consumer<Log.Line> log) {
    try {
      Log.listen(log);
      stage.run();
      stage.send(Item.END);
      stage.inbox.close();
      if (stage instanceof MuxStage) {
        outputsLeft.countDown();
      } else if (stage instanceof FilterStage) {
        // Measuring filters report when they are freed, and only this thread has the job's log.
        stage.close();
      }
    } catch (Throwable e) {
      if (!closing && failure.compareAndSet(null, e)) {
        abort();
      }
    }
  }

  private void abort() {
    threads.keySet().forEach(stage -> stage.inbox.close());
    threads.values().forEach(Thread::interrupt);
    while (outputsLeft.getCount() > 0) {
      outputsLeft.countDown();
    }
  }

  /** Ends the inputs, so that the outputs are finalised with what has been read. */
  void stopSources() {
    threads.forEach(
        (stage, thread) -> {
          if (stage instanceof SourceStage source) {
            source.stop();
            thread.interrupt();
          }
        });
  }

  /** Waits a while, and tells whether all outputs are complete. Throws what a stage threw. */
  boolean await(long nanos) throws InterruptedException {
    boolean done = outputsLeft.await(nanos, TimeUnit.NANOSECONDS);
    Throwable thrown = failure.get();
    if (thrown != null) {
      throw Errors.unchecked(thrown);
    }
    return done;
  }

  @Override
  public void close() {
    closing = true;
    abort();
    threads.values().forEach(Jobs::join);
  }
}
