package io.kinema.format.access;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Scaler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The frames of an animated WebP, each painted onto its canvas, as raw packets. */
final class AnimationSource implements DescribedSource {
  private static final Rational MILLISECOND = Rational.of(1, 1000);

  /** The canvas, and the number and time of the next frame. */
  private static final class Painting {
    @Nullable NativeFrame canvas;
    int next;
    long millis;

    void reset() {
      Closing.all(canvas);
      canvas = null;
      next = 0;
      millis = 0;
    }
  }

  private final AnimatedWebp animation;
  private final MediaInfo info;
  private final DecoderSpec still;
  private final Damage damage;
  private final Handle<Painting> handle = Handle.of("demuxer", new Painting(), Painting::reset);

  /** {@code first} is the first frame, opened as a file of its own. */
  AnimationSource(AnimatedWebp animation, DescribedSource first, boolean probing) {
    this.animation = animation;
    damage = first.damage();
    DecoderSpec described = Infos.decoding(first.info().streams().get(0));
    Parameters anySize = described.stream().withWidth(0).withHeight(0);
    still = described.withStream(anySize).withOption("threads", "1");
    info = describe(first.info(), probing);
  }

  @Override
  public MediaInfo info() {
    return info;
  }

  /** A probe names the file's codec. For reading, the codec is that of the packets: raw video. */
  private MediaInfo describe(MediaInfo first, boolean probing) {
    long millis = animation.frames().stream().mapToLong(AnimatedWebp.Frame::millis).sum();
    Rational rate = Times.reduce(1000L * animation.frames().size(), millis, Integer.MAX_VALUE);
    FrameParameters picture =
        FrameParameters.of(MediaType.VIDEO, Pixels.RGBA, MILLISECOND)
            .width(animation.canvas().width())
            .height(animation.canvas().height())
            .pixelAspect(Rational.ONE)
            .range(Colors.FULL)
            .build();
    Parameters raw =
        RawMedia.describe(picture, rate)
            .withOrientation(animation.orientation())
            .withIccProfile(animation.profile().orElse(new byte[0]));
    DecoderSpec stream = still.withStream(probing ? raw.withCodec(still.stream().codec()) : raw);
    Optional<Duration> length = Optional.of(Duration.ofMillis(millis));
    StreamInfo only = Infos.stream(0, stream, length, OptionalLong.of(animation.frames().size()));
    return Infos.media(
        first.name(), first.format(), length, OptionalLong.empty(), Map.of(), List.of(only));
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public @Nullable NativePacket read() {
    return handle.<@Nullable NativePacket>call(
        painting -> painting.next < animation.frames().size() ? paintNext(painting) : null);
  }

  private NativePacket paintNext(Painting painting) {
    AnimatedWebp.Frame frame = animation.frames().get(painting.next);
    if (painting.canvas == null) {
      Pictures.checkLimit(animation.canvas(), still.limits());
      painting.canvas = Pictures.filled(animation.canvas(), Pixels.RGBA, 0);
    }
    try (NativeFrame stored = decode(frame);
        NativeFrame piece = Scaler.convert(stored, stored.size(), Pixels.RGBA)) {
      if (frame.blends() && stored.params().hasAlpha()) {
        try (NativeFrame under = painting.canvas) {
          under.setTiming(0, 1, MILLISECOND);
          piece.setTiming(0, 1, MILLISECOND);
          String overlay = "overlay=" + frame.x() + ":" + frame.y() + ":format=rgb,format=rgba";
          painting.canvas = Graph.apply(overlay, under, piece);
        }
      } else {
        Pictures.paste(piece, painting.canvas, frame.x(), frame.y());
      }
      painting.canvas.setTiming(painting.millis, frame.millis(), MILLISECOND);
      NativePacket packet = RawMedia.pack(painting.canvas, 0);
      if (frame.isDisposed()) {
        try (NativeFrame clear = Pictures.filled(piece.size(), Pixels.RGBA, 0)) {
          Pictures.paste(clear, painting.canvas, frame.x(), frame.y());
        }
      }
      painting.next++;
      painting.millis += frame.millis();
      return packet;
    }
  }

  private NativeFrame decode(AnimatedWebp.Frame frame) {
    try (NativeDecoder decoder = new NativeDecoder(still, null);
        NativePacket packet = NativePacket.of(frame.still())) {
      NativeFrame picture = decoder.decodeAlone(packet);
      if (picture == null) {
        throw new InvalidMediaException(
            "Cannot decode " + still.subject() + ": a frame is missing");
      }
      return picture;
    }
  }

  @Override
  public void select(Set<Integer> streams) {}

  @Override
  public boolean rewind() {
    handle.run(Painting::reset);
    return true;
  }

  @Override
  public void close() {
    handle.close();
  }
}
