package io.kinema.frame.access;

import io.kinema.frame.AudioFrame;
import io.kinema.frame.CueBitmap;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Access;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import java.util.function.Function;

/**
 * Wraps and unwraps frames and packets. Both sides share one reference: closing one closes both.
 */
public final class FrameAccess {
  private static final Function<VideoFrame, NativeFrame> FROM_VIDEO =
      Access.lookUp(VideoFrame.class, NativeFrame.class);
  private static final Function<AudioFrame, NativeFrame> FROM_AUDIO =
      Access.lookUp(AudioFrame.class, NativeFrame.class);
  private static final Function<Packet, NativePacket> FROM_PACKET =
      Access.lookUp(Packet.class, NativePacket.class);
  private static final Function<CueBitmap, IndexedBitmap> FROM_BITMAP =
      Access.lookUp(CueBitmap.class, IndexedBitmap.class);
  private static final Function<NativeFrame, VideoFrame> TO_VIDEO =
      Access.lookUp(NativeFrame.class, VideoFrame.class);
  private static final Function<NativeFrame, AudioFrame> TO_AUDIO =
      Access.lookUp(NativeFrame.class, AudioFrame.class);
  private static final Function<NativePacket, Packet> TO_PACKET =
      Access.lookUp(NativePacket.class, Packet.class);
  private static final Function<IndexedBitmap, CueBitmap> TO_BITMAP =
      Access.lookUp(IndexedBitmap.class, CueBitmap.class);

  private FrameAccess() {}

  public static NativeFrame unwrap(MediaFrame frame) {
    return frame instanceof VideoFrame video
        ? FROM_VIDEO.apply(video)
        : FROM_AUDIO.apply((AudioFrame) frame);
  }

  public static NativePacket unwrap(Packet packet) {
    return FROM_PACKET.apply(packet);
  }

  public static IndexedBitmap unwrap(CueBitmap bitmap) {
    return FROM_BITMAP.apply(bitmap);
  }

  public static VideoFrame video(NativeFrame frame) {
    return TO_VIDEO.apply(frame);
  }

  public static AudioFrame audio(NativeFrame frame) {
    return TO_AUDIO.apply(frame);
  }

  public static Packet packet(NativePacket packet) {
    return TO_PACKET.apply(packet);
  }

  public static CueBitmap bitmap(IndexedBitmap bitmap) {
    return TO_BITMAP.apply(bitmap);
  }
}
