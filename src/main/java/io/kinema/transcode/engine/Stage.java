package io.kinema.transcode.engine;

import io.kinema.transcode.flow.Inbox;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import java.util.ArrayList;
import java.util.List;

/** One thread's part of a job. It is closed once its thread has ended. */
abstract class Stage implements AutoCloseable {
  final String name;
  final Inbox inbox;
  private final List<Outlet> receivers = new ArrayList<>();

  Stage(String name, int capacity) {
    this.name = name;
    inbox = new Inbox(capacity);
  }

  /**
   * Works until its inputs have ended or nobody wants its output; its receivers are then sent the
   * end. A failure ends the whole job.
   */
  abstract void run();

  final void sendTo(Outlet receiver) {
    receivers.add(receiver);
  }

  /** Consumes an item. */
  final void send(Item item) {
    Outlet.broadcast(item, receivers);
  }

  final boolean isWanted() {
    return !receivers.isEmpty();
  }

  @Override
  public void close() {}
}
