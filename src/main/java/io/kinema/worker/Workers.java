package io.kinema.worker;

import io.kinema.core.Progress;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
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

/** The processes of a pool, and who has which. Safe from any thread. */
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

  /** Starts them, and waits until they are ready. */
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
  <R> R locked(Supplier<R> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public <R> Execution<R> prepare(Task<R> task, Consumer<Progress> onProgress) {
    return new RemoteExecution<>(this, task, onProgress);
  }

  /**
   * Runs a task in a worker. {@code assigned} is told the worker once it has the task, and null
   * when it is done.
   */
  @SuppressWarnings("unchecked") // A worker answers with what the task returned.
  <R> R call(Task<R> task, Consumer<@Nullable Worker> assigned, Consumer<Progress> onProgress) {
    String input = task.input().name();
    try (FileHandover handover = new FileHandover(timeLimit)) {
      Message request = new Message.Start(task.handOver(handover));
      return Jobs.record(
          "worker " + task.kind(),
          input,
          () -> {
            Message reply = exchange(request, task.kind() + " " + input, assigned, onProgress);
            if (reply instanceof Message.Failed failed) {
              if (failed.keptOutputs()) {
                handover.commit();
              }
              throw failed.exception();
            }
            handover.commit();
            return (R) ((Message.Done) reply).result();
          });
    }
  }

  private Message exchange(
      Message request,
      String step,
      Consumer<@Nullable Worker> assigned,
      Consumer<Progress> onProgress) {
    Worker worker = locked(() -> take(step));
    try {
      worker.awaitReady();
      // Only now, or each request in the queue would hold a copy of its bytes.
      worker.send(request.toBytes());
      assigned.accept(worker);
      return worker.await(step, timeLimit, onProgress);
    } finally {
      giveBack(worker, assigned);
    }
  }

  private Worker take(String step) {
    while (true) {
      if (closed) {
        throw new IllegalStateException("This worker pool is closed");
      }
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

  private void giveBack(Worker worker, Consumer<@Nullable Worker> assigned) {
    lock.lock();
    try {
      assigned.accept(null);
      idle.addFirst(worker);
      freed.signal();
      if (!closed) {
        replaceDead();
      }
    } finally {
      lock.unlock();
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
}
