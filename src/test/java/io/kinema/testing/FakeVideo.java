package io.kinema.testing;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_DISCARD;

import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.track.source.MediaSource;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A demuxer without a file: raw frames that hold their own number, ten to a second, with one tick
 * each. It records how it is used.
 */
public final class FakeVideo implements PacketSource {
  /** The ways in which containers seek. */
  public enum Container {
    MP4("mov,mp4,m4a,3gp,3g2,mj2", new Traits(false, false, true, false, true, false)),
    MATROSKA("matroska,webm", new Traits(false, false, true, false, true, false)),
    TRANSPORT_STREAM("mpegts", new Traits(true, false, false, false, true, false)),
    PROGRAM_STREAM("mpeg", new Traits(true, false, false, false, true, false)),
    AVI("avi", new Traits(false, false, false, false, true, false)),
    PIPE("matroska,webm", new Traits(false, false, true, false, false, false));

    private final String format;

    @SuppressWarnings("ImmutableEnumChecker") // A record of booleans.
    private final Traits traits;

    Container(String format, Traits traits) {
      this.format = format;
      this.traits = traits;
    }
  }

  public static final Rational TICK = Rational.of(1, 10);
  public static final long PACKET_BYTES = 18_800;

  private final Container container;
  private final int frames;
  private final int gop;
  private final Damage damage = new Damage(false);
  private final List<String> moves = new ArrayList<>();
  private LongUnaryOperator clock = number -> number;
  private LongPredicate hidden = number -> false;
  private LongPredicate broken = number -> false;
  private boolean untimed;
  private boolean overshoots;
  private boolean indexed;
  private boolean exact;
  private int stated;
  private int next;
  private int reads;

  /** Every {@code gop}th frame is a key frame. */
  public FakeVideo(Container container, int frames, int gop) {
    this.container = container;
    this.frames = frames;
    this.gop = gop;
    stated = frames;
    indexed = container == Container.MP4;
  }

  /** Gives each frame, by its number, another time. */
  public FakeVideo timed(LongUnaryOperator times) {
    clock = times;
    return this;
  }

  /** Marks frames as hidden by an edit list. */
  public FakeVideo hiding(LongPredicate numbers) {
    hidden = numbers;
    return this;
  }

  /** Makes frames undecodable. */
  public FakeVideo breaking(LongPredicate numbers) {
    broken = numbers;
    return this;
  }

  /** Leaves out the presentation times. */
  public FakeVideo untimed() {
    untimed = true;
    return this;
  }

  /** Makes a seek land on the key frame after its aim. */
  public FakeVideo overshooting() {
    overshoots = true;
    return this;
  }

  /** Lists the key frames in an index. */
  public FakeVideo withIndex() {
    indexed = true;
    return this;
  }

  /** Promises that a seek finds the very last key frame. */
  public FakeVideo findingKeyFrames() {
    exact = true;
    return this;
  }

  /** Makes the header state another length, in ticks. */
  public FakeVideo stating(int length) {
    stated = length;
    return this;
  }

  public MediaSource open() {
    return open(Limits.defaults());
  }

  public MediaSource open(Limits limits) {
    Natives.load();
    FrameParameters picture =
        FrameParameters.of(MediaType.VIDEO, Pixels.GRAY, TICK).width(4).height(1).build();
    DecoderSpec spec =
        DecoderSpec.of(RawMedia.describe(picture, TICK.inverse()))
            .withOrigin("fake")
            .withLimits(limits)
            .withOption("threads", "1");
    Optional<Duration> length = Optional.of(Duration.ofMillis(100L * stated));
    StreamInfo stream =
        Infos.stream(
            0,
            spec,
            length,
            container == Container.MP4 ? OptionalLong.of(frames) : OptionalLong.empty());
    return new MediaSource(
        Infos.media(
            "fake",
            container.format,
            length,
            OptionalLong.of(frames * PACKET_BYTES),
            Map.of(),
            List.of(stream)),
        this);
  }

  /** Returns the number that a decoded frame holds, and closes it. */
  public static int numberOf(NativeFrame frame) {
    try (frame) {
      return ByteBuffer.wrap(Pictures.read(frame, 0)).getInt();
    }
  }

  /** Returns the seeks since the last call, such as {@code time 30, packet 25, start}. */
  public String moves() {
    String all = String.join(", ", moves);
    moves.clear();
    return all;
  }

  /** Returns how many packets were read since the last call. */
  public int reads() {
    int count = reads;
    reads = 0;
    return count;
  }

  /** Returns the number of the packet that comes next. */
  public int position() {
    return next;
  }

  @Override
  public Traits traits() {
    return container.traits;
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public @Nullable NativePacket read() {
    if (next >= frames) {
      return null;
    }
    int number = next++;
    reads++;
    NativePacket packet =
        NativePacket.of(
            broken.test(number) ? new byte[1] : ByteBuffer.allocate(4).putInt(number).array());
    packet.setTiming(
        untimed ? Times.NONE : clock.applyAsLong(number), clock.applyAsLong(number), 1, TICK);
    packet.setKey(number % gop == 0);
    packet.run(
        data ->
            data.pos(number * PACKET_BYTES)
                .flags(data.flags() | (hidden.test(number) ? AV_PKT_FLAG_DISCARD : 0)));
    return packet;
  }

  @Override
  public void select(Set<Integer> streams) {}

  @Override
  public boolean seek(int stream, long timestamp) {
    return move("time " + timestamp, keyBefore(timestamp) + (overshoots ? gop : 0));
  }

  @Override
  public boolean seekToByte(long position) {
    int packet = (int) ((position + PACKET_BYTES - 1) / PACKET_BYTES);
    return move("packet " + packet, packet);
  }

  @Override
  public boolean rewind() {
    return move("start", 0);
  }

  private boolean move(String what, int to) {
    if (container.traits.seekable()) {
      moves.add(what);
      next = to;
    }
    return container.traits.seekable();
  }

  private int keyBefore(long timestamp) {
    int key = 0;
    while (key + gop < frames && clock.applyAsLong(key + gop) <= timestamp) {
      key += gop;
    }
    return key;
  }

  @Override
  public long indexedKeyFrame(int stream, long timestamp) {
    return indexed ? clock.applyAsLong(keyBefore(timestamp)) : Times.NONE;
  }

  @Override
  public boolean findsKeyFrames() {
    return exact;
  }

  @Override
  public void close() {}
}
