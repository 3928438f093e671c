package io.kinema.frame;

import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_name;

import io.kinema.core.Rational;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Memory;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.bytedeco.ffmpeg.avcodec.AVPacket;

/**
 * One piece of an encoded stream, in native memory. Immutable and safe to share between threads.
 * Close one that a method returned; one from a loop is borrowed, and {@link #retain()} keeps it.
 * Timestamps are the container's own, in ticks of {@link #timeBase()}.
 */
public final class Packet implements AutoCloseable {
  static {
    FrameAccess.FROM_PACKET.connect(facade -> facade.packet);
    FrameAccess.TO_PACKET.connect(Packet::new);
  }

  private final NativePacket packet;

  private Packet(NativePacket packet) {
    this.packet = packet;
  }

  /**
   * Copies bytes into a new key packet without timestamps, which the caller closes.
   *
   * @throws IllegalArgumentException if the array is empty
   */
  public static Packet of(byte[] data) {
    Settings.require(data.length > 0, "A packet needs at least one byte");
    return new Packet(NativePacket.of(data));
  }

  /** Returns the index of the stream that a demuxer read this from; otherwise 0. */
  public int streamIndex() {
    return packet.stream();
  }

  /** Returns the length in bytes. */
  public int size() {
    return packet.call(AVPacket::size);
  }

  /** Returns a copy of the bytes. */
  public byte[] data() {
    return packet.data();
  }

  /** Returns the length of one tick, in seconds. */
  public Rational timeBase() {
    return packet.timeBase();
  }

  /** Returns the presentation timestamp. */
  public OptionalLong pts() {
    return optional(packet.pts());
  }

  /** Returns the decoding timestamp. */
  public OptionalLong dts() {
    return optional(packet.dts());
  }

  /** Returns the length in ticks, or zero if it is not known. */
  public long duration() {
    return packet.duration();
  }

  /** Returns the byte offset in the input. */
  public OptionalLong position() {
    return packet.position() < 0 ? OptionalLong.empty() : OptionalLong.of(packet.position());
  }

  /** Tells whether decoding can start here. */
  public boolean isKeyFrame() {
    return packet.isKey();
  }

  /** Tells whether the demuxer found the packet cut short or broken. */
  public boolean isDamaged() {
    return packet.isDamaged();
  }

  /** Returns copies of the side data, by FFmpeg's names, such as {@code Skip Samples}. */
  public Map<String, byte[]> sideData() {
    Map<String, byte[]> named = new LinkedHashMap<>();
    Map<Integer, byte[]> byKind = packet.sideData();
    byKind.forEach((kind, bytes) -> named.put(Memory.text(av_packet_side_data_name(kind)), bytes));
    return Collections.unmodifiableMap(named);
  }

  /** Returns a second reference, which the caller closes. The bytes are not copied. */
  public Packet retain() {
    return new Packet(packet.retain());
  }

  /**
   * Returns a second reference with other timestamps, which the caller closes.
   *
   * @throws IllegalArgumentException if the duration is negative or the time base is not positive
   */
  public Packet withTiming(long pts, long dts, long duration, Rational timeBase) {
    Times.requirePositive(timeBase, "A time base");
    if (duration < 0) {
      throw new IllegalArgumentException("A duration must not be negative: " + duration);
    }
    return Closing.setUp(retain(), copy -> copy.packet.setTiming(pts, dts, duration, timeBase));
  }

  /** Returns a second reference that is, or is not, marked as a key frame; the caller closes it. */
  public Packet withKeyFrame(boolean key) {
    return Closing.setUp(retain(), copy -> copy.packet.setKey(key));
  }

  private static OptionalLong optional(long timestamp) {
    return timestamp == Times.NONE ? OptionalLong.empty() : OptionalLong.of(timestamp);
  }

  /** Releases this reference. Closing again does nothing. */
  @Override
  public void close() {
    packet.close();
  }

  @Override
  public String toString() {
    try {
      Optional<Duration> shown = Times.optional(packet.shown(), timeBase());
      String at = shown.map(time -> " at " + Times.clock(time)).orElse("");
      String key = isKeyFrame() ? ", key" : "";
      return "Packet[stream " + streamIndex() + ", " + size() + " bytes" + key + at + "]";
    } catch (IllegalStateException closed) {
      return "Packet[closed]";
    }
  }
}
