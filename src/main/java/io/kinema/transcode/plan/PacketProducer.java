package io.kinema.transcode.plan;

import io.kinema.core.Loss;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes the packets of one stream, in place of the engine's own stages for it. For one thread, but
 * for {@link #fraction}.
 */
public interface PacketProducer extends AutoCloseable {
  /** Makes a producer for each run. */
  interface Factory {
    PacketProducer open(Job job, JobPlan plan, OutputPlan output, StreamPlan stream, Damage damage);
  }

  /** Returns what the muxer must know. It is called once, before the first packet. */
  Parameters header();

  /** Returns the next packet, which the caller closes, or null at the end. */
  @Nullable NativePacket next();

  /** Returns the share that is made, if the source ends at {@code end} microseconds. */
  double fraction(long end);

  /** Returns what the frames so far have lost. */
  Map<Loss.Reason, String> lost();

  @Override
  void close();
}
