package io.kinema.worker;

import io.kinema.core.ImageFormat;
import io.kinema.format.Demuxer;
import io.kinema.internal.Natives;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.render.ThumbnailRequest;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.TranscodeSpec;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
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
  private final Object abandoning = new Object();
  private volatile @Nullable Run conversion;
  private @Nullable Thread working;
  private boolean abandoned;

  private WorkerMain(long memoryLimit) {
    this.memoryLimit = memoryLimit;
  }

  public static void main(String[] args) throws InterruptedException {
    System.setOut(System.err);
    WorkerMain worker = new WorkerMain(Long.parseLong(args[0]));
    ExecutorService jobs = Executors.newSingleThreadExecutor();
    jobs.execute(() -> worker.answer(Message.Kind.READY, worker::warmUp));
    try {
      for (DataInputStream in = new DataInputStream(new BufferedInputStream(System.in)); ; ) {
        worker.accept(Wire.decode(in), jobs);
      }
    } catch (IOException hostGone) {
      // A cancelled job removes its partial files.
      jobs.shutdownNow();
      jobs.awaitTermination(500, TimeUnit.MILLISECONDS);
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  private Object warmUp() {
    Natives.capAllocations(memoryLimit);
    return Thumbnail.of(Input.generated("testsrc2=s=64x64:d=0.1"))
        .at(Duration.ZERO)
        .fit(32, 32)
        .asBytes(ImageFormat.JPEG);
  }

  private void accept(Message request, ExecutorService jobs) {
    if (request.kind() == Message.Kind.STOP) {
      Run running = conversion;
      if (running != null && !running.stop()) {
        abandon();
      }
      return;
    }
    Supplier<Object> work =
        switch (request.kind()) {
          case PROBE -> () -> Demuxer.probe(IoAccess.input(request.as(InputSpec.class)));
          case THUMBNAIL -> request.as(ThumbnailRequest.class)::render;
          default -> {
            TranscodeSpec job = request.as(TranscodeSpec.class);
            Run run =
                new Run(job.toJob(progress -> send(new Message(Message.Kind.PROGRESS, progress))));
            conversion = run;
            yield request.kind() == Message.Kind.PLAN ? run::plan : run::execute;
          }
        };
    synchronized (abandoning) {
      abandoned = false;
    }
    jobs.execute(() -> answer(Message.Kind.DONE, () -> interruptibly(work)));
  }

  /** Cancels a job that is still opening its inputs, or has not begun. */
  private void abandon() {
    synchronized (abandoning) {
      abandoned = true;
      if (working != null) {
        working.interrupt();
      }
    }
  }

  private Object interruptibly(Supplier<Object> work) {
    synchronized (abandoning) {
      working = Thread.currentThread();
      if (abandoned) {
        working.interrupt();
      }
    }
    try {
      return work.get();
    } finally {
      synchronized (abandoning) {
        working = null;
      }
    }
  }

  private void answer(Message.Kind kind, Supplier<Object> work) {
    Future<?> watching =
        watchdog.scheduleWithFixedDelay(
            () -> {
              if (Natives.residentBytes() > memoryLimit) {
                Runtime.getRuntime().halt(OUT_OF_MEMORY);
              }
            },
            10,
            10,
            TimeUnit.MILLISECONDS);
    try {
      send(new Message(kind, work.get()));
    } catch (RuntimeException | Error failure) {
      send(Message.failed(failure));
    } finally {
      watching.cancel(false);
    }
  }

  private synchronized void send(Message message) {
    try {
      host.write(Wire.encode(message));
    } catch (IOException hostGone) {
      // The main thread sees that too, and ends the process.
    }
  }
}
