package io.kinema.transcode.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.CancelledException;
import io.kinema.internal.Natives;
import io.kinema.internal.media.NativePacket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(10)
class InboxTest {
  private static Item item(int number) {
    return new Item(Item.Kind.HEARTBEAT, 0, null, number, number);
  }

  /** Returns a task that has begun on a thread of its own, and is now waiting or done. */
  private static <T> FutureTask<T> begun(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    while (!task.isDone() && thread.getState() != Thread.State.WAITING) {
      LockSupport.parkNanos(100_000);
    }
    return task;
  }

  @Test
  void itemsComeInOrderWithTheirPorts() {
    try (Inbox inbox = new Inbox(4)) {
      assertThat(inbox.port(2).send(item(1))).isTrue();
      assertThat(inbox.port(0).send(item(2))).isTrue();

      assertThat(inbox.isEmpty()).isFalse();
      assertThat(inbox.take()).isEqualTo(item(1).at(2));
      assertThat(inbox.poll(1)).isEqualTo(item(2));
      assertThat(inbox.poll(1)).isNull();
      assertThat(inbox.isEmpty()).isTrue();
    }
  }

  @Test
  void aTakerWaitsForTheFirstItem() throws Exception {
    try (Inbox inbox = new Inbox(4)) {
      FutureTask<Item> taker = begun(inbox::take);
      inbox.port(0).send(item(1));

      assertThat(taker.get()).isEqualTo(item(1));
    }
  }

  @Test
  void aSenderWaitsUntilHalfIsTakenAndKeepsItsInterrupt() throws Exception {
    try (Inbox inbox = new Inbox(4)) {
      IntStream.range(0, 4).forEach(i -> inbox.port(0).send(item(i)));
      FutureTask<Boolean> sender =
          begun(
              () -> {
                Thread.currentThread().interrupt();
                return inbox.port(0).send(item(4)) && Thread.interrupted();
              });

      assertThat(sender).isNotDone();
      inbox.take();
      inbox.take();
      assertThat(sender.get()).isTrue();
    }
  }

  /** A packet counts as 256 bytes more than its data. */
  @ParameterizedTest
  @CsvSource({"600,true", "599,false", "1,false"})
  void twoItemsAlwaysFitAndMoreOnlyWithinTheBytes(long mostBytes, boolean fits) throws Exception {
    Natives.load();
    try (Inbox inbox = new Inbox(8, mostBytes)) {
      Callable<Boolean> send =
          () ->
              inbox.port(0).send(new Item(Item.Kind.DATA, 0, NativePacket.of(new byte[44]), 0, 0));
      send.call();
      inbox.take().close();
      send.call();
      send.call();
      FutureTask<Boolean> third = begun(send);

      assertThat(third.isDone()).isEqualTo(fits);
      inbox.take().close();
      assertThat(third.get()).isTrue();
    }
  }

  @Test
  void whatIsRefusedOrLeftIsClosed() throws Exception {
    List<String> closed = new CopyOnWriteArrayList<>();
    Function<String, Item> named =
        name -> new Item(Item.Kind.DATA, 0, (AutoCloseable) () -> closed.add(name), 0, 0);
    Inbox inbox = new Inbox(1);
    inbox.refuse(1);

    assertThat(inbox.port(1).send(named.apply("refused"))).isFalse();
    assertThat(inbox.port(0).send(named.apply("left"))).isTrue();
    FutureTask<Boolean> sender = begun(() -> inbox.port(0).send(named.apply("waiting")));
    inbox.close();

    assertThat(sender.get()).isFalse();
    assertThat(closed).containsExactly("refused", "left", "waiting");
    assertThat(inbox.isEmpty()).isTrue();
    assertThatThrownBy(inbox::take).isInstanceOf(CancelledException.class);
  }
}
