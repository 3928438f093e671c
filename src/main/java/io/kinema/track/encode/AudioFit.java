package io.kinema.track.encode;

import io.kinema.codec.Codec;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the filters that bring any sound into the one rate, layout and format that the first
 * frame settled for an encoder.
 */
public final class AudioFit implements Function<NativeFrame, String> {
  /** For each number of channels, the layout that every decoder of the codec knows. */
  private static final Map<String, List<String>> PLAIN_LAYOUTS =
      Map.of(
          "aac",
          List.of("mono", "stereo", "3.0", "4.0", "5.0", "5.1", "7.1", "7.1"),
          "opus",
          List.of("mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1"),
          "wmav2",
          List.of("mono", "stereo"),
          "amr_nb",
          List.of("mono"),
          "amr_wb",
          List.of("mono"));

  private static final Map<String, List<Integer>> UNLISTED_RATES =
      Map.of(
          "amr_nb",
          List.of(8000),
          "amr_wb",
          List.of(16000),
          "wmav2",
          List.of(22050, 32000, 44100, 48000));

  private final Codec encoder;
  private final EncoderSettings wishes;
  private @Nullable String filters;

  public AudioFit(Codec encoder, EncoderSettings wishes) {
    this.encoder = encoder;
    this.wishes = wishes;
  }

  @Override
  public String apply(NativeFrame frame) {
    if (filters == null) {
      FrameParameters source = frame.params();
      // Gaps are filled and overlaps cut, since players count samples and would drift from the
      // picture.
      filters =
          "aresample=async=1:min_hard_comp=0.03"
              + (wishes.silentLead ? ":first_pts=0," : ",")
              + Refilter.audioFormat(format(source), rate(source), layout(source));
    }
    return filters;
  }

  private int rate(FrameParameters source) {
    List<Integer> supported =
        UNLISTED_RATES.getOrDefault(encoder.codecName(), encoder.sampleRates());
    int wanted = wishes.sampleRate > 0 ? wishes.sampleRate : source.sampleRate();
    if (supported.isEmpty() || supported.contains(wanted)) {
      return wanted;
    }
    if (wishes.sampleRate > 0) {
      throw new UnsupportedMediaException(
          "The encoder "
              + encoder.name()
              + " cannot write "
              + wanted
              + " Hz; it takes "
              + supported);
    }
    return supported.stream()
        .filter(rate -> rate > wanted)
        .min(Comparator.naturalOrder())
        .orElse(Collections.max(supported));
  }

  private String layout(FrameParameters source) {
    if (wishes.layout != null) {
      return wishes.layout;
    }
    List<String> plain = PLAIN_LAYOUTS.get(encoder.codecName());
    return plain != null
        ? plain.get(Math.min(plain.size(), source.channels()) - 1)
        : Layouts.nearest(
            Layouts.specified(source.layout()),
            encoder.layouts().stream().map(ChannelLayout::name).toList());
  }

  private String format(FrameParameters source) {
    SampleFormat own = SampleFormat.of(source.formatName());
    List<SampleFormat> supported = encoder.sampleFormats();
    boolean lossless = encoder.capabilities().contains(Codec.Capability.LOSSLESS);
    // Floats come from lossy codecs, whose precision 16 bits hold.
    int bytes = lossless && own.packed() == SampleFormat.FLOAT ? 2 : own.bytesPerSample();
    return (supported.isEmpty() || supported.contains(own)
            ? own
            : supported.stream()
                .min(
                    Comparator.comparingInt(
                        (SampleFormat format) ->
                            format.packed() == own.packed()
                                ? -1
                                : format.bytesPerSample() >= bytes
                                    ? format.bytesPerSample()
                                    : 100 - format.bytesPerSample()))
                .orElseThrow())
        .toString();
  }
}
