package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the filters that bring any sound into the one rate, layout and format that the first
 * frame settled for an encoder.
 */
public final class AudioFit extends Fit {

  private @Nullable FrameParameters first;

  public AudioFit(Codec encoder, EncoderSettings settings) {
    super(encoder, settings);
  }

  @Override
  public String filters(NativeFrame frame) {
    FrameParameters source = frame.params();
    first = first != null ? first : source;
    int rate = rate(first);
    String layout = layout(first.layout());
    if (settings.layout() == null && source.channels() > Layouts.channels(layout)) {
      String change = "is mixed down from " + source.layout() + " to " + layout;
      lost.put(Loss.Reason.CHANNELS, change + ": " + cause(source.channels() > first.channels()));
    }
    int own = unaskedRate(source);
    if (settings.sampleRate() == 0 && own > rate) {
      String change = "is resampled from " + own + " to " + rate + " Hz";
      lost.put(Loss.Reason.SAMPLE_RATE, change + ": " + cause(own > unaskedRate(first)));
    }
    // Gaps are filled and overlaps cut, since players count samples and would drift from the
    // picture.
    String options = "async=1:min_hard_comp=0.03" + (settings.silentLead() ? ":first_pts=0" : "");
    return settings.level().isEmpty()
        ? Refilter.resample(format(first), rate, layout, options)
        : GraphSpec.chain(
            Refilter.resample("dbl", rate, layout, options),
            settings.level(),
            Refilter.resample(format(first), rate, layout, ""));
  }

  @Override
  public boolean remixes(FrameParameters frames) {
    return Layouts.channels(layout(frames.layout())) != frames.channels();
  }

  private String cause(boolean changed) {
    return changed
        ? "the source changes midway, and a track stays as it starts"
        : "that is the nearest that " + encoder.name() + " is given";
  }

  private int unaskedRate(FrameParameters source) {
    return settings.sourceRate() > 0 ? settings.sourceRate() : source.sampleRate();
  }

  private int rate(FrameParameters source) {
    List<Integer> supported =
        codec.sampleRates().isEmpty() ? encoder.sampleRates() : codec.sampleRates();
    int wanted = settings.sampleRate() > 0 ? settings.sampleRate() : unaskedRate(source);
    if (supported.isEmpty() || supported.contains(wanted)) {
      return wanted;
    }
    if (settings.sampleRate() > 0) {
      throw new UnsupportedMediaException(
          "The encoder %s cannot write %s Hz; it takes %s"
              .formatted(encoder.name(), wanted, supported));
    }
    return supported.stream()
        .filter(rate -> rate > wanted)
        .min(Comparator.naturalOrder())
        .orElse(Collections.max(supported));
  }

  private String layout(String source) {
    if (settings.layout() != null) {
      return settings.layout();
    }
    List<String> plain = codec.layouts();
    if (!plain.isEmpty()) {
      return plain.get(Math.min(plain.size(), Layouts.channels(source)) - 1);
    }
    List<String> supported = encoder.layouts().stream().map(ChannelLayout::name).toList();
    return Layouts.nearest(Layouts.specified(source), supported);
  }

  private String format(FrameParameters source) {
    SampleFormat own = SampleFormat.of(source.formatName());
    List<SampleFormat> supported = encoder.sampleFormats();
    boolean lossless = encoder.capabilities().contains(Codec.Capability.LOSSLESS);
    // Floats come from lossy codecs, whose precision 16 bits hold.
    int bytes = lossless && own.packed() == SampleFormat.FLOAT ? 2 : own.bytesPerSample();
    if (supported.isEmpty() || supported.contains(own)) {
      return own.toString();
    }
    // The same type first, then the narrowest that is wide enough, then the widest.
    Comparator<SampleFormat> preference =
        Comparator.comparing((SampleFormat format) -> format.packed() != own.packed())
            .thenComparing(format -> format.bytesPerSample() < bytes)
            .thenComparingInt(format -> Math.abs(format.bytesPerSample() - bytes));
    return Collections.min(supported, preference).toString();
  }
}
