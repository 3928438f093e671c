package io.kinema.worker;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.Progress;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Access;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Jobs;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.ContactSheet;
import io.kinema.thumbnail.Preview;
import io.kinema.thumbnail.Storyboard;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.Waveform;
import io.kinema.thumbnail.render.Drawing;
import io.kinema.thumbnail.render.Renderer;
import io.kinema.thumbnail.render.Studio;
import io.kinema.thumbnail.render.ThumbnailRequest;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Source;
import io.kinema.transcode.Transcode;
import io.kinema.transcode.plan.Converter;
import io.kinema.transcode.plan.SourceSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Pre-started child JVMs that run Kinema's jobs, one at a time each. If a worker crashes or exceeds
 * its time or memory limit, its job throws and the worker is replaced.
 *
 * <p><b>This isolates crashes; it is not a security sandbox.</b> A worker runs as the same user,
 * with the same access to files and the network.
 *
 * <p>Safe from any thread; a job waits for a free worker, so a progress listener must not start
 * one. Close the pool to end the workers. They also end when this JVM does.
 *
 * <pre>{@code
 * try (WorkerPool pool = WorkerPool.builder().size(2).start()) {
 *   pool.thumbnail("upload.mp4").fit(320, 320).to("thumbnail.jpg");
 * }
 * }</pre>
 */
public final class WorkerPool implements AutoCloseable {
  private static final Function<Renderer, Thumbnail> THUMBNAIL =
      Access.lookUp(Renderer.class, Thumbnail.class);
  private static final Function<Converter, Conversion> CONVERSION =
      Access.lookUp(Converter.class, Conversion.class);

  private static final Function<Converter, Transcode> TRANSCODE =
      Access.lookUp(Converter.class, Transcode.class);
  private static final Function<Source, SourceSpec> SOURCE =
      Access.lookUp(Source.class, SourceSpec.class);

  private final WorkerClasses classes = new WorkerClasses();
  private final List<String> command;
  private final Duration timeLimit;
  private final long memoryLimit;
  private final int size;
  private final Set<Worker> all = new HashSet<>();
  private final Deque<Worker> idle = new ArrayDeque<>();
  private boolean closed;

  private WorkerPool(Builder settings) {
    timeLimit = settings.timeLimit;
    memoryLimit = settings.memoryLimit;
    size = settings.size;
    command =
        Closing.onFailure(
            classes, () -> WorkerCommand.of(classes, memoryLimit, settings.jvmOptions));
  }

