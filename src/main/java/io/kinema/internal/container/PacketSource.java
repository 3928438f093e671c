package io.kinema.internal.container;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import java.util.Set;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.jspecify.annotations.Nullable;

/** Packets of several streams. Calls take turns; {@link #close} aborts one that is blocked. */
public interface PacketSource extends AutoCloseable {
  /**
   * How a source's timestamps and seeking behave.
   *
   * @param discontinuous whether timestamps may wrap and jump, as in MPEG-TS
   * @param untimed whether the format stores no timestamps, as raw H.264
   * @param indexed whether every packet has its own presentation time, by which seeking works
   * @param ownIo whether the demuxer opens its own files or connections, as HLS
   * @param seekable whether it can go back
   * @param live whether it comes from a device, or from the network without a known end
   */
  record Traits(
      boolean discontinuous,
      boolean untimed,
      boolean indexed,
      boolean ownIo,
      boolean seekable,
      boolean live) {}

  /** The default suits frames that Kinema packs itself, which have exact times and can rewind. */
  default Traits traits() {
    return new Traits(false, false, true, true, true, false);
  }

  Damage damage();

  /** Returns the container's own first timestamp, over streams of all kinds, in microseconds. */
  default long startMicros() {
    return 0;
  }

  /** Returns the next packet, with its time base, or null at the end. */
  @Nullable NativePacket read();

  /** Leaves out all other streams from now on. */
  void select(Set<Integer> streams);

  /**
   * Goes to a key frame near or before a stream's timestamp; stream -1 counts microseconds. False
   * if refused.
   */
  default boolean seek(int stream, long timestamp) {
    return false;
  }

  default boolean seekToByte(long position) {
    return false;
  }

  /** Starts again exactly as after opening. False if the source cannot go back. */
  default boolean rewind() {
    return false;
  }

  /**
   * Returns the time that the container's index has for the key frame at or before a timestamp, or
   * {@link Times#NONE}.
   */
  default long indexedKeyFrame(int stream, long timestamp) {
    return Times.NONE;
  }

  /** Returns the source beneath any bitstream filters. */
  default PacketSource unfiltered() {
    return this;
  }

  /** Lends FFmpeg's own demuxer to an action. False if the packets do not come from one. */
  default boolean inspect(Consumer<AVFormatContext> action) {
    return false;
  }

  /** Tells whether a seek lands on the very last key frame by its time. */
  default boolean findsKeyFrames() {
    return false;
  }

  /** Lets a distant source fetch the bytes at a position before they are read. */
  default void expectBytes(long position, int length) {}

  /** Likewise for the key frame at or before a timestamp, if the container's index has it. */
  default void expectKeyFrame(int stream, long timestamp) {}

  @Override
  void close();
}
