package io.kinema.transcode.input;

import io.kinema.core.MediaType;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.SeekPolicy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings an input to the start of its wanted part, and reads on from there. Checking where a seek
 * landed takes packets, which are kept and read again.
 */
final class StartSeek implements AutoCloseable {
  /** What the ffmpeg program allows for frames that are stored before they are shown. */
  private static final long REORDERING = 3_000_000 / 23;

  /** No line of dialogue stays on screen longer. */
  private static final long LONGEST_CUE = 30_000_000;

  /** Muxers store a cue within this of the frames that it belongs to. */
  private static final long INTERLEAVING = 500_000;

  /** Half a minute of packets; a video stream without a key frame in them is not waited for. */
  private static final int MOST_AHEAD = 2000;

  private final MediaSource input;
  private final InputClock clock;
  private final List<StreamInfo> used;
  private final Deque<NativePacket> standingCues = new ArrayDeque<>();
  private final Deque<NativePacket> ahead = new ArrayDeque<>();
  private boolean moved;
  private boolean collectedCues;

  StartSeek(MediaSource input, InputClock clock, Set<Integer> used) {
    this.input = input;
    this.clock = clock;
    this.used = used.stream().map(input.info().streams()::get).toList();
  }

  /** Seeks once, as the ffmpeg program does. */
  void trusting() {
    boolean reorders =
        !input.has(ContainerTrait.SEEKS_BY_PTS)
            && input.parameters().stream().anyMatch(stream -> stream.reorderDepth() > 0);
    input.packets().seek(-1, clock.seekPoint() - (reorders ? REORDERING : 0));
  }

  /**
   * Seeks until each video stream has a key frame in time. Copied sound would keep a pre-roll, and
   * so gets none.
   */
  void verified(boolean copies) {
    collectStandingCues();
    long aim = clock.seekPoint() - (copies ? 0 : SeekPolicy.AUDIO_PRE_ROLL_MICROS);
    if (!SeekPolicy.seekBefore(aim, clock.origin(), 1_000_000, this::land) && moved) {
      drop(ahead);
      input.packets().rewind();
    }
  }

  private SeekPolicy.Landing land(long aim) {
    drop(ahead);
    if (!input.packets().seek(-1, aim)) {
      return SeekPolicy.Landing.REFUSED;
    }
    moved = true;
    Set<Integer> unseen = new HashSet<>();
    used.stream().filter(Infos::isVideo).forEach(video -> unseen.add(video.index()));
    while (!unseen.isEmpty() && ahead.size() < MOST_AHEAD) {
      NativePacket packet = input.packets().read();
      if (packet == null) {
        return SeekPolicy.Landing.TOO_LATE;
      }
      ahead.add(packet);
      if (unseen.contains(packet.stream())
          && packet.micros(packet.isKey() ? packet.shown() : packet.order()) > clock.seekPoint()) {
        return SeekPolicy.Landing.TOO_LATE;
      }
      if (packet.isKey()) {
        unseen.remove(packet.stream());
      }
    }
    return SeekPolicy.Landing.IN_TIME;
  }

  /** Reads the cues that began before the start and are still on screen then. */
  private void collectStandingCues() {
    if (!input.has(ContainerTrait.INTERLEAVED_CUES)
        || !input.packets().traits().seekable()
        || used.stream().noneMatch(stream -> stream.type() == MediaType.SUBTITLE)) {
      return;
    }
    moved = true;
    collectedCues = true;
    if (clock.seekPoint() - LONGEST_CUE > clock.origin()) {
      input.packets().seek(-1, clock.seekPoint() - LONGEST_CUE);
    }
    for (NativePacket next; (next = input.packets().read()) != null; ) {
      try (NativePacket packet = next) {
        if (packet.micros(packet.shown()) > clock.seekPoint() + INTERLEAVING) {
          return;
        }
        if (isStandingCue(packet)) {
          standingCues.add(packet.retain());
        }
      }
    }
  }

  private boolean isStandingCue(NativePacket packet) {
    long shown = packet.shown();
    return input.info().streams().get(packet.stream()).type() == MediaType.SUBTITLE
        && shown != Times.NONE
        && packet.micros(shown) < clock.seekPoint()
        && packet.micros(shown + packet.duration()) > clock.seekPoint();
  }

  /** Returns the next packet, or null at the end. */
  @Nullable NativePacket read() {
    if (!standingCues.isEmpty()) {
      return standingCues.remove();
    }
    while (true) {
      NativePacket packet = ahead.isEmpty() ? input.packets().read() : ahead.remove();
      if (packet == null || !collectedCues || !isStandingCue(packet)) {
        return packet;
      }
      packet.close();
    }
  }

  private static void drop(Deque<NativePacket> packets) {
    Closing.all(packets);
    packets.clear();
  }

  @Override
  public void close() {
    drop(standingCues);
    drop(ahead);
  }
}
