package io.kinema.internal;

/** Makes daemon threads, which never keep the JVM from exiting. */
public final class Daemons {
  private Daemons() {}

  /** Returns a thread that has not been started. */
  public static Thread create(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  public static Thread start(String name, Runnable task) {
    Thread thread = create(name, task);
    thread.start();
    return thread;
  }
}
