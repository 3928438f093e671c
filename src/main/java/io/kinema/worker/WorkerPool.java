package io.kinema.worker;

import io.kinema.core.CancelledException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.ContactSheet;
import io.kinema.thumbnail.Preview;
import io.kinema.thumbnail.Storyboard;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.Waveform;
import io.kinema.thumbnail.access.ThumbnailAccess;
import io.kinema.transcode.Analyzer;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Ladder;
import io.kinema.transcode.Source;
import io.kinema.transcode.Tagging;
import io.kinema.transcode.Transcode;
import io.kinema.transcode.access.TranscodeAccess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Pre-started child JVMs that run Kinema's jobs, one at a time each. If a worker crashes or exceeds
 * its time or memory limit, its job throws and the worker is replaced. Besides its own failures,
 * every job has those of {@link #probe(Input)} when it runs.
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
  private final Workers workers;

  private WorkerPool(Workers workers) {
    this.workers = workers;
  }

  /**
   * Returns a builder whose defaults are a worker for each core, and ten minutes and 2 GiB for each
   * job.
   */
  public static Builder builder() {
    return new Builder();
  }

  /** Like {@code Media.probe}, in a worker; see {@link #probe(Input)}. */
  public MediaInfo probe(String file) {
    return probe(Input.of(file));
  }

  /** Like {@code Media.probe}, in a worker; see {@link #probe(Input)}. */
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
    return context(input).run(new Probe());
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
    return ThumbnailAccess.THUMBNAIL.get().apply(context(input));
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
   * Like {@code Conversion.of}, in a worker; with {@link Source#joined(List)} it joins clips. See
   * {@link #convert(Input)}.
   */
  public Conversion convert(Source source) {
    return TranscodeAccess.CONVERSION.get().apply(source, workers);
  }

  /** Like {@code Transcode.from}, in a worker. See {@link #convert(Input)}. */
  public Transcode transcode(Input... inputs) {
    return transcode(Stream.of(inputs).map(Source::of).toArray(Source[]::new));
  }

  /** Like {@code Transcode.from}, in a worker. See {@link #convert(Input)}. */
  public Transcode transcode(Source... sources) {
    return TranscodeAccess.TRANSCODE.get().apply(List.of(sources), workers);
  }

  /** Like {@code Media.ladder}, in a worker. */
  public Ladder ladder(String file) {
    return ladder(Input.of(file));
  }

  /** Like {@code Media.ladder}, in a worker. */
  public Ladder ladder(Path file) {
    return ladder(Input.of(file));
  }

  /** Like {@code Media.ladder}, in a worker. */
  public Ladder ladder(Input input) {
    return TranscodeAccess.LADDER.get().apply(Source.of(input), workers);
  }

  /** Like {@code Media.tag}, in a worker. */
  public Tagging tag(String file) {
    return tag(Input.of(file));
  }

  /** Like {@code Media.tag}, in a worker. */
  public Tagging tag(Path file) {
    return tag(Input.of(file));
  }

  /** Like {@code Media.tag}, in a worker. */
  public Tagging tag(Input input) {
    return TranscodeAccess.TAGGING.get().apply(context(input));
  }

  /** Like {@code Media.analyze}, in a worker. */
  public Analyzer analyze(String file) {
    return analyze(Input.of(file));
  }

  /** Like {@code Media.analyze}, in a worker. */
  public Analyzer analyze(Path file) {
    return analyze(Input.of(file));
  }

  /** Like {@code Media.analyze}, in a worker. */
  public Analyzer analyze(Input input) {
    return TranscodeAccess.ANALYZER.get().apply(context(input));
  }

  /** Like {@code Media.sheet}, in a worker. */
  public ContactSheet sheet(String file) {
    return sheet(Input.of(file));
  }

  /** Like {@code Media.sheet}, in a worker. */
  public ContactSheet sheet(Path file) {
    return sheet(Input.of(file));
  }

  /** Like {@code Media.sheet}, in a worker. */
  public ContactSheet sheet(Input input) {
    return ThumbnailAccess.SHEET.get().apply(context(input));
  }

  /** Like {@code Media.storyboard}, in a worker. */
  public Storyboard storyboard(String file) {
    return storyboard(Input.of(file));
  }

  /** Like {@code Media.storyboard}, in a worker. */
  public Storyboard storyboard(Path file) {
    return storyboard(Input.of(file));
  }

  /** Like {@code Media.storyboard}, in a worker. */
  public Storyboard storyboard(Input input) {
    return ThumbnailAccess.STORYBOARD.get().apply(context(input));
  }

  /** Like {@code Media.preview}, in a worker. */
  public Preview preview(String file) {
    return preview(Input.of(file));
  }

  /** Like {@code Media.preview}, in a worker. */
  public Preview preview(Path file) {
    return preview(Input.of(file));
  }

  /** Like {@code Media.preview}, in a worker. */
  public Preview preview(Input input) {
    return ThumbnailAccess.PREVIEW.get().apply(context(input));
  }

  /** Like {@code Media.waveform}, in a worker. */
  public Waveform waveform(String file) {
    return waveform(Input.of(file));
  }

  /** Like {@code Media.waveform}, in a worker. */
  public Waveform waveform(Path file) {
    return waveform(Input.of(file));
  }

  /** Like {@code Media.waveform}, in a worker. */
  public Waveform waveform(Input input) {
    return ThumbnailAccess.WAVEFORM.get().apply(context(input));
  }

  private JobContext context(Input input) {
    return new JobContext(IoAccess.spec(input), workers);
  }

  /** Returns the process ids of the workers, for monitoring. */
  public synchronized List<Long> pids() {
    return workers.pids();
  }

  /** Ends the workers. Jobs in progress get a {@link CancelledException}. */
  @Override
  public synchronized void close() {
    workers.close();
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
      Settings.require(
          bytes >= LEAST_MEMORY,
          "A worker needs a memory limit of at least %s bytes, not %s",
          LEAST_MEMORY,
          bytes);
      memoryLimit = bytes;
      return this;
    }

    /**
     * Sets extra options for the workers' JVMs, in place of those of an earlier call. A {@code -cp}
     * among them replaces this JVM's class and module path. Of {@code JAVA_TOOL_OPTIONS} and {@code
     * JDK_JAVA_OPTIONS}, workers take only the system properties.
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
      return new WorkerPool(new Workers(size, timeLimit, memoryLimit, jvmOptions));
    }

    @Override
    public String toString() {
      return "WorkerPool.Builder[" + size + " workers]";
    }
  }
}
