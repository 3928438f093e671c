package io.kinema.safety;

import io.kinema.internal.Natives;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Required;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The Java side of {@code native/tracker.c}. */
final class Tracker {
  private Tracker() {}

  /** Compiles the tracker, and runs a main class in a JVM that has it preloaded. */
  static Fork run(Path dir, Class<?> main, Object... args) {
    Required.that(System.getProperty("os.name").equals("Linux"), "Linux");
    Path library = dir.resolve("tracker.so");
    Fork.run(
            Clips.words(
                "{} -shared -fPIC -O2 -Wall -Werror -o {} native/tracker.c",
                Required.program("gcc"),
                library),
            Map.of())
        .succeeded();
    return Fork.run(
        Fork.java(
            main,
            // The JIT's threads would otherwise come and go while ours are counted.
            List.of(
                "-XX:-UseDynamicNumberOfCompilerThreads",
                "-XX:ErrorFile=" + dir.resolve("crash.log"),
                "-XX:-CreateCoredumpOnCrash"),
            args),
        Map.of("LD_PRELOAD", library.toString()));
  }

  static void attach() {
    Natives.loadFilters();
    System.load(System.getenv("LD_PRELOAD"));
    start();
  }

  private static native void start();

  static native void guard();

  static native long guardedBlocks();

  static native long liveBytes();

  static native long failAfter(long allocations);
}
