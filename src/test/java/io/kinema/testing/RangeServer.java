package io.kinema.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A loopback server of one folder's files, which keeps connections open and counts. Each connection
 * and each request waits a while first.
 */
public final class RangeServer implements AutoCloseable {
  public final AtomicLong requests = new AtomicLong();
  public final AtomicLong connections = new AtomicLong();
  public final AtomicLong bytes = new AtomicLong();

  /** Gets each request's head, and gives the status to answer with instead, or 0. */
  public volatile ToIntFunction<String> refusal = head -> 0;

  private final Loopback server;
  private final Path folder;
  private final int delayMillis;

  public RangeServer(Path folder, int delayMillis) throws IOException {
    this.folder = folder;
    this.delayMillis = delayMillis;
    server = new Loopback(this::serve);
  }

  /** Returns a file's URL, and starts to count anew. */
  public URI fresh(String name) {
    List.of(requests, connections, bytes).forEach(count -> count.set(0));
    return server.uri(name);
  }

  private void serve(Socket socket) throws IOException, InterruptedException {

    connections.incrementAndGet();

    // This keeps the count of bytes near what was read.
    socket.setSendBufferSize(1 << 16);
    Thread.sleep(delayMillis);
    BufferedReader in = Loopback.reader(socket);
    for (String head = Loopback.head(in); !head.isEmpty(); head = Loopback.head(in)) {
      requests.incrementAndGet();
      Thread.sleep(delayMillis);
      answer(head, socket.getOutputStream());
    }
  }

  private void answer(String head, OutputStream out) throws IOException {
    int status = refusal.applyAsInt(head);
    if (status != 0) {
      out.write(("HTTP/1.1 " + status + " No\r\nContent-Length: 0\r\n\r\n").getBytes(ISO_8859_1));
      return;
    }
    try (FileChannel file = FileChannel.open(folder.resolve(head.split("[ /]+", -1)[1]))) {
      Matcher range = Pattern.compile("Range: bytes=(\\d+)-(\\d*)").matcher(head);
      long at = range.find() ? Long.parseLong(range.group(1)) : 0;
      long end =
          range.find(0) && !range.group(2).isEmpty()
              ? Math.min(file.size(), Long.parseLong(range.group(2)) + 1)
              : file.size();
      out.write(
          ("HTTP/1.1 206 Partial\r\nContent-Range: bytes "
                  + at
                  + "-"
                  + (end - 1)
                  + "/"
                  + file.size()
                  + "\r\nContent-Length: "
                  + (end - at)
                  + "\r\n\r\n")
              .getBytes(ISO_8859_1));
      ByteBuffer block = ByteBuffer.allocate(1 << 16);
      for (int count;
          at < end
              && (count =
                      file.read(
                          block.clear().limit((int) Math.min(block.capacity(), end - at)), at))
                  > 0;
          at += count) {
        out.write(block.array(), 0, count);
        bytes.addAndGet(count);
      }
    }
  }

  @Override
  public String toString() {
    return "%s requests, %s connections, %.1f MB"
        .formatted(requests, connections, bytes.get() / 1e6);
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
