package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avformat.av_read_frame;

import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Pixels;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.jspecify.annotations.Nullable;

/** Reads packets from an open input, telling its end from a failure and from damage. */
final class PacketReader implements AutoCloseable {
  private static final int MOST_ERRORS_IN_A_ROW = 100;
  private static final long MOST_PEEKED_BYTES = 32 << 20;
  private static final int MOST_PEEKED = 400;

  final OpenInput open;
  final InputSpec input;
  final @Nullable InputBytes content;
  final Watchdog watchdog;
  final Damage damage;
  private boolean lostSegment;
  private final String step;
  private final Deque<NativePacket> peeked = new ArrayDeque<>();
  private long peekedBytes;
  private final Palettes palettes = new Palettes();
  private @Nullable AdtsClock clock;

  PacketReader(InputSpec input, @Nullable InputBytes content, Watchdog watchdog, Damage damage) {
    open = OpenInput.open(input, content, watchdog, damage);
    this.content = content;
    this.input = input;
    this.watchdog = watchdog;
    this.damage = damage;
    step = "read " + input.name();
    clock = Contexts.has(open.context, ContainerTrait.ADTS) ? new AdtsClock() : null;
  }

  /**
   * Opens the input a second time, which leaves this reader where it is. Damage that the second one
   * meets is not reported.
   */
  PacketReader openAgain() {
    return new PacketReader(input, content, watchdog, new Damage(false));
  }

  @Nullable NativePacket read() {
    watchdog.begin(step);
    NativePacket next = peeked.poll();
    peekedBytes -= next == null ? 0 : next.size();
    return next != null ? next : fetch();
  }

  /**
   * Looks ahead at one of a stream's next packets; null if it is too far away. The reader keeps the
   * packet, and {@link #read} returns it later.
   */
  @Nullable NativePacket peek(int stream, int position) {
    int before = position;
    for (NativePacket packet : peeked) {
      if (packet.stream() == stream && before-- == 0) {
        return packet;
      }
    }
    watchdog.begin(step);
    for (NativePacket packet;
        peeked.size() < MOST_PEEKED
            && peekedBytes < MOST_PEEKED_BYTES
            && (packet = fetch()) != null; ) {
      peeked.add(packet);
      peekedBytes += packet.size();
      if (packet.stream() == stream && before-- == 0) {
        return packet;
      }
    }
    return null;
  }

  /**
   * Reads the first packet of each stream with a palette, which no later packet repeats. Call this
   * before a seek.
   */
  void learnPalettes() {
    for (int i = 0; i < open.context.nb_streams(); i++) {
      AVStream stream = open.context.streams(i);
      boolean indexed = Contexts.isVideo(stream) && Pixels.hasPalette(stream.codecpar().format());
      if (indexed && !palettes.hasSeen(i)) {
        peek(i, 0);
      }
    }
  }

  void forgetPeeked() {
    clock = clock == null ? null : new AdtsClock();
    Closing.all(peeked);
    peeked.clear();
    peekedBytes = 0;
  }

  private @Nullable NativePacket fetch() {
    AVFormatContext context = open.context;
    int[] code = new int[1];
    for (int errors = 0; errors < MOST_ERRORS_IN_A_ROW; ) {
      NativePacket packet =
          NativePacket.receive(empty -> (code[0] = av_read_frame(context, empty)) >= 0);
      if (packet != null) {
        return Closing.onFailure(packet, () -> accept(packet));
      }
      watchdog.rethrow(step);
      List<Log.Line> log = Log.flush();
      if (Errors.isAgain(code[0])) {
        LockSupport.parkNanos(2_000_000);
        watchdog.check(watchdog.shouldStop() ? Errors.EXIT : 0, step);
        continue;
      }
      int ioError =
          context.pb() == null || context.pb().error() == Errors.EOF ? 0 : context.pb().error();
      if (ioError < 0 || log.stream().anyMatch(LogPhrase::saysSegmentLost) || lostSegment) {
        int cause = ioError < 0 && ioError != Errors.INVALID_DATA ? ioError : Errors.IO;
        throw Errors.of(cause, lostSegment ? "fetch every segment of " + input.name() : step, log);
      }
      if (code[0] == Errors.NO_MEMORY
          || (code[0] != Errors.EOF && code[0] != Errors.INVALID_DATA && context.pb() == null)) {
        throw Errors.of(code[0], step, log);
      }
      DamageSigns.inLog(log, context, input, damage);
      if (code[0] == Errors.EOF) {
        break;
      }
      damage.report(Errors.message(code[0], "read a packet of " + input.name(), List.of()));
      errors++;
    }
    if (DamageSigns.isCutShort(context)) {
      damage.report("Damage in " + input.name() + ": it is cut short");
    }
    return null;
  }

  private NativePacket accept(NativePacket packet) {
    watchdog.rethrow(step);
    List<Log.Line> log = Log.flush();
    // FFmpeg skips what it cannot fetch. A live stream goes on; a film is incomplete.
    lostSegment |=
        !log.isEmpty()
            && open.context.duration() > 0
            && log.stream().anyMatch(LogPhrase::saysSegmentLost);
    DamageSigns.inLog(log, open.context, input, damage);
    packet.run(
        data ->
            Times.write(Times.baseOf(open.context.streams(data.stream_index())), data.time_base()));
    palettes.carry(packet);
    if (clock != null) {
      clock.correct(packet);
    }
    if (packet.isDamaged()) {
      damage.report(
          "Damage in %s: a packet of stream %s is incomplete"
              .formatted(input.name(), packet.stream()));
    }
    return packet;
  }

  @Override
  public void close() {
    forgetPeeked();
    open.close();
  }
}
