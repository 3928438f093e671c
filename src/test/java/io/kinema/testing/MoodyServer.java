package io.kinema.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.Socket;
import java.net.URI;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/** A loopback server of one file, with the habits of real ones. */
public final class MoodyServer implements AutoCloseable {
  public enum Habit {
    /** It redirects to an address that is valid for the next eight requests. */
    SIGNS,
    /** It answers 503 now and then, but never twice running. */
    IS_BUSY,
    /** It refuses a third request at once. */
    LIMITS,
    /** It leaves a request for a closed range waiting. */
    STALLS,
    /** The file gets longer, and gets another tag, with each request. */
    GROWS,
    /** It gives less than a closed range asks for. */
    SHORTENS,
    /** Now and then it answers a closed range with the whole file. */
    IGNORES,
    /** Now and then it closes the connection in mid-answer. */
    CUTS,
    /** It never gets past three quarters of the file. */
    BREAKS,
    /** It is two servers, whose tags for the same file differ. */
    IS_TWO,
    /** It gives a date rather than a tag. */
    DATES,
    /** It gives neither. */
    NAMES_NO_VERSION,
    /** The file is stored with {@code Content-Encoding: gzip}. */
    GZIPS,
    /** The address is valid for one request. */
    ANSWERS_ONCE
  }

  private static final Pattern RANGE = Pattern.compile("Range: bytes=(\\d+)-(\\d*)");
  private static final int PIECE = 1 << 15;

  public final AtomicInteger requests = new AtomicInteger();
  private final Loopback server;
  private final AtomicInteger busy = new AtomicInteger();
  private final Set<Habit> habits;
  private final long seed;
  private final byte[] file;
  private volatile byte[] replacement;
  private volatile int replacedFrom = Integer.MAX_VALUE;

  public MoodyServer(byte[] content, Set<Habit> habits, long seed) throws IOException {
    this.habits = habits;
    this.seed = seed;
    file = habits.contains(Habit.GZIPS) ? gzip(content) : content;
    server = new Loopback(this::serve);
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  /** Serves other bytes from the request with this number on. The first is 1. */
  public void replaceFrom(int request, byte[] other) {
    replacement = other;
    replacedFrom = request;
  }

  public URI uri(String name) {
    return server.uri(name);
  }

  private void serve(Socket socket) throws IOException {

    socket.setSendBufferSize(PIECE);
    BufferedReader in = Loopback.reader(socket);
    for (boolean open = true; open; ) {
      String head = Loopback.head(in);
      if (head.isEmpty() || (has(Habit.STALLS) && head.matches("(?s).*bytes=\\d+-\\d.*"))) {
        in.transferTo(Writer.nullWriter());
        break;
      }
      int others = busy.getAndIncrement();
      try {
        open =
            answer(head, others, socket.getOutputStream()) && !head.contains("Connection: close");
      } finally {
        busy.decrementAndGet();
      }
    }
  }

  private boolean has(Habit habit) {
    return habits.contains(habit);
  }

  /** Returns whether the connection can stay open. */
  private boolean answer(String head, int others, OutputStream out) throws IOException {
    int number = requests.incrementAndGet();
    Random random = new Random(new Random(seed).nextLong() * number);
    Matcher signature = Pattern.compile("^GET \\S+\\?until=(\\d+)").matcher(head);
    if (has(Habit.SIGNS) && !signature.find()) {
      return send(
          out,
          302,
          "Location: "
              + head.split(" ", -1)[1]
              + "?until="
              + (number + 8)
              + "\r\nCache-Control: no-store\r\n",
          0);
    }
    if ((has(Habit.SIGNS) && number > Integer.parseInt(signature.group(1)))
        || (has(Habit.ANSWERS_ONCE) && number > 1)) {
      return send(out, 403, "", 0);
    }
    if ((has(Habit.IS_BUSY) && number > 2 && number % 2 == 1 && random.nextInt(3) == 0)
        || (has(Habit.LIMITS) && others >= 2)) {
      return send(out, 503, "Retry-After: 0\r\n", 0);
    }
    byte[] bytes = number >= replacedFrom ? replacement : file;
    int size = bytes.length + (has(Habit.GROWS) ? 188 * number : 0);
    int version =
        (number >= replacedFrom ? 1 : 0)
            + (has(Habit.GROWS) ? 2 * number : 0)
            + (has(Habit.IS_TWO) ? 1000 * random.nextInt(2) : 0);
    String named =
        has(Habit.DATES)
            ? DateTimeFormatter.RFC_1123_DATE_TIME.format(
                Instant.ofEpochSecond(version).atZone(ZoneOffset.UTC))
            : "\"" + version + "\"";
    if (head.matches("(?s).*\nIf-(Match|Unmodified-Since):.*") && !head.contains(named)) {
      return send(out, 412, "", 0);
    }
    Matcher range = RANGE.matcher(head);
    boolean closed = range.find() && !range.group(2).isEmpty();
    boolean whole = closed && has(Habit.IGNORES) && random.nextInt(3) == 0;
    int start = whole ? 0 : Integer.parseInt(range.group(1));
    int end = closed && !whole ? Math.min(size, Integer.parseInt(range.group(2)) + 1) : size;
    end = closed && !whole && has(Habit.SHORTENS) ? Math.min(end, start + 100_000) : end;
    if (start >= size) {
      return send(out, 416, "", 0);
    }
    send(
        out,
        whole ? 200 : 206,
        (whole ? "" : "Content-Range: bytes %d-%d/%d\r\n".formatted(start, end - 1, size))
            + (has(Habit.NAMES_NO_VERSION)
                ? ""
                : (has(Habit.DATES) ? "Last-Modified: " : "ETag: ") + named + "\r\n")
            + (has(Habit.GZIPS) ? "Content-Encoding: gzip\r\n" : ""),
        end - start);
    int last =
        has(Habit.CUTS) && number > 1 && random.nextInt(3) == 0
            ? start + random.nextInt(end - start)
            : end;
    last = has(Habit.BREAKS) ? Math.min(last, size / 4 * 3) : last;
    for (int at = start; at < last; at += PIECE) {
      int length = Math.min(PIECE, last - at);
      // What the file has grown by is zeros.
      out.write(
          Arrays.copyOfRange(
              bytes, Math.min(at, bytes.length), Math.min(at, bytes.length) + length));
    }
    return last == end;
  }

  private static boolean send(OutputStream out, int status, String headers, int length)
      throws IOException {
    out.write(
        ("HTTP/1.1 " + status + " Status\r\n" + headers + "Content-Length: " + length + "\r\n\r\n")
            .getBytes(ISO_8859_1));
    return true;
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
