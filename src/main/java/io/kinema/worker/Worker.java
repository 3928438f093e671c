package io.kinema.worker;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.Progress;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Times;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The host's end of one worker process. Its pipes are served by threads of their own, so that no
 * wait for it is unbounded.
 */
final class Worker implements AutoCloseable {
  private static final Duration START_TIME = Duration.ofSeconds(60);

  private final Process process;
  private final long memoryLimit;
  private final BlockingQueue<Message> replies = new LinkedBlockingQueue<>();
  private final BlockingQueue<byte[]> requests = new LinkedBlockingQueue<>();
  private final Thread reader;
  private final Thread writer;
  private volatile boolean closed;
  private boolean ready;

  Worker(List<String> command, long memoryLimit) {
    this.memoryLimit = memoryLimit;
    ProcessBuilder builder = new ProcessBuilder(command);
    // Or glibc returns the frames' memory after each job, and the next one faults it in again.
    builder.environment().putIfAbsent("MALLOC_MMAP_THRESHOLD_", Integer.toString(16 << 20));
    builder.environment().putIfAbsent("MALLOC_TRIM_THRESHOLD_", Integer.toString(32 << 20));
    try {
      process = builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    } catch (IOException e) {
      throw Errors.of(e, "start a worker");
    }
    reader = serve("reader", this::readReplies);
    writer = serve("writer", this::writeRequests);
  }

  private Thread serve(String role, Runnable work) {
    Thread thread = new Thread(work, "kinema-worker-" + process.pid() + "-" + role);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private void readReplies() {
    try (DataInputStream in = new DataInputStream(process.getInputStream())) {
      while (!closed) {
        replies.add(Wire.decode(in));
      }
    } catch (IOException ended) {
      // What follows is the same however it ended.
    } finally {
      replies.add(new Message.Stop());
    }
  }

  private void writeRequests() {
    try (OutputStream out = process.getOutputStream()) {
      while (!closed) {
        out.write(requests.take());
        out.flush();
      }
    } catch (IOException | InterruptedException ended) {
      // The reader reports the end.
    }
  }

  long pid() {
    return process.pid();
  }

  boolean isAlive() {
    return !closed && process.isAlive();
  }

  void send(byte[] request) {
    requests.add(request);
  }

  void awaitReady() {
    if (!ready) {
      try {
        if (await("start a worker", START_TIME, progress -> {}) instanceof Message.Failed failed) {
          throw failed.exception();
        }
      } catch (RuntimeException e) {
        close();
        throw e;
      }
    }
    ready = true;
  }

  /**
   * Returns the answer to the last request. Whatever leaves the job unfinished kills the worker.
   */
  Message await(String step, Duration limit, Consumer<Progress> onProgress) {
    long deadline = System.nanoTime() + Times.nanos(limit);
    return Closing.onFailure(
        this,
        () -> {
          try {
            while (true) {
              Message next = replies.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
              if (next == null) {
                throw new LimitExceededException(
                    "Cannot %s within the worker's limit of %s ms (WorkerPool.Builder.timeLimit)"
                        .formatted(step, limit.toMillis()));
              }
              if (next instanceof Message.Stop) {
                throw death(step);
              }
              if (!(next instanceof Message.Report report)) {
                return next;
              }
              onProgress.accept(report.progress());
            }
          } catch (InterruptedException e) {
            throw Errors.interrupted(step, e);
          }
        });
  }

  private MediaException death(String step) throws InterruptedException {
    if (closed) {
      return new CancelledException("Cannot " + step + ": the worker pool was closed");
    }
    int code = process.waitFor(2, TimeUnit.SECONDS) ? process.exitValue() : -1;
    return code == WorkerMain.OUT_OF_MEMORY
        ? new LimitExceededException(
            "Cannot %s within the worker's limit of %s bytes (WorkerPool.Builder.memoryLimit)"
                .formatted(step, memoryLimit))
        : new WorkerCrashedException(
            "Cannot " + step + ": the worker process died with exit code " + code);
  }

  @Override
  public void close() {
    closed = true;
    process.toHandle().destroyForcibly();
    writer.interrupt();
    process.onExit().join();
    Jobs.join(reader);
    Jobs.join(writer);
    Closing.all(process.getErrorStream());
  }
}
