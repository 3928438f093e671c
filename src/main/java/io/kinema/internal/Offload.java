package io.kinema.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves native work from a virtual thread to a platform thread. A virtual thread cannot leave its
 * carrier inside a native call, and FFmpeg waits for its input inside one. The virtual thread parks
 * instead, passes interrupts on, and runs the user's listeners. On a platform thread, work just
 * runs.
 */
public final class Offload<R extends @Nullable Object> {
  private static final String THREAD_NAME = "kinema-native";

  /** Null before Java 21. */
  private static final @Nullable MethodHandle IS_VIRTUAL = findIsVirtual();

  /** A loop over a reader comes back sooner than this, and finds its platform thread waiting. */
  private static final long LINGER_MILLIS = 100;

  /** A call within this time of the last counts as its continuation. */
  private static final long CONTINUATION_NANOS = 1_000_000_000;

  /** A listener that takes longer is taken to be waiting for something. */
  private static final long PROMPT_MILLIS = 100;

  private static final ThreadLocal<@Nullable Caller> CALLER = new ThreadLocal<>();
  private static final ThreadLocal<@Nullable Offload<?>> RUNNING = new ThreadLocal<>();

  /** What a virtual thread keeps between its calls. */
  private static final class Caller {
    // Threads are not shared between callers, so that they inherit nothing from another request.
    final Executor threads =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            LINGER_MILLIS,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            task -> Daemons.create(THREAD_NAME, task));
    long lastCall = System.nanoTime() - CONTINUATION_NANOS;
    boolean hasTurn;
  }

  private final CompletableFuture<R> outcome = new CompletableFuture<>();
  private final BlockingQueue<Runnable> forCaller = new LinkedBlockingQueue<>();
  private @Nullable Thread worker;
  private boolean interrupted = Thread.interrupted();

  /** Only the caller touches it. */
  private boolean done;

  private Offload() {}

  private static @Nullable MethodHandle findIsVirtual() {
    try {
      return Runtime.version().feature() < 21
          ? null
          : MethodHandles.publicLookup()
              .findVirtual(Thread.class, "isVirtual", MethodType.methodType(boolean.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Thread.isVirtual", e);
    }
  }

  /** Tells whether work must be moved from the current thread. */
  public static boolean isNeeded() {
    try {
      return IS_VIRTUAL != null && (boolean) IS_VIRTUAL.invokeExact(Thread.currentThread());
    } catch (Throwable e) {
      throw Errors.unchecked(e);
    }
  }

  /** Makes a call on a reader, writer, codec or frame. */
  public static <R extends @Nullable Object> R call(Supplier<R> work) {
    return run(Turn.Kind.CALL, () -> false, work);
  }

  /** Does work that must not queue, such as closing. */
  public static void now(Runnable work) {
    run(
        Turn.Kind.URGENT,
        () -> false,
        () -> {
          work.run();
          return true;
        });
  }

  /** {@code mayWait} tells whether an input or output can keep the work waiting. */
  public static <R extends @Nullable Object> R run(
      Turn.Kind kind, BooleanSupplier mayWait, Supplier<R> work) {
    if (!isNeeded()) {
      return work.get();
    }
    Caller caller = requireNonNullElseGet(CALLER.get(), Caller::new);
    CALLER.set(caller);
    boolean nested = caller.hasTurn;
    boolean isCall = kind == Turn.Kind.CALL;
    boolean continues = isCall && System.nanoTime() - caller.lastCall < CONTINUATION_NANOS;
    // A call from a listener must not queue: it would wait for the turn that its own job holds.
    Turn.Kind queuesAs = nested ? Turn.Kind.URGENT : continues ? Turn.Kind.NEXT_CALL : kind;
    boolean isJob = !isCall && kind != Turn.Kind.URGENT;
    Executor threads = isJob ? task -> Daemons.start(THREAD_NAME, task) : caller.threads;
    try (Turn turn = new Turn(queuesAs, mayWait.getAsBoolean())) {
      caller.hasTurn = true;
      return new Offload<R>().await(threads, turn, work);
    } finally {
      caller.hasTurn = nested;
      caller.lastCall = isCall ? System.nanoTime() : caller.lastCall;
    }
  }

  private R await(Executor threads, Turn turn, Supplier<R> work) {
    Runnable shareLog = Log.share();
    try {
      threads.execute(
          () -> {
            turn.adopt();
            shareLog.run();
            perform(work);
          });
      while (!done) {
        try {
          forCaller.take().run();
        } catch (InterruptedException e) {
          passInterruptOn();
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    return resultOf(outcome, true);
  }

  private void perform(Supplier<R> work) {
    RUNNING.set(this);
    synchronized (this) {
      worker = Thread.currentThread();
      if (interrupted) {
        worker.interrupt();
      }
    }
    complete(outcome, work);
    synchronized (this) {
      worker = null;
      interrupted = Thread.interrupted();
    }
    RUNNING.remove();
    forCaller.add(() -> done = true);
  }

  private synchronized void passInterruptOn() {
    interrupted = true;
    if (worker != null) {
      worker.interrupt();
    }
  }

  /** Runs the user's code on the thread that asked for the current work, with its context. */
  static <T> T onCaller(Supplier<T> code) {
    Offload<?> running = IS_VIRTUAL == null ? null : RUNNING.get();
    if (running == null) {
      return code.get();
    }
    CompletableFuture<T> answer = new CompletableFuture<>();
    running.forCaller.add(() -> complete(answer, () -> running.passingInterruptOn(code)));
    boolean prompt =
        answer
            .handle((result, failure) -> true)
            .completeOnTimeout(false, PROMPT_MILLIS, TimeUnit.MILLISECONDS)
            .join();
    Runnable resume = prompt ? () -> {} : Turn.stepAsideForListener();
    T result = resultOf(answer, false);
    resume.run();
    return result;
  }

  private <T> T passingInterruptOn(Supplier<T> code) {
    try {
      return code.get();
    } finally {
      if (Thread.interrupted()) {
        passInterruptOn();
      }
    }
  }

  private static <T extends @Nullable Object> void complete(
      CompletableFuture<T> future, Supplier<T> code) {
    try {
      future.complete(code.get());
    } catch (Throwable failure) {
      future.completeExceptionally(new CompletionException(failure));
    }
  }

  private static <T extends @Nullable Object> T resultOf(
      CompletableFuture<T> future, boolean addsStack) {
    try {
      return future.join();
    } catch (CompletionException e) {
      Throwable failure = requireNonNull(e.getCause());
      if (addsStack) {
        // The platform thread's stack does not tell who called.
        failure.setStackTrace(
            Stream.of(failure.getStackTrace(), new Throwable().getStackTrace())
                .flatMap(Arrays::stream)
                .toArray(StackTraceElement[]::new));
      }
      throw Errors.unchecked(failure);
    }
  }
}
