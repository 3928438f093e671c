package io.kinema.internal.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bytedeco.ffmpeg.global.avformat.avio_close;
import static org.bytedeco.ffmpeg.global.avformat.avio_read_partial;
import static org.bytedeco.ffmpeg.global.avformat.avio_seek;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_SEARCH_CHILDREN;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_set;

import io.kinema.internal.Errors;
import io.kinema.internal.Memory;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import java.io.IOException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * A file on an HTTP server, read by FFmpeg's own protocol, which makes a new request for each seek
 * and would not notice that another file answers it. So each request names the version that it
 * wants. Where that is refused, or the size differs, the file may only have grown or been touched:
 * then what was read before is read again, and must be the same.
 */
final class RemoteFile implements ByteSource {
  /** Opens the URL as it was opened first, but for some options. Returns FFmpeg's code. */
  interface Opener {
    int open(Map<String, String> changed, PointerPointer<?> result);
  }

  /** A file up to this size is read once and kept, which is quicker than another request. */
  private static final int SMALL = 1 << 20;

  /** The MiB of heap that all files may keep together. A file that gets none is only slower. */
  private static final Semaphore HEAP =
      new Semaphore((int) Math.min(1 << 20, (Runtime.getRuntime().maxMemory() / 2) >> 20));

  private static final int HEAD_BYTES = 512;
  private static final int SEEK_CUR = 1;

  /** FFmpeg reads on rather than seek over so many bytes, at the least. */
  private static final int SHORT_SEEK = 1 << 15;

  /** The pause doubles from 50 ms, which gives a server 3 s to notice closed connections. */
  private static final int MOST_RETRIES = 6;

  private static final long FIRST_PAUSE_NANOS = 50_000_000;

  private final Opener opener;
  private final InputSpec input;
  private final Watchdog watchdog;
  private final RangeRequests requests;
  private final long firstSize;
  private final Fingerprints delivered = new Fingerprints();

  private AVIOContext io;

  /** Whether the version must still be asked for. That waits for the first seek. */
  private boolean mustAskForVersion;

  /** The bytes from {@link #start} on, up to its position. */
  private ByteBuffer window = ByteBuffer.allocate(0);

  private long start;
  private long unpackedSize = -1;
  private int mebibytes;
  private boolean keepsAll;

  /** As the last good answer gave it. A refusal leaves FFmpeg with the length of its own body. */
  private long size;

  private String condition = "";
  private boolean reconnected;
  private boolean inDoubt;

  /** Whether the current connection may be of another version. */
  private boolean unverified;

  private boolean verifiedThoroughly;

  private RemoteFile(
      AVIOContext io, Opener opener, URL url, byte[] head, InputSpec input, Watchdog watchdog) {
    this.io = io;
    this.opener = opener;
    this.input = input;
    this.watchdog = watchdog;
    firstSize = avio_size(io);
    size = firstSize;
    requests = new RangeRequests(url, firstSize, head, input, watchdog);
  }

  /**
   * Returns a source that owns {@code opened}, or null if that should go on by itself, as for a
   * live stream or a playlist. It has by now followed the redirects and checked the server.
   */
  static @Nullable ByteSource inPlaceOf(
      ProtocolSource opened, Opener opener, String location, InputSpec input, Watchdog watchdog)
      throws IOException {
    URL url = RangeRequests.urlFor(location, input);
    if (url == null || !opened.isSeekable() || opened.size() == Long.MAX_VALUE) {
      return null;
    }
    byte[] head = opened.peek(HEAD_BYTES);
    // A playlist has no zero.
    if (!new String(head, ISO_8859_1).contains("\0")) {
      return null;
    }
    RemoteFile file = new RemoteFile(opened.io(), opener, url, head, input, watchdog);
    if (file.firstSize >= SMALL && input.skims() && file.reserve(RangeSource.MEBIBYTES)) {
      return new RangeSource(file, file.requests, file.firstSize);
    }
    file.keepsAll = file.firstSize < SMALL && file.reserve(1);
    file.inDoubt = file.keepsAll;
    file.mustAskForVersion = true;
    return file;
  }

