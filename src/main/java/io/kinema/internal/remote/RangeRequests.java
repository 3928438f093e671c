package io.kinema.internal.remote;

import static java.util.Objects.requireNonNullElse;

import io.kinema.internal.Daemons;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Tls;
import io.kinema.internal.io.Watchdog;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Asks an HTTP server for ranges of a file, over the JDK's connections, which stay open. It accepts
 * only answers with exactly the range asked for, all from one version of the file. After any other
 * answer, the caller decides what to do.
 */
final class RangeRequests implements AutoCloseable {
  static final int BLOCK = 1 << 16;

  /** The JDK keeps five idle connections to a server. */
  private static final int CONNECTIONS = 4;

  /** Some servers leave an extra connection waiting instead of refusing it. */
  private static final long LONGEST_SILENCE_NANOS = 2_000_000_000;

  /** The options that mean the same here, and their headers. */
  private static final Map<String, String> HEADERS =
      Map.of("user_agent", "User-Agent: ", "referer", "Referer: ", "headers", "");

  private final URL url;
  private final long size;
  private final byte[] head;
  private final InputSpec input;
  private final Watchdog watchdog;
  private final ExecutorService fetchers =
      Executors.newFixedThreadPool(CONNECTIONS, work -> Daemons.create("kinema-range", work));
  private final AtomicLong arrivals = new AtomicLong();
  private final AtomicReference<@Nullable String> condition = new AtomicReference<>();
  private volatile boolean changed;
  private volatile boolean compressed;
  private volatile String refusal = "";
  private @Nullable SSLSocketFactory sockets;

  /** {@code size} and {@code head} are what FFmpeg got. */
  RangeRequests(URL url, long size, byte[] head, InputSpec input, Watchdog watchdog) {
    this.url = url;
    this.size = size;
    this.head = head;
    this.input = input;
    this.watchdog = watchdog;
  }

  /** Returns the URL to ask, or null if FFmpeg was told something that the JDK would not heed. */
  static @Nullable URL urlFor(String location, InputSpec input) throws IOException {
    boolean plain =
        input.kind() == InputSpec.Kind.URL
            && location.matches("https?://[^/@]+/.*")
            && input.policy().verifyTls()
            && input.reconnectFor().isZero()
            && HEADERS.keySet().containsAll(input.options().keySet())
            && System.getenv("http_proxy") == null;
    try {
      return plain ? new URI(location).toURL() : null;
    } catch (URISyntaxException lenientlyRead) {
      return null;
    }
  }

  /** Starts one request, and returns its bytes in blocks. */
  List<CompletableFuture<byte[]>> fetch(long start, long length) {
    long end = Math.min(size, start + length);
    long count = (end - start + BLOCK - 1) / BLOCK;
    List<CompletableFuture<byte[]>> blocks =
        Stream.generate(CompletableFuture<byte[]>::new).limit(count).toList();
    fetchers.execute(
        () -> {
          try {
            request(start, end, blocks);
          } catch (IOException | RuntimeException | Error e) {
            blocks.forEach(block -> block.completeExceptionally(e));
          }
        });
    return blocks;
  }

  /** Returns a block, or null if its request has failed or the server has fallen silent. */
  byte @Nullable [] await(CompletableFuture<byte[]> block) throws IOException {
    // The rest of the timeout is for FFmpeg's connection.
    long patience =
        Math.min(LONGEST_SILENCE_NANOS, Times.nanos(input.effectiveTimeout().orElseThrow()) / 3);
    for (long seen = -1; !block.isDone() && !fetchers.isShutdown() && seen != arrivals.get(); ) {
      seen = arrivals.get();
      watchdog.progressed();
      CompletableFuture<Boolean> ended = block.handle((bytes, failure) -> true);
      watchdog.await(() -> ended.completeOnTimeout(false, patience, TimeUnit.NANOSECONDS).get());
    }
    return block.isCompletedExceptionally() ? null : block.getNow(null);
  }

  /** Returns the header that asks for the version that has answered, if the server names it. */
  String condition() {
    return requireNonNullElse(condition.get(), "");
  }

