package io.kinema.track.encode;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.codec.NativeEncoder;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Encodes one stream, for every job. The encoder opens on the first frame, which tells it the size
 * and format.
 */
public final class StreamEncoder implements AutoCloseable {
  private final EncoderSpec plan;
  private final Consumer<Parameters> onOpen;
  private final Consumer<NativePacket> onPacket;
  private final @Nullable String statisticsOption;
  private @Nullable NativeEncoder encoder;

  /**
   * {@code onOpen} gets what a muxer must know, before the first packet. {@code onPacket} consumes
   * each.
   */
  public StreamEncoder(
      EncoderSpec plan, Consumer<Parameters> onOpen, Consumer<NativePacket> onPacket) {
    this.plan = plan;
    this.onOpen = onOpen;
    this.onPacket = onPacket;
    statisticsOption = EncoderTraits.of(Codec.encoder(plan.encoder())).statisticsOption();
  }

  /**
   * Encodes a frame, which stays the caller's. One without data only opens the encoder. The first
   * frame's time base becomes the stream's.
   *
   * @param key whether it must be a key frame
   */
  public void encode(NativeFrame frame, Rational frameRate, boolean key) {
    if (encoder == null) {
      encoder = new NativeEncoder(spec(frame.params(), frameRate), frame);
      onOpen.accept(encoder.parameters().withAverageRate(frameRate));
    }
    if (frame.hasData()) {
      Closing.handOver(encoder.encode(frame, key), onPacket);
    }
  }

  /** Returns the samples in each of an audio encoder's frames, or 0 if it takes any number. */
  public static int frameSize(EncoderSpec plan, FrameParameters sound) {
    int[] size = new int[1];
    try (StreamEncoder trial =
            new StreamEncoder(plan, opened -> size[0] = opened.frameSize(), NativePacket::close);
        NativeFrame example = NativeFrame.describing(sound)) {
      trial.encode(example, Times.UNKNOWN, false);
    }
    return size[0];
  }

  private EncoderSpec spec(FrameParameters frames, Rational frameRate) {
    EncoderSpec timed =
        plan.withFrameRate(frameRate)
            .withTimeBase(frames.isVideo() ? frames.timeBase() : Times.UNKNOWN);
    if (plan.pass() != EncoderSpec.Pass.ONLY && statisticsOption != null) {
      String file = plan.options().getOrDefault(statisticsOption, String.valueOf(plan.passFile()));
      return timed.withOption(statisticsOption, file);
    }
    return plan.pass() == EncoderSpec.Pass.SECOND
        ? timed.withStatistics(TextFile.read(requireNonNull(plan.passFile())))
        : timed;
  }

  /** Hands on the packets that were held back, and keeps what a first pass learnt. */
  public void finish() {
    if (encoder == null) {
      return;
    }
    Closing.handOver(encoder.finish(), onPacket);
    try {
      if (plan.pass() == EncoderSpec.Pass.FIRST && statisticsOption == null) {
        Files.writeString(requireNonNull(plan.passFile()), encoder.statistics());
      }
    } catch (IOException e) {
      throw Errors.of(e, "write " + plan.passFile());
    }
  }

  @Override
  public void close() {
    Closing.all(encoder);
  }
}
