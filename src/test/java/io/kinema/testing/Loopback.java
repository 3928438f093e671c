package io.kinema.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/** Accepts connections on the loopback address, and serves each on a thread of its own. */
public final class Loopback implements AutoCloseable {
  /** Talks to one client. The socket is closed afterwards. */
  public interface Handler {
    void serve(Socket socket) throws IOException, InterruptedException;
  }

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();

  public Loopback(Handler handler) throws IOException {
    Stall.background(
        () -> {
          while (true) {
            Socket socket = server.accept();
            sockets.add(socket);
            Stall.background(() -> serve(socket, handler));
          }
        });
  }

  private boolean serve(Socket socket, Handler handler) throws IOException, InterruptedException {
    try (socket) {
      socket.setTcpNoDelay(true);
      handler.serve(socket);
      return true;
    } finally {
      sockets.remove(socket);
    }
  }

  public URI uri(String name) {
    return URI.create("http://127.0.0.1:" + server.getLocalPort() + "/" + name);
  }

  public static BufferedReader reader(Socket socket) throws IOException {
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
  }

  /** Returns the head of the next request, or nothing if the client has gone. */
  public static String head(BufferedReader in) {
    return in.lines().takeWhile(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
  }

  @Override
  public void close() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
