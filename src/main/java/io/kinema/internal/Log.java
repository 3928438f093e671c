package io.kinema.internal;

import static org.bytedeco.ffmpeg.global.avutil.av_log_set_level;
import static org.bytedeco.ffmpeg.global.avutil.setLogCallback;

import io.kinema.core.MediaException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avutil.LogCallback;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * Receives FFmpeg's log. The native callback only stores lines; {@link #flush} delivers them after
 * the native call has returned, so no foreign code ever runs under a native frame.
 */
public final class Log {
  public static final int FATAL = 8;
  public static final int ERROR = 16;
  public static final int WARNING = 24;
  public static final int INFO = 32;

  /**
   * One whole line, without secrets. Lower levels are more severe.
   *
   * @param addressed the text with the addresses in its prefix, as the programs print it
   */
  public record Line(int level, String text, String addressed) {}

  private static final int MOST_PENDING = 4096;

  private static final ThreadLocal<@Nullable Pending> PENDING = new ThreadLocal<>();

  /** Lines from FFmpeg's own threads, which belong to no known job. */
  private static final Queue<Line> STRAY = new ConcurrentLinkedQueue<>();

  private static final AtomicInteger STRAY_COUNT = new AtomicInteger();
  private static final List<Integer> WANTED_LEVELS = new ArrayList<>();

  // JavaCPP holds callbacks weakly.
  private static @Nullable Pointer receiver;

  private static volatile boolean oneJob;

  private Log() {}

  /** Declares that this process runs one job, which then gets the lines of FFmpeg's threads too. */
  public static void assumeOneJob() {
    oneJob = true;
  }

  static void install() {
    receiver = new Receiver().retainReference();
    av_log_set_level(INFO);
    setLogCallback((LogCallback) receiver);
  }

  /** Marks this thread as one that will flush its own lines. */
  public static void attach() {
    pending();
  }

  /** Returns what makes another thread log as this one, which waits for it meanwhile. */
  static Runnable share() {
    Pending own = pending();
    return () -> PENDING.set(own);
  }

  /** Sends this thread's lines to {@code listener} too, and returns the listener it replaces. */
  public static @Nullable Consumer<Line> listen(@Nullable Consumer<Line> listener) {
    Pending pending = pending();
    Consumer<Line> previous = pending.listener;
    pending.listener = listener;
    return previous;
  }

  /** Makes FFmpeg report down to {@code level}, in the whole process, until the result is run. */
  public static Runnable raiseLevel(int level) {
    changeLevels(() -> WANTED_LEVELS.add(level));
    return () -> changeLevels(() -> WANTED_LEVELS.remove(Integer.valueOf(level)));
  }

  private static synchronized void changeLevels(Runnable change) {
    change.run();
    av_log_set_level(WANTED_LEVELS.stream().reduce(INFO, Math::max));
  }

  /** Delivers and returns what FFmpeg logged on this thread since the last flush. */
  public static List<Line> flush() {
    Pending pending = pending();
    if (pending.lines.isEmpty() && STRAY.isEmpty()) {
      return List.of();
    }
    List<Line> lines = pending.lines.stream().map(Log::clean).toList();
    pending.lines.clear();
    try {
      for (Line line; (line = STRAY.poll()) != null; ) {
        STRAY_COUNT.decrementAndGet();
        publish(clean(line), oneJob ? pending.listener : null);
      }
      for (Line line : lines) {
        publish(line, pending.listener);
      }
    } catch (RuntimeException | Error e) {
      throw new MediaException("The log handler failed: " + e, e);
    }
    return lines;
  }

  private static Line clean(Line line) {
    String addressed = Secrets.hide(line.text);
    String text = LogPhrase.ADDRESS.matcher(addressed).replaceAll("]").stripTrailing();
    return new Line(line.level, text, addressed);
  }

  /** Stays below INFO, because the JDK's default handler would print that. */
  private static void publish(Line line, @Nullable Consumer<Line> listener) {
    Logger.INSTANCE.log(
        line.level <= WARNING ? System.Logger.Level.DEBUG : System.Logger.Level.TRACE, line.text);
    if (listener != null) {
      listener.accept(line);
    }
  }

  private static Pending pending() {
    Pending pending = PENDING.get();
    if (pending == null) {
      pending = new Pending();
      PENDING.set(pending);
    }
    return pending;
  }

  private static void store(int level, String piece) {
    // Those debug lines dump requests and replies, credentials and all.
    if (level > INFO && LogPhrase.NETWORK_PREFIX.isIn(piece)) {
      return;
    }
    Pending pending = PENDING.get();
    if (pending == null) {
      if (STRAY_COUNT.get() < MOST_PENDING && !piece.isBlank()) {
        STRAY_COUNT.incrementAndGet();
        STRAY.add(new Line(level, piece.stripTrailing(), ""));
      }
      return;
    }
    pending.partial.append(piece);
    if (piece.endsWith("\n") || pending.partial.length() > 4096) {
      if (pending.lines.size() == MOST_PENDING) {
        pending.lines.removeFirst();
      }
      pending.lines.add(new Line(level, pending.partial.toString().replaceFirst("\\R\\z", ""), ""));
      pending.partial.setLength(0);
    }
  }

  /** Defers the start of the logging system until there is a line. */
  private static final class Logger {
    static final System.Logger INSTANCE = System.getLogger("io.kinema.ffmpeg");
  }

  private static final class Pending {
    final StringBuilder partial = new StringBuilder();
    final Deque<Line> lines = new ArrayDeque<>();
    @Nullable Consumer<Line> listener;
  }

  private static final class Receiver extends LogCallback {
    @Override
    public void call(int level, BytePointer message) {
      try {
        store(level & 0xff, Memory.text(message));
      } catch (Throwable outOfMemory) {
        // Anything that leaves a callback aborts the JVM; losing one line is the lesser harm.
      }
    }
  }
}