  private boolean reserve(int wanted) {
    mebibytes = HEAP.tryAcquire(wanted) ? wanted : 0;
    return mebibytes > 0;
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    if (!isKept(position)) {
      if (!isOnTheWay(position)) {
        start = position;
        window.clear();
      }
      boolean more = true;
      // Verifying leaves the connection, so that is done for many bytes at once.
      while (more && (!isKept(position) || (unverified && window.position() < SMALL))) {
        more = extendWindow();
      }
      if (unverified) {
        verify();
      }
      if (size < firstSize) {
        throw replaced();
      }
      if (!isKept(position)) {
        return -1;
      }
    }
    int offset = (int) (position - start);
    int length = Math.min(into.remaining(), window.position() - offset);
    return deliver(position, window.slice(offset, length), into);
  }

  /** Hands bytes of this file on, however they came, and returns how many. */
  int deliver(long position, ByteBuffer bytes, ByteBuffer into) {
    int count = bytes.remaining();
    delivered.add(position, bytes);
    into.put(bytes);
    watchdog.progressed();
    return count;
  }

  private boolean isKept(long position) {
    return position >= start && position < start + window.position();
  }

  private boolean isOnTheWay(long position) {
    return keepsAll && start == 0 && position < SMALL;
  }

  /**
   * Some servers offer ranges but answer only once. FFmpeg then stays on its connection, and most
   * demuxers do without the seek. Once a server has answered again, a refusal is an error instead.
   */
  @Override
  public boolean reaches(long position) throws IOException {
    return reconnected
        || requests.wasAnswered()
        || isKept(position)
        || isOnTheWay(position)
        || isPastTheEnd(position)
        || withRetries(position, () -> 0) >= 0
        || requests.wasAnswered();
  }

  /** The size of a compressed object is not that of its content, so reading on is always tried. */
  private boolean isPastTheEnd(long position) throws IOException {
    long ahead = position - avio_seek(io, 0, SEEK_CUR);
    return position >= size
        && (ahead < 0 || ahead > RangeRequests.BLOCK)
        && !askedForVersion().isCompressed();
  }

  /** Returns false at the end of the file. */
  private boolean extendWindow() throws IOException {
    if (!window.hasRemaining()) {
      int capacity = Math.max(RangeRequests.BLOCK, 2 * window.capacity());
      window = ByteBuffer.allocate(capacity).put(window.flip());
    }
    return pull(start + window.position(), window);
  }

  private boolean pull(long position, ByteBuffer into) throws IOException {
    byte[] chunk = new byte[Math.min(into.remaining(), RangeRequests.BLOCK)];
    int count =
        isPastTheEnd(position) ? 0 : withRetries(position, () -> readChunk(position, chunk));
    if (count < 0 && !(position >= size && Errors.isOtherHttpRefusal(count))) {
      throw failure(count);
    }
    into.put(chunk, 0, Math.max(0, count));
    return count > 0;
  }

  /** Returns the count of bytes, 0 at the true end of the file, or FFmpeg's code for a failure. */
  private int readChunk(long position, byte[] chunk) {
    int code = avio_read_partial(io, chunk, chunk.length);
    return code == Errors.EOF && (position >= size || avio_size(io) == size) ? 0 : code;
  }

  /** Seeks and reads, over a new connection if one fails. Returns FFmpeg's code. */
  private int withRetries(long position, IntSupplier read) throws IOException {
    for (int retries = 0; ; retries++) {
      watchdog.progressed();
      int code = retries > 0 ? reopen(position) : seek(position);
      boolean answered = code >= 0;
      code = answered ? read.getAsInt() : code;
      // Only Input.reconnect resumes a broken download. When skimming, though, this connection has
      // been idle while the fast path ran, so the server may simply have dropped it.
      if (code >= 0 || watchdog.shouldStop() || (answered && !input.skims())) {
        return code;
      }
      if (Errors.isOtherHttpRefusal(code) && !condition.isEmpty()) {
        inDoubt = true;
      } else if (retries >= MOST_RETRIES
          || (retries > 0 && Errors.isHttpRefusal(code))
          || position >= size) {
        return code;
      } else {
        pause(FIRST_PAUSE_NANOS << retries);
      }
    }
  }

  private void pause(long nanos) {
    for (long left = nanos; left > 0 && !watchdog.shouldStop(); left -= FIRST_PAUSE_NANOS) {
      LockSupport.parkNanos(FIRST_PAUSE_NANOS);
      watchdog.progressed();
    }
  }