  boolean wasAnswered() {
    return condition.get() != null;
  }

  /** Tells whether an answer was about another version of the file, which may only have grown. */
  boolean sawChange() {
    return changed;
  }

  /** Tells whether ranges and size are those of a compressed object, which FFmpeg unpacks. */
  boolean isCompressed() {
    return compressed;
  }

  /** Describes the last refusal, as the end of an error message. */
  String refusal() {
    return refusal;
  }

  private void request(long start, long end, List<CompletableFuture<byte[]>> blocks)
      throws IOException {
    HttpURLConnection connection = connection();
    connection.setRequestProperty("Range", "bytes=" + start + "-" + (end - 1));
    boolean whole = false;
    try {
      check(connection, "bytes " + start + "-" + (end - 1));
      InputStream body = connection.getInputStream();
      for (int index = 0; index < blocks.size(); index++) {
        long at = start + (long) index * BLOCK;
        int length = (int) Math.min(BLOCK, end - at);
        byte[] bytes = body.readNBytes(length);
        if (bytes.length < length || fetchers.isShutdown()) {
          throw new EOFException();
        }
        requireSameVersion(at > 0 || Arrays.equals(head, 0, head.length, bytes, 0, head.length));
        arrivals.incrementAndGet();
        blocks.get(index).complete(bytes);
      }
      body.close();
      whole = true;
    } finally {
      if (!whole) {
        connection.disconnect();
      }
    }
  }

  private void check(HttpURLConnection answer, String range) throws IOException {
    if (answer.getResponseCode() != HttpURLConnection.HTTP_PARTIAL) {
      refusal = ", after the answer " + answer.getResponseCode() + " to a request for a range";
      throw new IOException(refusal);
    }
    String stated = String.valueOf(answer.getHeaderField("Content-Range"));
    String encoding = answer.getContentEncoding();
    compressed |= encoding != null && !encoding.equalsIgnoreCase("identity");
    if (compressed || !stated.matches("bytes \\d+-\\d+/\\d+")) {
      throw new IOException("the range is not of the file's own bytes");
    }
    requireSameVersion(stated.endsWith("/" + size));
    String version = conditionOf(answer);
    condition.compareAndSet(null, version);
    requireSameVersion(version.equals(condition.get()));
    if (!stated.startsWith(range + "/")) {
      throw new IOException("the server gives another range");
    }
  }

  private void requireSameVersion(boolean same) throws IOException {
    if (!same) {
      changed = true;
      throw new IOException("the file has changed");
    }
  }

  /** A weak tag never matches, by RFC 9110. */
  private static String conditionOf(HttpURLConnection answer) {
    String tag = answer.getHeaderField("ETag");
    String date = answer.getHeaderField("Last-Modified");
    if (tag != null && tag.matches("\"[!#-~]*\"")) {
      return "If-Match: " + tag;
    }
    return date != null && date.matches("[ -~]+") ? "If-Unmodified-Since: " + date : "";
  }

  /** Connections are reused only under one factory. */
  private synchronized SSLSocketFactory sockets() throws IOException {
    sockets = sockets != null ? sockets : Tls.sockets(input);
    return sockets;
  }

  private HttpURLConnection connection() throws IOException {
    HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    if (connection instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(sockets());
    }
    // Later than the watchdog's, which reports it: this only ends a thread that was left behind.
    int millis =
        (int) Math.min(Integer.MAX_VALUE, input.effectiveTimeout().orElseThrow().toMillis() + 1000);
    connection.setConnectTimeout(millis);
    connection.setReadTimeout(millis);
    connection.setInstanceFollowRedirects(false);
    connection.setRequestProperty("Accept", "*/*");
    for (Map.Entry<String, String> option : input.options().entrySet()) {
      (HEADERS.get(option.getKey()) + option.getValue())
          .lines()
          .map(line -> line.split(": *", 2))
          .filter(header -> header.length == 2)
          .forEach(header -> connection.setRequestProperty(header[0], header[1]));
    }
    return connection;
  }

  /** Requests under way end with their next block. */
  @Override
  public void close() {
    fetchers.shutdownNow();
  }
}
