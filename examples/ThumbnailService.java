import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.io.Input;
import io.kinema.worker.WorkerPool;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/**
 * Usage: ThumbnailService [PORT [ADDRESS]]. POST a file to it, and get a JPEG back: {@code curl --data-binary
 * @clip.mp4 localhost:8080 -o thumbnail.jpg}. It listens on loopback unless given an address.
 */
public class ThumbnailService {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final int MOST_UPLOADS = 4 * CORES;
  private static final Limits LIMITS =
      Limits.forUploads().withSpoolBytes(256 << 20).withWallTime(Duration.ofSeconds(60));

  private final Semaphore uploads = new Semaphore(MOST_UPLOADS);
  private final WorkerPool workers =
      WorkerPool.builder()
          .size(CORES)
          .timeLimit(Duration.ofSeconds(20))
          .memoryLimit(1L << 30)
          .start();

  public static void main(String[] args) throws IOException {
    InetAddress address =
        args.length > 1 ? InetAddress.getAllByName(args[1])[0] : InetAddress.getLoopbackAddress();
    System.setProperty("sun.net.httpserver.nodelay", "true");
    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(address, args.length > 0 ? Integer.parseInt(args[0]) : 8080), 0);
    server.createContext("/", new ThumbnailService()::handle);
    // The spare threads are there to say "busy".
    server.setExecutor(Executors.newFixedThreadPool(2 * MOST_UPLOADS));
    server.start();
    System.out.println("Listening on " + server.getAddress());
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      if (!exchange.getRequestMethod().equals("POST")) {
        refuse(exchange, 405, "POST a video or a picture");
      } else if (!uploads.tryAcquire()) {
        exchange.getResponseHeaders().set("Retry-After", "1");
        refuse(exchange, 503, "Busy");
      } else {
        answer(exchange);
      }
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    byte[] jpeg;
    try {
      Input upload =
          Input.of(exchange.getRequestBody()).limits(LIMITS).timeout(Duration.ofSeconds(5));
      jpeg = workers.thumbnail(upload).fit(320, 320).asBytes(ImageFormat.JPEG);
    } catch (MediaException e) {
      refuse(exchange, statusOf(e), e.getMessage());
      return;
    } finally {
      uploads.release();
    }
    send(exchange, 200, ImageFormat.JPEG.mimeType(), jpeg);
  }

  private static int statusOf(MediaException failure) {
    if (failure instanceof InvalidMediaException) {
      return 422;
    }
    if (failure instanceof UnsupportedMediaException) {
      return 415;
    }
    if (failure instanceof LimitExceededException) {
      return 413;
    }
    if (failure instanceof MediaTimeoutException) {
      return 408;
    }
    if (failure instanceof MediaIOException) {
      return 400;
    }
    return failure instanceof CancelledException ? 503 : 500;
  }

  private static void refuse(HttpExchange exchange, int status, String reason) throws IOException {
    send(exchange, status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
  }

  private static void send(HttpExchange exchange, int status, String type, byte[] body)
      throws IOException {
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.getResponseBody().flush();
  }
}
