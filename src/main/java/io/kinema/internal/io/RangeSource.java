package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file from an HTTP server in ranges, over connections that stay open, and ahead of need.
 * FFmpeg's own protocol connects anew for each seek.
 *
 * <p>It only takes over from that protocol, which has by then followed the redirects and checked
 * the server. So a live stream, a playlist or an unusual server never gets here.
 */
final class RangeSource implements ByteSource {
  private static final int BLOCK = 1 << 16;

  /** In blocks: 24 MiB are kept, which is more than can be under way. */
  private static final int MOST_KEPT = 384;

  private static final int SHORTEST_RUN = 2;
  private static final int USUAL_RUN = 16;
  private static final int LONGEST_RUN = 64;

  /** The JDK keeps five idle connections to a server. */
  private static final int CONNECTIONS = 4;

  /** A smaller file has arrived before another request would be answered. */
  private static final long SMALLEST = 1 << 20;

  /** The options that mean the same here, and their headers. */
  private static final Map<String, String> HEADERS =
      Map.of("user_agent", "User-Agent: ", "referer", "Referer: ", "headers", "");

  private final URL url;
  private final long size;
  private final InputSpec input;
  private final Watchdog watchdog;
  private final @Nullable SSLSocketFactory sockets;
  private final ExecutorService fetchers =
      Executors.newFixedThreadPool(
          CONNECTIONS,
          work -> {
            Thread thread = new Thread(work, "kinema-range");
            thread.setDaemon(true);
            return thread;
          });

  /** By number, the least recently used first. Only the reading thread touches the map. */
  private final Map<Long, CompletableFuture<byte[]>> blocks = new LinkedHashMap<>(16, 0.75f, true);

  private long lastBlock = -1;

  /** How many blocks were read in a row up to the last one. */
  private int inARow;

  private RangeSource(URL url, long size, InputSpec input, Watchdog watchdog) throws IOException {
    this.url = url;
    this.size = size;
    this.input = input;
    this.watchdog = watchdog;
    sockets = url.getProtocol().equals("https") ? Tls.sockets(input) : null;
  }

  /** Returns a source of the same bytes as an open one, or null if that should go on. */
  static @Nullable RangeSource inPlaceOf(
      ProtocolSource opened, String location, InputSpec input, Watchdog watchdog)
      throws IOException {
    boolean plain =
        input.skims()
            && input.kind() == InputSpec.Kind.URL
            && location.matches("https?://[^/@]+/.*")
            && input.verifyTls()
            && input.reconnectFor().isZero()
            && HEADERS.keySet().containsAll(input.options().keySet())
            && System.getenv("http_proxy") == null;
    if (!plain
        || !opened.isSeekable()
        || opened.size() < SMALLEST
        || opened.size() == Long.MAX_VALUE
        || !opened.isBinary()) {
      return null;
    }
    URL url;
    try {
      url = new URI(location).toURL();
    } catch (URISyntaxException lenientlyRead) {
      return null;
    }
    RangeSource ranges = new RangeSource(url, opened.size(), input, watchdog);
    CompletableFuture<byte[]> first = ranges.block(0);
    boolean served = false;
    try {
      served = watchdog.await(() -> first.handle((bytes, failure) -> failure == null).get());
      return served ? ranges : null;
    } finally {
      if (!served) {
        ranges.close();
      }
    }
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    if (position >= size) {
      return -1;
    }
    CompletableFuture<byte[]> block = block(position / BLOCK);
    byte[] bytes =
        block.isDone() && !block.isCompletedExceptionally()
            ? block.join()
            : watchdog.await(
                () -> {
                  try {
                    return block.get();
                  } catch (ExecutionException e) {
                    throw (IOException) requireNonNull(e.getCause());
                  }
                });
    watchdog.progressed();
    int offset = (int) (position % BLOCK);
    int count = Math.min(into.remaining(), bytes.length - offset);
    into.put(bytes, offset, count);
    return count;
  }

