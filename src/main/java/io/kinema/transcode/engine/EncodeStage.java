package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.plan.StreamAction;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs one stream's encoder on a thread of its own. */
final class EncodeStage extends Stage {

  private final Predicate<NativeFrame> forcedKey;
  private final StreamEncoder encoder;
  private final @Nullable PacketMonitor monitor;

  /** The times of the key frames that may be marked and have not come yet; null if all may. */
  private final @Nullable Set<Long> awaitedKeys;

  private Rational frameRate = Times.UNKNOWN;
  private boolean begun;

  EncodeStage(Lane lane, StreamAction.Encode action, Outlet outlet) {
    super("encode-" + lane.plan().label(), lane.plan().type() == MediaType.VIDEO ? 4 : 32);
    sendTo(outlet);
    forcedKey = action.keyFrames().start();
    monitor = action.monitor();
    awaitedKeys = action.keyFrames().exclusive() ? new HashSet<>() : null;
    encoder = new StreamEncoder(action.encoder(), this::open, this::pass);
  }

  private void open(Parameters parameters) {
    if (monitor != null) {
      monitor.open(parameters);
    }
    send(Item.header(parameters));
  }

  private void pass(NativePacket packet) {
    if (monitor != null) {
      Closing.runOrClose(packet, () -> monitor.accept(packet));
    }
    if (awaitedKeys != null && !awaitedKeys.remove(packet.pts()) && begun) {
      packet.setKey(false);
    }
    begun = true;
    send(Item.of(packet, 0));
  }

  @Override
  void run() {
    for (boolean ended = false; isWanted() && !ended; ) {
      try (Item item = inbox.take()) {
        ended = item.isEnd();
        if (item.payload() instanceof Rational rate) {
          frameRate = rate;
        } else if (!ended) {
          NativeFrame frame = item.frame();
          boolean key = frame.hasData() && forcedKey.test(frame);
          if (key && awaitedKeys != null) {
            awaitedKeys.add(frame.pts());
          }
          encoder.encode(frame, frameRate, key);
        }
      }
    }
    if (isWanted()) {
      encoder.finish();
    }
  }

  @Override
  public void close() {
    encoder.close();
  }
}
