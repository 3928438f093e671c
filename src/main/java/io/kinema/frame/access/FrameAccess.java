package io.kinema.frame.access;

import io.kinema.frame.AudioFrame;
import io.kinema.frame.Cue;
import io.kinema.frame.CueBitmap;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Bridge;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Subtitle;
import io.kinema.internal.text.AssText;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Wraps and unwraps frames and packets. Both sides share one reference: closing one closes both.
 */
public final class FrameAccess {
  public static final Bridge<Function<VideoFrame, NativeFrame>> FROM_VIDEO =
      new Bridge<>(VideoFrame.class);
  public static final Bridge<Function<AudioFrame, NativeFrame>> FROM_AUDIO =
      new Bridge<>(AudioFrame.class);
  public static final Bridge<Function<Packet, NativePacket>> FROM_PACKET =
      new Bridge<>(Packet.class);
  public static final Bridge<Function<CueBitmap, IndexedBitmap>> FROM_BITMAP =
      new Bridge<>(CueBitmap.class);
  public static final Bridge<Function<NativeFrame, VideoFrame>> TO_VIDEO =
      new Bridge<>(VideoFrame.class);
  public static final Bridge<Function<NativeFrame, AudioFrame>> TO_AUDIO =
      new Bridge<>(AudioFrame.class);
  public static final Bridge<Function<NativePacket, Packet>> TO_PACKET = new Bridge<>(Packet.class);
  public static final Bridge<Function<IndexedBitmap, CueBitmap>> TO_BITMAP =
      new Bridge<>(CueBitmap.class);

  private FrameAccess() {}

  public static NativeFrame unwrap(MediaFrame frame) {
    return frame instanceof VideoFrame video
        ? FROM_VIDEO.get().apply(video)
        : FROM_AUDIO.get().apply((AudioFrame) frame);
  }

  public static NativePacket unwrap(Packet packet) {
    return FROM_PACKET.get().apply(packet);
  }

  public static Subtitle unwrap(Cue cue) {
    List<IndexedBitmap> bitmaps = cue.bitmaps().stream().map(FROM_BITMAP.get()).toList();
    return new Subtitle(cue.start(), cue.end(), cue.styled(), bitmaps);
  }

  public static VideoFrame video(NativeFrame frame) {
    return TO_VIDEO.get().apply(frame);
  }

  public static AudioFrame audio(NativeFrame frame) {
    return TO_AUDIO.get().apply(frame);
  }

  public static Packet packet(NativePacket packet) {
    return TO_PACKET.get().apply(packet);
  }

  public static List<Packet> packets(List<NativePacket> packets) {
    return packets.stream().map(FrameAccess::packet).toList();
  }

  public static Cue cue(Subtitle subtitle) {
    String text = subtitle.styled().stream().map(AssText::plain).collect(Collectors.joining("\n"));
    List<CueBitmap> bitmaps = subtitle.bitmaps().stream().map(TO_BITMAP.get()).toList();
    return new Cue(subtitle.start(), subtitle.end(), text, subtitle.styled(), bitmaps);
  }
}
