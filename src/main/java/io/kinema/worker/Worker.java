package io.kinema.worker;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.Progress;
import io.kinema.internal.Closing;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.io.Staging;
import io.kinema.job.Serializer;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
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
  private static final int KEPT_ERROR_CHARACTERS = 1000;

  private final Process process;
  private final long memoryLimit;
  private final BlockingQueue<Message> replies = new LinkedBlockingQueue<>();
  private final BlockingQueue<byte[]> requests = new LinkedBlockingQueue<>();
  private final Thread reader;
  private final Thread writer;
  private final Thread errorReader;
  private volatile String lastErrors = "";
  private volatile boolean closed;
  private boolean ready;

  Worker(List<String> command, long memoryLimit) {
    this.memoryLimit = memoryLimit;
    ProcessBuilder builder = new ProcessBuilder(command);
    // Or glibc returns the frames' memory after each job, and the next one faults it in again.
    builder.environment().putIfAbsent("MALLOC_MMAP_THRESHOLD_", Integer.toString(16 << 20));
    builder.environment().putIfAbsent("MALLOC_TRIM_THRESHOLD_", Integer.toString(32 << 20));
    WorkerCommand.tidy(builder.environment());
    try {
      process = builder.start();
    } catch (IOException e) {
      throw Errors.of(e, "start a worker");
    }
    reader = serve("reader", this::readReplies);
    writer = serve("writer", this::writeRequests);
    errorReader = serve("errors", this::readErrors);
  }

  private void readErrors() {
    try (Reader errors =
        new InputStreamReader(process.getErrorStream(), Staging.fileNameCharset())) {
      char[] chunk = new char[KEPT_ERROR_CHARACTERS];
      for (int count; (count = errors.read(chunk)) > 0; ) {
        String all = lastErrors + new String(chunk, 0, count);
        lastErrors = all.substring(Math.max(0, all.length() - KEPT_ERROR_CHARACTERS));
      }
    } catch (IOException ended) {
      // What came until then is kept.
    }
  }

  /** If the worker never got ready, returns the end of its error output, for a message. */
  private String startErrors() {
    return ready || lastErrors.isBlank()
        ? ""
        : "; its error output ends: "
            + Secrets.hide(lastErrors.strip().replaceAll("\\s*\\R\\s*", " | "));
  }

  private Thread serve(String role, Runnable work) {
    return Daemons.start("kinema-worker-" + process.pid() + "-" + role, work);
  }

  private void readReplies() {
    try (DataInputStream in = new DataInputStream(process.getInputStream())) {
      while (!closed) {
        replies.add(Serializer.read(in, Message.class));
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
    if (!ready
        && await("start a worker", START_TIME, progress -> {}) instanceof Message.Failed failed) {
      close();
      throw failed.exception();
    }
    ready = true;
  }

  /** Returns the answer to the last request. If it gives up on the job, it kills the worker. */
  Message await(String step, Duration limit, Consumer<Progress> onProgress) {
    return Closing.onFailure(this, () -> answer(step, limit, onProgress));
  }

  private Message answer(String step, Duration limit, Consumer<Progress> onProgress) {
    long deadline = System.nanoTime() + Times.nanos(limit);
    try {
      while (true) {
        Message next = replies.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        if (next == null) {
          throw new LimitExceededException(
              "Cannot %s within the worker's limit of %s ms (WorkerPool.Builder.timeLimit)%s"
                  .formatted(step, limit.toMillis(), startErrors()));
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
  }

  private MediaException death(String step) throws InterruptedException {
    if (closed) {
      return new CancelledException("Cannot " + step + ": the worker pool was closed");
    }
    int code = process.waitFor(2, TimeUnit.SECONDS) ? process.exitValue() : -1;
    errorReader.join(1000);
    return code == WorkerMain.OUT_OF_MEMORY
        ? new LimitExceededException(
            "Cannot %s within the worker's limit of %s bytes (WorkerPool.Builder.memoryLimit)"
                .formatted(step, memoryLimit))
        : new WorkerCrashedException(
            "Cannot " + step + ": the worker process died with exit code " + code + startErrors());
  }

  @Override
  public void close() {
    closed = true;
    process.toHandle().destroyForcibly();
    writer.interrupt();
    process.onExit().join();
    Jobs.join(reader);
    Jobs.join(writer);
    Jobs.join(errorReader);
  }
}
