package io.kinema.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/** Virtual threads, for tests that are compiled for Java 17. */
public final class VirtualThreads {
  private VirtualThreads() {}

  /** Runs a main class on Java 21 or later: this JDK, or the newest beside it. */
  public static Fork fork(Class<?> main, List<String> options, Object... args) throws IOException {
    Path home = Path.of(System.getProperty("java.home"));
    Optional<Path> jdk;
    try (Stream<Path> others = Files.list(home.getParent())) {
      jdk =
          Stream.concat(Stream.of(home), others.sorted(Comparator.reverseOrder()))
              .filter(VirtualThreads::areIn)
              .findFirst();
    }
    Required.that(jdk.isPresent(), "a JDK 21 or later, as this one or beside it");
    List<String> command = Fork.java(main, options, args);
    command.set(0, jdk.orElseThrow().resolve("bin/java").toString());
    return Fork.run(command, Map.of());
  }

  private static boolean areIn(Path jdk) {
    try (Stream<String> release = Files.lines(jdk.resolve("release"))) {
      return release.anyMatch(line -> line.matches("JAVA_VERSION=\"(2[1-9]|[3-9]\\d).*"));
    } catch (IOException noJdk) {
      return false;
    }
  }

  public static Thread start(Runnable task) {
    try {
      return (Thread)
          Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Thread.startVirtualThread", e);
    }
  }

  public static <T> Future<T> submit(Callable<T> task) {
    FutureTask<T> result = new FutureTask<>(task);
    start(result);
    return result;
  }
}
