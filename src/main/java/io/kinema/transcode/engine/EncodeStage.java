package io.kinema.transcode.engine;

import io.kinema.core.MediaType;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.transcode.plan.StreamAction;
import java.util.function.Predicate;

/** Runs one stream's encoder on a thread of its own. */
final class EncodeStage extends Stage {
  private final Lane lane;
  private final Outlet outlet;
  private final Predicate<NativeFrame> forcedKey;
  private final StreamEncoder encoder;
  private boolean wanted = true;

  EncodeStage(Lane lane, StreamAction.Encode action, Outlet outlet) {
    super("encode-" + lane.plan.label(), lane.plan.type() == MediaType.VIDEO ? 4 : 32);
    this.lane = lane;
    this.outlet = outlet;
    forcedKey = action.keyFrames().start();
    encoder =
        new StreamEncoder(
            action.encoder(),
            parameters -> send(Item.header(parameters)),
            packet -> send(Item.of(packet, 0)));
  }

  @Override
  void run() {
    for (boolean ended = false; wanted && !ended; ) {
      try (Item item = inbox.take()) {
        ended = item.kind() == Item.Kind.END;
        if (!ended) {
          NativeFrame frame = item.frame();
          encoder.encode(frame, lane.frameRate, frame.hasData() && forcedKey.test(frame));
        }
      }
    }
    if (wanted) {
      encoder.finish();
    }
    outlet.send(Item.signal(Item.Kind.END));
  }

  private void send(Item item) {
    wanted &= outlet.send(item);
  }

  @Override
  public void close() {
    encoder.close();
  }
}
