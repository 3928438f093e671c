package io.kinema.bench;

import java.util.concurrent.Callable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** JMH's view of one peer in one contest. */
@State(Scope.Benchmark)
public class OneJob {
  @Param("")
  public String contest;

  @Param("")
  public String peer;

  private Callable<Object> job;

  @Setup
  public void choose() {
    job =
        Contest.all().stream()
            .filter(each -> each.name().equals(contest))
            .findFirst()
            .orElseThrow()
            .peers()
            .get(peer);
  }

  @Benchmark
  public Object run() throws Exception {
    return job.call();
  }
}
