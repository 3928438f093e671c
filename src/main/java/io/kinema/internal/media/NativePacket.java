package io.kinema.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DYNAMIC_HDR10_PLUS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_ENCRYPTION_INFO;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_NEW_EXTRADATA;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SKIP_SAMPLES;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_WEBVTT_SETTINGS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_CORRUPT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_DISCARD;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_new_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_clone;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_copy_props;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_new_side_data;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_remove;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.NativeBytes;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Owns one {@code AVPacket} reference. Setters change this reference alone. */
public final class NativePacket implements AutoCloseable {
  private final Handle<AVPacket> handle;
  private final int size;

  private NativePacket(AVPacket packet) {
    size = packet.size();
    String what = "packet (a loop only lends its packets: keep one with retain())";
    handle = NativeBytes.own(what, packet, size + 256L, owned -> av_packet_free(owned));
  }

  /** Returns the packet that {@code filler} fills, or null if it returns false. */
  public static @Nullable NativePacket receive(Predicate<AVPacket> filler) {
    AVPacket packet = Errors.allocated(av_packet_alloc());
    boolean filled = false;
    try {
      filled = filler.test(packet);
    } finally {
      if (!filled) {
        av_packet_free(packet);
      }
    }
    return filled ? new NativePacket(packet) : null;
  }

  /** Hands over the packets that {@code receiver} fills, and returns the code that ends them. */
  public static int drain(ToIntFunction<AVPacket> receiver, Consumer<NativePacket> owner) {
    int[] code = new int[1];
    Predicate<AVPacket> filler = empty -> (code[0] = receiver.applyAsInt(empty)) >= 0;
    for (NativePacket packet; (packet = receive(filler)) != null; ) {
      owner.accept(packet);
    }
    return code[0];
  }

  /** Returns a key packet of {@code size} bytes, which {@code filler} writes. */
  public static NativePacket allocate(int size, Consumer<BytePointer> filler) {
    Natives.load();
    return requireNonNull(
        receive(
            packet -> {
              Errors.check(av_new_packet(packet, size), "allocate a packet");
              filler.accept(packet.data());
              Times.write(Times.MICROS, packet.flags(AV_PKT_FLAG_KEY).time_base());
              return true;
            }));
  }

  public static NativePacket of(byte[] bytes) {
    return allocate(bytes.length, data -> data.put(bytes, 0, bytes.length));
  }

  public <R extends @Nullable Object> R call(Function<AVPacket, R> action) {
    return handle.call(action);
  }

  public void run(Consumer<AVPacket> action) {
    handle.run(action);
  }

  /** Returns another reference to the same data. */
  public NativePacket retain() {
    return new NativePacket(call(packet -> Errors.allocated(av_packet_clone(packet))));
  }

  public int size() {
    return size;
  }

  public byte[] data() {
    return head(Integer.MAX_VALUE);
  }

  /** Lets {@code reader} look at the data where it is. The view must not escape from it. */
  public <R extends @Nullable Object> R read(Function<ByteBuffer, R> reader) {
    return call(
        packet ->
            reader.apply(
                size == 0
                    ? ByteBuffer.allocate(0)
                    : packet.data().capacity(size).asByteBuffer().asReadOnlyBuffer()));
  }

  public int stream() {
    return call(AVPacket::stream_index);
  }

  public long pts() {
    return call(AVPacket::pts);
  }

  public long dts() {
    return call(AVPacket::dts);
  }

  /** Returns the decoding timestamp, or else the presentation timestamp. */
  public long order() {
    return call(packet -> packet.dts() == Times.NONE ? packet.pts() : packet.dts());
  }

  /** Returns the presentation timestamp, or else the decoding timestamp. */
  public long shown() {
    return call(packet -> packet.pts() == Times.NONE ? packet.dts() : packet.pts());
  }

  public long duration() {
    return call(AVPacket::duration);
  }

  /** Converts ticks of this packet's time base. */
  public long micros(long ticks) {
    return Times.micros(ticks, timeBase());
  }

  public long position() {
    return call(AVPacket::pos);
  }

  public Rational timeBase() {
    return call(packet -> Times.read(packet.time_base()));
  }

  public boolean isKey() {
    return has(AV_PKT_FLAG_KEY);
  }

