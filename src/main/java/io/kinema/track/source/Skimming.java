package io.kinema.track.source;

import io.kinema.core.Rational;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The video of a large file whose format cannot promise exact seeks, presented as one that can: by
 * the file's own index, or by bisecting its clock.
 */
record Skimming(PacketSource source, @Nullable Bisection bisection) implements PacketSource {
  /**
   * If the last indexed key frame is further from the end than this, the index lists only the
   * packets read so far.
   */
  private static final Duration LONGEST_GOP = Duration.ofSeconds(30);

  /** Returns the input as it is, unless skimming one of its streams is both worth it and right. */
  static MediaSource of(MediaSource input, StreamInfo video) {
    PacketSource source = input.packets();
    Traits traits = source.traits();
    long size = input.info().size().orElse(0);
    Duration end = input.end(video).orElse(Duration.ZERO);
    if (size < InputSpec.WORTH_SKIMMING
        || end.isZero()
        || traits.indexed()
        || traits.ownIo()
        || !traits.seekable()) {
      return input;
    }
    Rational base = video.parameters().timeBase();
    if (input.has(ContainerTrait.COUNTS_FRAMES)) {
      long lastKey = source.indexedKeyFrame(video.index(), Long.MAX_VALUE / 4);
      Duration lastGop = Collections.max(List.of(end.minus(LONGEST_GOP), end.dividedBy(2)));
      boolean listed = lastKey >= Times.ticks(lastGop, base);
      return listed ? new MediaSource(input.info(), new Skimming(source, null)) : input;
    }
    if (!input.has(ContainerTrait.FIXED_PACKETS)) {
      return input;
    }
    source.select(Set.of(video.index()));
    Bisection bisection = new Bisection(source, size, Times.rescale(1, Rational.ONE, base));
    if (bisection.isContinuous()) {
      return new MediaSource(input.info(), new Skimming(source, bisection));
    }
    source.rewind();
    return input;
  }

  @Override
  public Traits traits() {
    return new Traits(false, false, true, false, true, false);
  }

  @Override
  public boolean findsKeyFrames() {
    return true;
  }

  @Override
  public boolean seek(int stream, long timestamp) {
    return bisection != null ? bisection.seek(timestamp) : source.seek(stream, timestamp);
  }

  @Override
  public long indexedKeyFrame(int stream, long timestamp) {
    return bisection != null ? Times.NONE : source.indexedKeyFrame(stream, timestamp);
  }

  @Override
  public void expectKeyFrame(int stream, long timestamp) {
    source.expectKeyFrame(stream, timestamp);
  }

  @Override
  public Damage damage() {
    return source.damage();
  }

  @Override
  public long startMicros() {
    return source.startMicros();
  }

  @Override
  public @Nullable NativePacket read() {
    return source.read();
  }

  @Override
  public void select(Set<Integer> streams) {
    source.select(streams);
  }

  @Override
  public boolean rewind() {
    return source.rewind();
  }

  @Override
  public void close() {
    source.close();
  }
}
