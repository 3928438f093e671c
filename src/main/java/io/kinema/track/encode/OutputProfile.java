package io.kinema.track.encode;

import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What an output is given by default, and what is copied into it as it is.
 *
 * @param container the format that holds the streams: for segments, that of each segment
 */
public record OutputProfile(OutputSpec output, OutputFormat container, ContainerTraits traits) {
  public static OutputProfile of(OutputSpec output) {
    OutputFormat container = OutputFormat.of(output);
    if (container.has(ContainerTrait.SEGMENTER)) {
      container =
          OutputFormat.find(output.options().getOrDefault("segment_format", output.extension()))
              .orElse(container);
    }
    boolean fragmented =
        container.hasOption("hls_segment_type")
            && "fmp4".equals(output.options().get("hls_segment_type"));
    return new OutputProfile(
        output, container, ContainerTraits.of(container.name() + (fragmented ? "/fmp4" : "")));
  }

  /** Adds the muxer options that the defaults call for. A live playlist keeps FFmpeg's own. */
  public static OutputSpec tune(OutputSpec output) {
    ContainerTraits muxer = ContainerTraits.of(OutputFormat.of(output).name());
    Map<String, String> defaults = new LinkedHashMap<>(output.defaults());
    defaults.putAll(
        output.live() && muxer.has(ContainerTrait.PLAYLIST) ? Map.of() : muxer.options());
    return output.withDefaults(Immutable.copy(defaults));
  }

  public boolean has(ContainerTrait trait) {
    return traits.has(trait);
  }

  /** Returns the codec for a type of stream, or nothing if this output gets none. */
  public String codec(MediaType type) {
    boolean audioOnly =
        ContainerTraits.AUDIO_EXTENSIONS.contains(output.extension())
            || ContainerTraits.AUDIO_EXTENSIONS.contains(String.valueOf(output.format()));
    if (type == MediaType.DATA || (audioOnly && type != MediaType.AUDIO)) {
      return "";
    }
    return traits.codecs().isEmpty()
        ? container.defaultCodec(type).orElse("")
        : traits.codecs().getOrDefault(type, "");
  }

  /** Tells whether a stream plays wherever this container does. */
  public boolean plays(MediaType type, String codec) {
    if (has(ContainerTrait.ANY_CODEC)) {
      return container.supports(codec);
    }
    return traits.codecs().isEmpty()
        ? !has(ContainerTrait.PICTURES) && codec.equals(container.defaultCodec(type).orElse(""))
        : traits.playable().contains(codec);
  }

  /** Refuses a codec that would be carried as data that no player knows. */
  public void requireKnown(String codec) {
    if (has(ContainerTrait.TRANSPORT_STREAM) && !ContainerTraits.TRANSPORTED.contains(codec)) {
      throw new UnsupportedMediaException(
          "Cannot write %s: MPEG-TS has no place for %s; choose another codec, or a container such as MP4 or Matroska"
              .formatted(output.name(), codec));
    }
  }
}
