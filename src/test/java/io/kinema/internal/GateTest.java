package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GateTest {
  private final Gate gate = new Gate(2);
  private final BlockingQueue<String> entered = new LinkedBlockingQueue<>();

  /** Returns once the thread is inside or in the queue. */
  private Thread arrive(String name, boolean first) {
    Thread thread =
        new Thread(
            () -> {
              gate.enter(first);
              entered.add(name + (Thread.interrupted() ? ", interrupted" : ""));
            });
    thread.start();
    while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
      Thread.onSpinWait();
    }
    return thread;
  }

  private String afterOneLeaves() throws InterruptedException {
    assertThat(entered).isEmpty();
    gate.leave();
    return entered.take();
  }

  @BeforeEach
  void fill() {
    gate.enter(false);
    gate.enter(false);
  }

  @Test
  void theQueueIsInOrderOfArrivalBehindThoseWhoGoFirst() throws InterruptedException {
    arrive("a", false);
    arrive("b", false);
    arrive("back", true);
    assertThat(List.of(afterOneLeaves(), afterOneLeaves(), afterOneLeaves()))
        .containsExactly("back", "a", "b");
  }

  @Test
  void thoseWhoSqueezeInCount() throws InterruptedException {
    gate.enterOverLimit();
    Thread waiting = arrive("a", false);
    gate.leave();
    waiting.join(50);
    assertThat(afterOneLeaves()).isEqualTo("a");
  }

  @Test
  void anInterruptLetsInAtOnceAndIsKept() throws InterruptedException {
    arrive("a", false).interrupt();
    assertThat(entered.take()).isEqualTo("a, interrupted");
    Thread waiting = arrive("b", false);
    gate.leave();
    waiting.join(50);
    assertThat(afterOneLeaves()).isEqualTo("b");
  }
}
