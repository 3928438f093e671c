package io.kinema.transcode.engine;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.PacketProducer;
import java.util.Set;

/** Hands the packets of a {@link PacketProducer} to the muxer, in step with the other streams. */
final class ProducerStage extends Stage {
  /** What stands for this stage where the pacer counts sources. */
  private static final int AS_SOURCE = -1;

  private final Lane lane;
  private final PacketProducer producer;

  private final boolean couldStartOver;

  ProducerStage(Lane lane, PacketProducer producer, Outlet outlet) {
    super("splice-" + lane.plan().label(), 1);
    this.lane = lane;
    this.producer = producer;
    sendTo(outlet);
    couldStartOver = lane.attempt().couldStartOver();
    lane.pace().waitFor(Set.of(AS_SOURCE));
  }

  @Override
  void run() {
    Pacer pacer = lane.attempt().pacer();
    try (producer) {
      send(Item.header(producer.header()));
      for (NativePacket packet;
          isWanted() && !lane.attempt().isStopping() && (packet = producer.next()) != null; ) {
        lane.pace().moveTo(Math.max(lane.pace().position(), packet.micros(packet.pts())));
        send(Item.of(packet, 0));
        pacer.changed();
        pacer.awaitTurn(AS_SOURCE);
      }
    } catch (UnsplittableException e) {
      UnsupportedMediaException failure = e.explained(lane.plan());
      throw couldStartOver
          ? Restart.toEncodeWhole(lane, String.valueOf(failure.getMessage()))
          : failure;
    }
    lane.pace().finish();
    pacer.changed();
  }

  @Override
  public void close() {
    producer.close();
  }
}
