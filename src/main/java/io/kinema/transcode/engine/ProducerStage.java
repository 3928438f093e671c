package io.kinema.transcode.engine;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.PacketProducer;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Hands the packets of a {@link PacketProducer} to the muxer, in step with the other streams. */
final class ProducerStage extends Stage {
  /** What stands for this stage where the pacer counts sources. */
  private static final int AS_SOURCE = -1;

  private final Lane lane;
  private final PacketProducer producer;
  private final Outlet outlet;
  private final Pacer pacer;
  private final BooleanSupplier stopping;
  private final boolean couldStartOver;

  ProducerStage(
      Lane lane,
      PacketProducer producer,
      Outlet outlet,
      Pacer pacer,
      BooleanSupplier stopping,
      boolean couldStartOver) {
    super("splice-" + lane.plan().label(), 1);
    this.lane = lane;
    this.producer = producer;
    this.outlet = outlet;
    this.pacer = pacer;
    this.stopping = stopping;
    this.couldStartOver = couldStartOver;
    lane.pace().waitFor(Set.of(AS_SOURCE));
  }

  @Override
  void run() {
    try (producer) {
      boolean wanted = outlet.send(Item.header(producer.header()));
      for (NativePacket packet;
          wanted && !stopping.getAsBoolean() && (packet = producer.next()) != null; ) {
        lane.pace().moveTo(Math.max(lane.pace().position(), packet.micros(packet.pts())));
        wanted = outlet.send(Item.of(packet, 0));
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
    outlet.send(Item.signal(Item.Kind.END));
  }

  @Override
  public void close() {
    producer.close();
  }
}
