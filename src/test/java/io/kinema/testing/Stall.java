package io.kinema.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A loopback relay that passes on so many bytes in all, then falls silent or, once, cuts the
 * connection.
 */
public final class Stall implements AutoCloseable {
  public final AtomicLong passed = new AtomicLong();
  public volatile long stalledAt;
  private final ServerSocket server;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final AtomicBoolean wasCut = new AtomicBoolean();

  /**
   * With {@code allowed} 0 it only accepts. {@code upstream} says that the media flows from the
   * client.
   */
  public Stall(int target, long allowed, boolean cut, boolean upstream) throws IOException {
    server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    background(
        () -> {
          while (true) {
            Socket client = server.accept();
            sockets.add(client);
            if (allowed == 0) {
              stalledAt = System.nanoTime();
              continue;
            }
            Socket origin = new Socket(InetAddress.getLoopbackAddress(), target);
            sockets.add(origin);
            background(
                () ->
                    (upstream ? origin : client)
                        .getInputStream()
                        .transferTo((upstream ? client : origin).getOutputStream()));
            background(
                () -> pass(upstream ? client : origin, upstream ? origin : client, allowed, cut));
          }
        });
  }

  private Void pass(Socket from, Socket to, long allowed, boolean cut) throws IOException {
    byte[] chunk = new byte[1024];
    for (int count; (count = from.getInputStream().read(chunk)) > 0; ) {
      if (passed.get() > allowed && !(cut && wasCut.getAndSet(true))) {
        stalledAt = System.nanoTime();
        if (!cut) {
          return null;
        }
        break;
      }
      to.getOutputStream().write(chunk, 0, count);
      passed.addAndGet(count);
    }
    to.close();
    from.close();
    return null;
  }

  static void background(Callable<?> work) {
    Thread thread = new Thread(new FutureTask<>(work), "stall");
    thread.setDaemon(true);
    thread.start();
  }

  public int port() {
    return server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
