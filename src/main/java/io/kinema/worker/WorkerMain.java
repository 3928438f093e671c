package io.kinema.worker;

import io.kinema.core.Size;
import io.kinema.internal.Natives;
import io.kinema.internal.io.InputSpec;
import io.kinema.job.Execution;
import io.kinema.job.JobContext;
import io.kinema.job.Serializer;
import io.kinema.job.Task;
import io.kinema.thumbnail.render.ImageCodec;
import io.kinema.thumbnail.render.ThumbnailRequest;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A worker process. It runs one job at a time, and ends when its standard input does, so it cannot
 * outlive its host.
 */
final class WorkerMain {
  static final int OUT_OF_MEMORY = 86;

  private final OutputStream host = new FileOutputStream(FileDescriptor.out);
  private final long memoryLimit;
  private final ScheduledExecutorService watchdog = Executors.newSingleThreadScheduledExecutor();
  private final ExecutorService jobs = Executors.newSingleThreadExecutor();
  private Assignment current = new Assignment();

  private WorkerMain(long memoryLimit) {
    this.memoryLimit = memoryLimit;
  }

  public static void main(String[] args) throws InterruptedException {
    System.setOut(System.err);
    WorkerMain worker = new WorkerMain(Long.parseLong(args[0]));
    worker.accept(new Message.Start(worker.warmUp()));
    try {
      for (DataInputStream in = new DataInputStream(new BufferedInputStream(System.in)); ; ) {
        worker.accept(Serializer.read(in, Message.class));
      }
    } catch (IOException hostGone) {
      // A cancelled job removes its partial files.
      worker.jobs.shutdownNow();
      worker.jobs.awaitTermination(500, TimeUnit.MILLISECONDS);
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  /** The answer to this first task tells the host that the worker is ready. */
  private Task<?> warmUp() {
    ThumbnailRequest first = ThumbnailRequest.DEFAULT.withTime(Duration.ZERO);
    return new JobContext.OnInput<>(
        first.withBoxes(List.of(Size.of(32, 32))).withFormat(ImageCodec.JPEG),
        InputSpec.generated("testsrc2=s=64x64:d=0.1"));
  }

  private void accept(Message request) {
    if (request instanceof Message.Start start) {
      Assignment assignment = new Assignment();
      current = assignment;
      jobs.execute(() -> assignment.carryOut(start.task()));
    } else {
      current.stop();
    }
  }

  private void checkMemory() {
    if (Natives.residentBytes() > memoryLimit) {
      Runtime.getRuntime().halt(OUT_OF_MEMORY);
    }
  }

  private synchronized void send(Message message) {
    try {
      host.write(message.toBytes());
    } catch (IOException hostGone) {
      // The main thread sees that too, and ends the process.
    }
  }

  /** One task, which the host can stop. */
  private final class Assignment {
    private @Nullable Thread working;
    private @Nullable Execution<?> run;
    private boolean abandoned;

    /** Runs a task on this thread, and sends its result or its failure. */
    void carryOut(Task<?> task) {
      Future<?> watching =
          watchdog.scheduleWithFixedDelay(() -> checkMemory(), 10, 10, TimeUnit.MILLISECONDS);
      try {
        Natives.capAllocations(memoryLimit);
        setWorking(Thread.currentThread());
        Execution<?> execution = task.prepare(progress -> send(new Message.Report(progress)));
        follow(execution);
        send(new Message.Done(execution.execute()));
      } catch (RuntimeException | Error failure) {
        send(Message.Failed.of(failure, run != null && run.hasKeptOutputs()));
      } finally {
        setWorking(null);
        watching.cancel(false);
      }
    }

    /** Lets {@link #stop} finalise the outputs of a run, rather than cancel it. */
    private synchronized void follow(Execution<?> followed) {
      run = followed;
    }

    /**
     * Ends the task early. One that is still opening its inputs, or has not begun, is cancelled.
     */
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
}
