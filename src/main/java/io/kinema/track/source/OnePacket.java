package io.kinema.track.source;

import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.NativePacket;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A source of one packet, which it owns. */
public final class OnePacket implements PacketSource {
  private final Damage damage;
  private final NativePacket packet;
  private volatile boolean delivered;

  public OnePacket(Damage damage, NativePacket packet) {
    this.damage = damage;
    this.packet = packet;
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public @Nullable NativePacket read() {
    NativePacket next = delivered ? null : packet.retain();
    delivered = true;
    return next;
  }

  @Override
  public void select(Set<Integer> streams) {}

  @Override
  public boolean rewind() {
    delivered = false;
    return true;
  }

  @Override
  public void close() {
    packet.close();
  }
}