  /**
   * Returns a builder whose defaults are a worker for each core, and ten minutes and 2 GiB for each
   * job.
   */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Like {@code Media.probe}, in a worker.
   *
   * @throws WorkerCrashedException if the worker dies
   * @throws MediaException for the other failures of {@link #probe(Input)}
   */
  public MediaInfo probe(String file) {
    return probe(Input.of(file));
  }

  /**
   * Like {@code Media.probe}, in a worker.
   *
   * @throws WorkerCrashedException if the worker dies
   * @throws MediaException for the other failures of {@link #probe(Input)}
   */
  public MediaInfo probe(Path file) {
    return probe(Input.of(file));
  }

  /**
   * Like {@code Media.probe}, in a worker.
   *
   * @throws WorkerCrashedException if the worker dies
   * @throws LimitExceededException if the job exceeds the pool's time or memory limit, or {@link
   *     Input#limits}
   * @throws CancelledException if the thread is interrupted, or the pool is closed during the job
   * @throws MediaException if the input cannot be opened, as in {@code Media.probe}
   * @throws IllegalStateException if the pool is closed
   */
  public MediaInfo probe(Input input) {
    return call(new Task.Probe(IoAccess.spec(input)));
  }

  /** Like {@code Media.thumbnail}, in a worker; see {@link #thumbnail(Input)}. */
  public Thumbnail thumbnail(String file) {
    return thumbnail(Input.of(file));
  }

  /** Like {@code Media.thumbnail}, in a worker; see {@link #thumbnail(Input)}. */
  public Thumbnail thumbnail(Path file) {
    return thumbnail(Input.of(file));
  }

  /**
   * Like {@code Media.thumbnail}, in a worker. A stream or channel is copied to a temporary file
   * first. Running the job can also fail as {@link #probe(Input)} does.
   */
  public Thumbnail thumbnail(Input input) {
    return THUMBNAIL.apply(
        new Renderer(
            ThumbnailRequest.of(IoAccess.spec(input)), request -> call(new Task.Render(request))));
  }

  /** Converts a file; see {@link #convert(Input)}. */
  public Conversion convert(String file) {
    return convert(Input.of(file));
  }

  /** Converts a file; see {@link #convert(Input)}. */
  public Conversion convert(Path file) {
    return convert(Input.of(file));
  }

  /**
   * Like {@code Media.convert}, in a worker. An {@code OutputStream} is written only at the end.
   * Running the job can also fail as {@link #probe(Input)} does, and throws {@link
   * IllegalArgumentException} if it uses {@code eachFrame} or {@code eachImage}.
   */
  public Conversion convert(Input input) {
    return convert(Source.of(input));
  }

  /**
   * Like {@code Conversion.of}, in a worker; with {@link Source#joined} it joins clips. See {@link
   * #convert(Input)}.
   */
  public Conversion convert(Source source) {
    return CONVERSION.apply(converter(source));
  }

  /** Like {@code Transcode.from}, in a worker. See {@link #convert(Input)}. */
  public Transcode transcode(Input... inputs) {
    return transcode(Stream.of(inputs).map(Source::of).toArray(Source[]::new));
  }

  /** Like {@code Transcode.from}, in a worker. See {@link #convert(Input)}. */
  public Transcode transcode(Source... sources) {
    return TRANSCODE.apply(converter(sources));
  }

  private Converter converter(Source... sources) {
    return new Converter(
        Stream.of(sources).map(SOURCE).toList(),
        (job, listener) -> new RemoteConversion(this, job, listener));
  }

  /** Like {@code Media.sheet}, in a worker; see {@link #sheet(Input)}. */
  public ContactSheet sheet(String file) {
    return sheet(Input.of(file));
  }

  /** Like {@code Media.sheet}, in a worker; see {@link #sheet(Input)}. */
  public ContactSheet sheet(Path file) {
    return sheet(Input.of(file));
  }

  /**
   * Like {@code Media.sheet}, in a worker. Running the job can also fail as {@link #probe(Input)}
   * does.
   */
  public ContactSheet sheet(Input input) {
    return inStudio(ContactSheet.class, input);
  }

  /** Like {@code Media.storyboard}, in a worker; see {@link #storyboard(Input)}. */
  public Storyboard storyboard(String file) {
    return storyboard(Input.of(file));
  }

  /** Like {@code Media.storyboard}, in a worker; see {@link #storyboard(Input)}. */
  public Storyboard storyboard(Path file) {
    return storyboard(Input.of(file));
  }

  /**
   * Like {@code Media.storyboard}, in a worker. Running the job can also fail as {@link
   * #probe(Input)} does.
   */
  public Storyboard storyboard(Input input) {
    return inStudio(Storyboard.class, input);
  }

  /** Like {@code Media.preview}, in a worker; see {@link #preview(Input)}. */
  public Preview preview(String file) {
    return preview(Input.of(file));
  }

  /** Like {@code Media.preview}, in a worker; see {@link #preview(Input)}. */
  public Preview preview(Path file) {
    return preview(Input.of(file));
  }

  /**
   * Like {@code Media.preview}, in a worker. Running the job can also fail as {@link #probe(Input)}
   * does.
   */
  public Preview preview(Input input) {
    return inStudio(Preview.class, input);
  }

  /** Like {@code Media.waveform}, in a worker; see {@link #waveform(Input)}. */
  public Waveform waveform(String file) {
    return waveform(Input.of(file));
  }

  /** Like {@code Media.waveform}, in a worker; see {@link #waveform(Input)}. */
  public Waveform waveform(Path file) {
    return waveform(Input.of(file));
  }

  /**
   * Like {@code Media.waveform}, in a worker. Running the job can also fail as {@link
   * #probe(Input)} does.
   */
  public Waveform waveform(Input input) {
    return inStudio(Waveform.class, input);
  }

  private <J> J inStudio(Class<J> job, Input input) {
    return Access.lookUp(Studio.class, job)
        .apply(new Studio(IoAccess.spec(input), this::draw, progress -> {}));
  }

  private <R> R draw(Drawing<R> drawing, InputSpec input, Consumer<Progress> onProgress) {
    return call(
        new Task.Draw<>(drawing, input),
        worker -> {},
        progress -> Jobs.report(onProgress, progress));
  }

  /** Returns the process ids of the workers, for monitoring. */
  public synchronized List<Long> pids() {
    return all.stream().filter(Worker::isAlive).map(Worker::pid).sorted().toList();
  }

  private <R> R call(Task<R> task) {
    return call(task, worker -> {}, progress -> {});
  }

  /**
   * Runs a task in a worker. {@code assigned} is told the worker once it has the task, and null
   * when it is done.
   */
  @SuppressWarnings("unchecked") // A worker answers with what the task returned.
  <R> R call(Task<R> task, Consumer<@Nullable Worker> assigned, Consumer<Progress> onProgress) {
    String input = task.input().name();
    try (Handover handover = new Handover(timeLimit)) {
      byte[] request = Wire.encode(new Message.Start(task.handOver(handover)));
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
      byte[] request,
      String step,
      Consumer<@Nullable Worker> assigned,
      Consumer<Progress> onProgress) {
    Worker worker = take(step);
    try {
      worker.awaitReady();
      worker.send(request);
      assigned.accept(worker);
      return worker.await(step, timeLimit, onProgress);
    } finally {
      giveBack(worker, assigned);
    }
  }

  private synchronized Worker take(String step) {
    while (true) {
      if (closed) {
        throw new IllegalStateException("This worker pool is closed");
      }
      replaceDead();
      if (!idle.isEmpty()) {
        return idle.remove();
      }
      try {
        wait();
      } catch (InterruptedException e) {
        throw Errors.interrupted(step, e);
      }
    }
  }

  private synchronized void giveBack(Worker worker, Consumer<@Nullable Worker> assigned) {
    assigned.accept(null);
    idle.addFirst(worker);
    notifyAll();
    if (!closed) {
      replaceDead();
    }
  }

  private synchronized void replaceDead() {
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

  /** Ends the workers. Jobs in progress get a {@link CancelledException}. */
  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
    Closing.all(() -> Closing.all(all), classes);
  }

  @Override
  public String toString() {
    return "WorkerPool" + pids();
  }

  /** The settings of a pool. For one thread at a time. */
  public static final class Builder {
    private static final long LEAST_MEMORY = 192 << 20;

    private int size = Runtime.getRuntime().availableProcessors();
    private Duration timeLimit = Duration.ofMinutes(10);
    private long memoryLimit = 2L << 30;
    private List<String> jvmOptions = List.of();

    private Builder() {}

    /**
     * Sets the number of workers.
     *
     * @throws IllegalArgumentException unless the number is from 1 to 1024
     */
    public Builder size(int workers) {
      size = Settings.requireCount(workers, 1024, "The workers");
      return this;
    }

    /**
     * Kills a worker whose job takes longer than this, not counting the wait for a free worker.
     * Copying an input stream to a temporary file has a separate limit of the same length.
     *
     * @throws IllegalArgumentException unless the limit is positive
     */
    public Builder timeLimit(Duration limit) {
      timeLimit = Times.requirePositive(limit, "A time limit");
      return this;
    }

    /**
     * Ends a worker whose resident memory exceeds this many bytes. It is checked every 10 ms.
     *
     * @throws IllegalArgumentException if the limit is below 192 MiB
     */
    public Builder memoryLimit(long bytes) {
      if (bytes < LEAST_MEMORY) {
        throw new IllegalArgumentException(
            "A worker needs a memory limit of at least " + LEAST_MEMORY + " bytes, not " + bytes);
      }
      memoryLimit = bytes;
      return this;
    }

    /**
     * Sets extra options for the workers' JVMs, in place of those of an earlier call. A {@code -cp}
     * among them replaces this JVM's class and module path.
     */
    public Builder jvmOptions(String... options) {
      jvmOptions = List.of(options);
      return this;
    }

    /**
     * Starts the workers, and waits until they are ready. The caller closes the pool.
     *
     * @throws MediaIOException if a process cannot be started
     * @throws UnsupportedMediaException if this runtime image has no {@code java} program
     * @throws WorkerCrashedException if a worker dies while starting, as with a bad JVM option; the
     *     message has the end of its error output
     * @throws LimitExceededException if a worker is not ready within a minute, or exceeds its
     *     memory limit
     * @throws CancelledException if the thread is interrupted
     */
    public WorkerPool start() {
      WorkerPool pool = new WorkerPool(this);
      return Closing.onFailure(
          pool,
          () -> {
            pool.replaceDead();
            pool.all.forEach(Worker::awaitReady);
            return pool;
          });
    }

    @Override
    public String toString() {
      return "WorkerPool.Builder[" + size + " workers]";
    }
  }
}
