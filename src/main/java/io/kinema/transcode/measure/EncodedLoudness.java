package io.kinema.transcode.measure;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loudness;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.plan.PacketMonitor;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Measures what a listener gets from an encoder, whose errors add to the peaks. */
public final class EncodedLoudness extends LoudnessMeter implements PacketMonitor {
  private @Nullable NativeDecoder decoder;

  @Override
  public void open(Parameters stream) {
    decoder = new NativeDecoder(DecoderSpec.of(stream), null);
  }

  @Override
  public void accept(NativePacket packet) {
    Closing.handOver(requireNonNull(decoder).decode(packet), this::measure);
  }

  private void measure(NativeFrame frame) {
    try (frame) {
      accept(frame);
    }
  }

  /** For when the job has ended, and before {@link #truePeak}. */
  @Override
  public Optional<Loudness> loudness() {
    if (decoder != null) {
      Closing.handOver(decoder.finish(), this::measure);
    }
    return super.loudness();
  }

  @Override
  public void close() {
    Closing.all(decoder, super::close);
  }
}
