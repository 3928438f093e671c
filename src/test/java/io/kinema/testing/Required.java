package io.kinema.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** Skips a test that lacks something on a developer's machine, and fails it in CI. */
public final class Required {
  private Required() {}

  public static void that(boolean present, String what) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(present).as("CI must have " + what).isTrue();
    }
    assumeTrue(present, "needs " + what);
  }

  /** Returns the path of a system program. */
  public static String program(String name) {
    Optional<Path> found =
        Arrays.stream((System.getenv("PATH") + ":/usr/sbin").split(":", -1))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    that(found.isPresent(), "the program " + name);
    return found.orElseThrow().toString();
  }
}