  /**
   * The longer reading has gone straight on, the more is asked for at once, and from {@link
   * #USUAL_RUN} on before it is needed.
   */
  private CompletableFuture<byte[]> block(long number) {
    inARow = number == lastBlock ? inARow : number == lastBlock + 1 ? inARow + 1 : 0;
    lastBlock = number;
    int run =
        Math.min(
            LONGEST_RUN,
            Math.max(Math.min(USUAL_RUN, Math.max(SHORTEST_RUN, 3 * inARow)), inARow / 8));
    for (long next = number; next <= number + (inARow >= USUAL_RUN ? run : 0); next++) {
      if (!blocks.containsKey(next)) {
        fetch(next, run);
        break;
      }
    }
    return requireNonNull(blocks.get(number));
  }

  /** Starts to fetch bytes that will soon be read. */
  void expect(long position, int length) {
    long last = Math.min((position + length) / BLOCK, position / BLOCK + USUAL_RUN);
    for (long number = position / BLOCK; number <= last; number++) {
      fetch(number, (int) (last - number + 1));
    }
  }

  /** Asks for up to {@code most} blocks in one request, as far as they are missing. */
  private void fetch(long first, int most) {
    List<CompletableFuture<byte[]>> run = new ArrayList<>();
    for (long number = first;
        run.size() < most && number >= 0 && number * BLOCK < size && !blocks.containsKey(number);
        number++) {
      run.add(new CompletableFuture<>());
      blocks.put(number, run.get(run.size() - 1));
    }
    for (Iterator<Long> oldest = blocks.keySet().iterator();
        blocks.size() > MOST_KEPT;
        oldest.remove()) {
      oldest.next();
    }
    if (!run.isEmpty()) {
      fetchers.execute(
          () -> {
            try {
              request(first * BLOCK, run);
            } catch (IOException | RuntimeException | Error e) {
              run.forEach(
                  block ->
                      block.completeExceptionally(
                          e instanceof IOException ? e : new IOException(e)));
            }
          });
    }
  }

  private void request(long start, List<CompletableFuture<byte[]>> run) throws IOException {
    long end = Math.min(size, start + (long) run.size() * BLOCK);
    HttpURLConnection connection = connection();
    connection.setRequestProperty("Range", "bytes=" + start + "-" + (end - 1));
    boolean whole = false;
    try {
      if (connection.getResponseCode() != HttpURLConnection.HTTP_PARTIAL) {
        throw new IOException(
            "the server answers " + connection.getResponseCode() + " to a request for a range");
      }
      if (!("bytes " + start + "-" + (end - 1) + "/" + size)
          .equals(connection.getHeaderField("Content-Range"))) {
        throw new IOException("the file has changed on the server");
      }
      InputStream body = connection.getInputStream();
      for (int index = 0; index < run.size(); index++) {
        int length = (int) Math.min(BLOCK, end - start - (long) index * BLOCK);
        byte[] bytes = body.readNBytes(length);
        if (bytes.length < length || fetchers.isShutdown()) {
          throw new EOFException("the server's answer is cut short");
        }
        run.get(index).complete(bytes);
      }
      body.close();
      whole = true;
    } finally {
      if (!whole) {
        connection.disconnect();
      }
    }
  }

  private HttpURLConnection connection() throws IOException {
    HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    if (sockets != null) {
      ((HttpsURLConnection) connection).setSSLSocketFactory(sockets);
    }
    // Later than the watchdog's, which reports it: this only ends a thread that was left behind.
    int millis =
        (int) Math.min(Integer.MAX_VALUE, input.effectiveTimeout().orElseThrow().toMillis() + 1000);
    connection.setConnectTimeout(millis);
    connection.setReadTimeout(millis);
    connection.setInstanceFollowRedirects(false);
    connection.setRequestProperty("Accept", "*/*");
    input
        .options()
        .forEach(
            (name, value) ->
                (HEADERS.get(name) + value)
                    .lines()
                    .map(line -> line.split(": *", 2))
                    .filter(header -> header.length == 2)
                    .forEach(header -> connection.setRequestProperty(header[0], header[1])));
    return connection;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public void close() {
    fetchers.shutdownNow();
    blocks.clear();
  }
}
