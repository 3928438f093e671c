package io.kinema.transcode.engine;

import io.kinema.format.mux.PacketSink;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.flow.Outlet;
import org.jspecify.annotations.Nullable;

/**
 * Gives the last frame of an animation its own length. The WebP encoder would give it the average
 * of the others, and the APNG muxer that of the one before. Times are microseconds.
 */
final class LastDelay {
  private static final String OPTION = "final_delay";
  private static final int WEBP_HEADER = 30;

  private volatile long first = Times.NONE;
  private volatile long start;
  private volatile long end;

  /** Returns an outlet that notes each frame on its way to the encoder. */
  Outlet watching(Outlet encoder) {
    return item -> {
      if (item.isData() && item.frame().hasData()) {
        start = item.start();
        end = item.end();
        first = first == Times.NONE ? start : first;
      }
      return encoder.send(item);
    };
  }

  /** Returns a mended copy of a packet that is a whole animation, and null for any other. */
  @Nullable NativePacket mended(NativePacket packet) {
    if (end <= start || !AnimatedWebp.recognise(packet.head(WEBP_HEADER))) {
      return null;
    }
    NativePacket whole =
        packet.withData(AnimatedWebp.lasting(packet.data(), Math.round((end - first) / 1e3)));
    long from = Times.ticks(first, packet.timeBase());
    whole.setTiming(from, from, Times.ticks(end - first, packet.timeBase()), packet.timeBase());
    return whole;
  }

  void tell(PacketSink sink, OutputFormat format, OutputSpec output) {
    if (end > start
        && format.has(ContainerTrait.FINAL_DELAY)
        && !output.options().containsKey(OPTION)) {
      sink.setOption(OPTION, Math.round((end - start) / 1e3) + "/1000");
    }
  }
}
