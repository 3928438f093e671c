package io.kinema.internal.remote;

import static io.kinema.internal.remote.RangeRequests.BLOCK;
import static java.util.Objects.requireNonNull;

import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The fast path for skimming a file on an HTTP server: ranges, ahead of need, over connections that
 * stay open. FFmpeg's own protocol connects anew for each seek. At the first answer that is not
 * perfect, reading goes back to that protocol for good.
 */
final class RangeSource implements ByteSource {
  static final int MEBIBYTES = 24;

  private static final int MOST_KEPT = (MEBIBYTES << 20) / BLOCK;

  private static final int SHORTEST_RUN = 2;
  private static final int USUAL_RUN = 16;
  private static final int LONGEST_RUN = 64;

  private final RemoteFile plain;
  private final RangeRequests requests;
  private final long size;

  /** By number, the least recently used first. Only the reading thread touches the map. */
  private final Map<Long, CompletableFuture<byte[]>> blocks = new LinkedHashMap<>(16, 0.75f, true);

  private long lastBlock = -1;

  /** How many blocks were read in a row up to the last one. */
  private int inARow;

  private boolean gaveUp;

  RangeSource(RemoteFile plain, RangeRequests requests, long size) {
    this.plain = plain;
    this.requests = requests;
    this.size = size;
  }

  @Override
  public int read(long position, ByteBuffer into) throws IOException {
    if (!gaveUp && position >= size) {
      return -1;
    }
    byte[] bytes = gaveUp ? null : requests.await(block(position / BLOCK));
    if (bytes == null) {
      giveUp();
      return plain.read(position, into);
    }
    int offset = (int) (position % BLOCK);
    int length = Math.min(into.remaining(), bytes.length - offset);
    return plain.deliver(position, ByteBuffer.wrap(bytes, offset, length), into);
  }

  @Override
  public boolean reaches(long position) throws IOException {
    return !gaveUp || plain.reaches(position);
  }

  /**
   * The longer reading has gone straight on, the more is asked for at once, and from {@link
   * #USUAL_RUN} on before it is needed.
   */
  private CompletableFuture<byte[]> block(long number) {
    inARow = number == lastBlock ? inARow : number == lastBlock + 1 ? inARow + 1 : 0;
    lastBlock = number;
    int early = Math.min(USUAL_RUN, Math.max(SHORTEST_RUN, 3 * inARow));
    int run = Math.min(LONGEST_RUN, Math.max(early, inARow / 8));
    // Getting a block makes it the newest, so that what is fetched behind it cannot push it out.
    for (long next = number; next <= number + (inARow >= USUAL_RUN ? run : 0); next++) {
      if (blocks.get(next) == null) {
        fetch(next, run);
        break;
      }
    }
    return requireNonNull(blocks.get(number));
  }

  /** Starts to fetch bytes that will soon be read. */
  void expect(long position, int length) {
    long last = Math.min((position + length) / BLOCK, position / BLOCK + USUAL_RUN);
    for (long number = position / BLOCK; number <= last && !gaveUp; number++) {
      fetch(number, (int) (last - number + 1));
    }
  }

  /** Asks for up to {@code most} blocks in one request, as far as they are missing. */
  private void fetch(long first, int most) {
    long end = first;
    while (end < first + most && end >= 0 && end * BLOCK < size && !blocks.containsKey(end)) {
      end++;
    }
    if (end == first) {
      return;
    }
    long number = first;
    for (CompletableFuture<byte[]> block : requests.fetch(first * BLOCK, (end - first) * BLOCK)) {
      blocks.put(number++, block);
    }
    while (blocks.size() > MOST_KEPT) {
      blocks.remove(blocks.keySet().iterator().next());
    }
  }

  private void giveUp() {
    if (!gaveUp) {
      gaveUp = true;
      requests.close();
      blocks.clear();
    }
  }

  @Override
  public long size() throws IOException {
    return gaveUp ? plain.size() : size;
  }

  @Override
  public void close() {
    giveUp();
    plain.close();
  }
}
