package io.kinema.transcode.plan;

import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;

/** Looks at what an encoder makes, on the encoder's thread. */
public interface PacketMonitor {
  void open(Parameters stream);

  /** The packet stays the caller's. */
  void accept(NativePacket packet);
}