  /** After a failure, FFmpeg's context may take the file for empty, so it is replaced. */
  private int reopen(long position) throws IOException {
    try (Memory memory = new Memory()) {
      PointerPointer<Pointer> result = memory.pointers(1);
      long offset = askedForVersion().isCompressed() ? 0 : position;
      int code = opener.open(Map.of("offset", Long.toString(offset), "headers", headers()), result);
      if (code < 0) {
        return code;
      }
      avio_close(io);
      io = new AVIOContext(result.get(0)).pos(offset);
      noteNewAnswer();
      return readOnTo(position);
    }
  }

  /** Stops early at the end of the file. */
  private int readOnTo(long position) {
    byte[] skipped = new byte[RangeRequests.BLOCK];
    int code = 0;
    for (long left; code >= 0 && (left = position - avio_seek(io, 0, SEEK_CUR)) > 0; ) {
      code = avio_read_partial(io, skipped, (int) Math.min(left, skipped.length));
      watchdog.progressed();
    }
    return code == Errors.EOF ? 0 : Math.min(0, code);
  }

  private int seek(long position) throws IOException {
    long buffered = io.buf_end().address() - io.buffer().address();
    boolean near = position >= io.pos() - buffered && position <= io.pos() + SHORT_SEEK;
    if (!near && askedForVersion().isCompressed()) {
      return position < io.pos() ? reopen(position) : readOnTo(position);
    }
    if (!near && av_opt_set(io, "headers", headers(), AV_OPT_SEARCH_CHILDREN) < 0) {
      return Errors.NO_MEMORY;
    }
    // Only a new request moves the position without reading.
    long skipped = io.pos() - io.bytes_read();
    long reached = avio_seek(io, position, 0);
    if (reached >= 0 && io.pos() - io.bytes_read() != skipped) {
      noteNewAnswer();
    }
    return (int) Math.min(0, reached);
  }

  private void noteNewAnswer() {
    size = avio_size(io) < 0 ? size : avio_size(io);
    inDoubt |= size != firstSize;
    // The first answer came before the version was known, so it may be from another.
    unverified |= inDoubt || !reconnected;
    reconnected = true;
  }

  /** Returns the requests, after a first one has fetched the version of the file. */
  private RangeRequests askedForVersion() throws IOException {
    if (mustAskForVersion) {
      mustAskForVersion = false;
      requests.await(requests.fetch(0, HEAD_BYTES).get(0));
      requests.close();
    }
    return requests;
  }

  /** Returns the user's headers, and the one that names the version. */
  private String headers() throws IOException {
    inDoubt |= askedForVersion().sawChange();
    condition = inDoubt ? "" : requests.condition();
    return Stream.concat(input.options().getOrDefault("headers", "").lines(), condition.lines())
        .filter(line -> !line.isEmpty())
        .map(line -> line + "\r\n")
        .collect(Collectors.joining());
  }

  /** If the file is still the same now, it was so when the window was read. */
  private void verify() throws IOException {
    for (Fingerprints.Sample sample : delivered.samples(!verifiedThoroughly)) {
      ByteBuffer again = ByteBuffer.allocate(sample.length());
      boolean more = true;
      while (more && again.hasRemaining()) {
        more = pull(sample.position() + again.position(), again);
      }
      if (!Fingerprints.Sample.of(sample.position(), again.flip()).equals(sample)) {
        throw replaced();
      }
    }
    verifiedThoroughly = true;
    unverified = false;
  }

  private IOException failure(int code) {
    return Errors.withCode(new IOException(Errors.describe(code) + requests.refusal()), code);
  }

  private static IOException replaced() {
    return new IOException("it was replaced on the server while it was being read");
  }

  @Override
  public long size() throws IOException {
    if (!requests.isCompressed()) {
      return size;
    }
    // Only reading it through tells the size of its content.
    if (unpackedSize < 0) {
      int code = withRetries(avio_seek(io, 0, SEEK_CUR), () -> readOnTo(Long.MAX_VALUE));
      if (code < 0) {
        throw failure(code);
      }
      unpackedSize = io.pos();
    }
    return unpackedSize;
  }

  @Override
  public void close() {
    HEAP.release(mebibytes);
    requests.close();
    avio_close(io);
  }
}
