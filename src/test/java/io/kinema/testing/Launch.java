package io.kinema.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/** Runs a test class on the current thread, for a child JVM that differs from this one. */
public final class Launch {
  /** What {@link #tests} prints if all is well. */
  public static final String ALL_PASSED = "(?m)^[1-9]\\d* passed, 0 failed$";

  private Launch() {}

  public static void tests(String className) {
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(DiscoverySelectors.selectClass(className))
                .build(),
            listener);
    listener.getSummary().printFailuresTo(new PrintWriter(System.out, true, UTF_8), 12);
    System.out.printf(
        "%d passed, %d failed%n",
        listener.getSummary().getTestsSucceededCount(),
        listener.getSummary().getTotalFailureCount());
  }
}
