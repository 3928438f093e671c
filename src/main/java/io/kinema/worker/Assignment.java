package io.kinema.worker;

import io.kinema.internal.Natives;
import io.kinema.job.Execution;
import io.kinema.job.Task;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One task inside a worker: how it reports to its host, and how the host stops it. */
final class Assignment {
  private final Consumer<Message> host;
  private @Nullable Thread working;
  private @Nullable Execution<?> run;
  private boolean abandoned;

  Assignment(Consumer<Message> host) {
    this.host = host;
  }

  /** Runs a task on this thread, and sends its result or its failure. */
  void carryOut(Task<?> task, long memoryLimit) {
    try {
      Natives.capAllocations(memoryLimit);
      setWorking(Thread.currentThread());
      Execution<?> execution = task.prepare(progress -> host.accept(new Message.Report(progress)));
      follow(execution);
      host.accept(new Message.Done(execution.execute()));
    } catch (RuntimeException | Error failure) {
      host.accept(Message.Failed.of(failure, run != null && run.hasKeptOutputs()));
    } finally {
      setWorking(null);
    }
  }

  /** Lets {@link #stop} finalise the outputs of a run, rather than cancel it. */
  private synchronized void follow(Execution<?> followed) {
    run = followed;
  }

  /** Ends the task early. One that is still opening its inputs, or has not begun, is cancelled. */
  synchronized void stop() {
    abandoned = run == null || !run.stop();
    setWorking(working);
  }

  private synchronized void setWorking(@Nullable Thread thread) {
    working = thread;
    if (abandoned && thread != null) {
      thread.interrupt();
    }
  }
}
