package io.kinema.transcode.engine;

import io.kinema.transcode.flow.Inbox;

/** One thread's part of a job. It is closed once its thread has ended. */
abstract class Stage implements AutoCloseable {
  final String name;
  final Inbox inbox;

  Stage(String name, int capacity) {
    this.name = name;
    inbox = new Inbox(capacity);
  }

  /** Works until its inputs have ended or nobody wants its output. A failure ends the whole job. */
  abstract void run();

  @Override
  public void close() {}
}