  public boolean isDamaged() {
    return has(AV_PKT_FLAG_CORRUPT);
  }

  /** Tells whether the packet is only there to be decoded, as before the start of an edit list. */
  public boolean isHidden() {
    return has(AV_PKT_FLAG_DISCARD);
  }

  public void setStream(int index) {
    run(packet -> packet.stream_index(index));
  }

  public void setKey(boolean key) {
    run(packet -> packet.flags((packet.flags() & ~AV_PKT_FLAG_KEY) | (key ? AV_PKT_FLAG_KEY : 0)));
  }

  public void setTiming(long pts, long dts, long duration, Rational timeBase) {
    run(packet -> Times.write(timeBase, packet.pts(pts).dts(dts).duration(duration).time_base()));
  }

  /** Moves both timestamps by a number of ticks. */
  public void shift(long ticks) {
    if (ticks != 0) {
      run(packet -> packet.pts(shifted(packet.pts(), ticks)).dts(shifted(packet.dts(), ticks)));
    }
  }

  /** Expresses the same times in another time base. */
  public void rebase(Rational timeBase) {
    Rational old = timeBase();
    if (!old.equals(timeBase)) {
      long pts = Times.rescale(pts(), old, timeBase);
      long dts = Times.rescale(dts(), old, timeBase);
      setTiming(pts, dts, Times.rescale(duration(), old, timeBase), timeBase);
    }
  }

  /** Removes a new codec header that comes with this packet, and returns it. */
  public byte @Nullable [] takeNewHeader() {
    byte[] header = sideData().get(AV_PKT_DATA_NEW_EXTRADATA);
    if (header != null) {
      run(
          packet -> {
            int[] count = {packet.side_data_elems()};
            av_packet_side_data_remove(packet.side_data(), count, AV_PKT_DATA_NEW_EXTRADATA);
            packet.side_data_elems(count[0]);
          });
    }
    return header;
  }

  public boolean hasSideData() {
    return call(packet -> packet.side_data_elems() > 0);
  }

  /** Tells whether HDR10+ data comes beside it, as with VP9 in Matroska. */
  public boolean hasDynamicHdr() {
    return hasSideData() && sideData().containsKey(AV_PKT_DATA_DYNAMIC_HDR10_PLUS);
  }

  public boolean isEncrypted() {
    return hasSideData() && sideData().containsKey(AV_PKT_DATA_ENCRYPTION_INFO);
  }

  public void addSideData(int kind, byte[] bytes) {
    run(packet -> Errors.allocated(av_packet_new_side_data(packet, kind, bytes.length)).put(bytes));
  }

  /** Returns a packet with this one's times and flags, and other bytes. */
  public NativePacket withData(byte[] bytes) {
    return Closing.setUp(of(bytes), this::copyPropertiesTo);
  }

  private void copyPropertiesTo(NativePacket other) {
    run(from -> other.run(to -> Errors.check(av_packet_copy_props(to, from), "copy a packet")));
  }

  /** Returns a copy of the first bytes, or of all if there are fewer. */
  public byte[] head(int length) {
    return call(packet -> Memory.bytes(packet.data(), Math.min(length, packet.size())));
  }

  /** Returns copies of the side data, by FFmpeg's number. */
  public Map<Integer, byte[]> sideData() {
    return call(packet -> SideData.read(packet.side_data(), packet.side_data_elems()));
  }

  /** Returns what stood after the times of a WebVTT cue. */
  public String cueSettings() {
    return new String(sideData().getOrDefault(AV_PKT_DATA_WEBVTT_SETTINGS, new byte[0]), UTF_8);
  }

  /** Returns how many samples of encoder delay the decoder will drop from here on. */
  public int samplesToSkip() {
    byte[] skip = sideData().get(AV_PKT_DATA_SKIP_SAMPLES);
    return skip == null || skip.length < 4
        ? 0
        : ByteBuffer.wrap(skip).order(ByteOrder.LITTLE_ENDIAN).getInt();
  }

  private boolean has(int flag) {
    return call(packet -> (packet.flags() & flag) != 0);
  }

  private static long shifted(long timestamp, long ticks) {
    return timestamp == Times.NONE ? timestamp : timestamp + ticks;
  }

  @Override
  public void close() {
    handle.close();
  }
}
