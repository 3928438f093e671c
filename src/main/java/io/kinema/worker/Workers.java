package io.kinema.worker;

import io.kinema.core.Progress;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Settings;
import io.kinema.job.Execution;
import io.kinema.job.Runner;
import io.kinema.job.Task;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The processes of a pool, and the jobs that run in them. Safe from any thread. */
final class Workers implements Runner, AutoCloseable {
  private final WorkerClasses classes = new WorkerClasses();
  private final List<String> command;
  private final Duration timeLimit;
  private final long memoryLimit;
  private final int size;
  private final Set<Worker> all = new HashSet<>();
  private final Deque<Worker> idle = new ArrayDeque<>();

  /** Not a monitor, which before Java 24 holds the carrier of a virtual thread that waits. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private final Condition freed = lock.newCondition();
  private boolean closed;

  /** Starts the processes, and waits until they are ready. */
  Workers(int size, Duration timeLimit, long memoryLimit, List<String> jvmOptions) {
    this.size = size;
    this.timeLimit = timeLimit;
    this.memoryLimit = memoryLimit;
    command = Closing.onFailure(classes, () -> WorkerCommand.of(classes, memoryLimit, jvmOptions));
    Closing.runOrClose(
        this,
        () -> {
          replaceDead();
          all.forEach(Worker::awaitReady);
        });
  }

  List<Long> pids() {
    return locked(() -> all.stream().filter(Worker::isAlive).map(Worker::pid).sorted().toList());
  }

  /** Runs while no worker is taken or given back. */
  private <R> R locked(Supplier<R> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public <R> Execution<R> prepare(Task<R> task, Consumer<Progress> onProgress) {
    return new RemoteExecution<>(task, onProgress);
  }

  private Worker take(String step) {
    while (true) {
      Settings.requireState(!closed, "This worker pool is closed");
      // If no process can be started, those who wait must each find that out.
      Closing.runOrClose(freed::signal, this::replaceDead);
      if (!idle.isEmpty()) {
        return idle.remove();
      }
      try {
        freed.await();
      } catch (InterruptedException e) {
        throw Errors.interrupted(step, e);
      }
    }
  }

  private void replaceDead() {
    for (Worker dead : idle.stream().filter(worker -> !worker.isAlive()).toList()) {
      idle.remove(dead);
      all.remove(dead);
      dead.close();
    }
    while (all.size() < size) {
      Worker fresh = new Worker(command, memoryLimit);
      all.add(fresh);
      idle.add(fresh);
    }
  }

  @Override
  public void close() {
    lock.lock();
    try {
      closed = true;
      freed.signalAll();
      Closing.all(() -> Closing.all(all), classes);
    } finally {
      lock.unlock();
    }
  }

  /** One run of a task in a worker. */
  private final class RemoteExecution<R> implements Execution<R> {
    private final Task<R> task;
    private final Consumer<Progress> onProgress;
    private volatile @Nullable Worker assigned;
    private volatile Progress progress = NOT_BEGUN;

    RemoteExecution(Task<R> task, Consumer<Progress> onProgress) {
      this.task = task;
      this.onProgress = onProgress;
    }

    @Override
    public R execute() {
      String input = task.input().name();
      try (FileHandover handover = new FileHandover(timeLimit)) {
        Message request = new Message.Start(task.handOver(handover));
        Supplier<R> job = () -> result(exchange(request, task.kind() + " " + input), handover);
        return Jobs.record("worker " + task.kind(), input, job);
      }
    }

    @SuppressWarnings("unchecked") // A worker answers with what the task returned.
    private R result(Message reply, FileHandover handover) {
      if (reply instanceof Message.Failed failed) {
        if (failed.keptOutputs()) {
          handover.commit();
        }
        throw failed.exception();
      }
      handover.commit();
      return (R) ((Message.Done) reply).result();
    }

    private Message exchange(Message request, String step) {
      Worker worker = locked(() -> take(step));
      try {
        worker.awaitReady();
        // Only now, or each request in the queue would hold a copy of its bytes.
        worker.send(request.toBytes());
        assigned = worker;
        return worker.await(step, timeLimit, this::report);
      } finally {
        giveBack(worker);
      }
    }

    private void giveBack(Worker worker) {
      lock.lock();
      try {
        assigned = null;
        idle.addFirst(worker);
        freed.signal();
        if (!closed) {
          replaceDead();
        }
      } finally {
        lock.unlock();
      }
    }

    private void report(Progress now) {
      progress = now;
      Jobs.report(onProgress, now);
    }

    @Override
    public boolean stop() {
      // The worker is given back under the same lock, so the message cannot reach its next job.
      return locked(
          () -> {
            Worker busy = assigned;
            if (busy != null) {
              busy.send(new Message.Stop().toBytes());
            }
            return busy != null || progress.fraction().orElse(0) >= 1;
          });
    }

    @Override
    public Progress progress() {
      return progress;
    }
  }
}
