package io.kinema.track.encode;

import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.Capacity;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What an output is given by default, and what is copied into it as it is.
 *
 * @param container the format that holds the streams: for segments, that of each segment
 */
public record OutputProfile(OutputSpec output, OutputFormat container, ContainerTraits traits) {
  private static final String KEYED_TAGS = "use_metadata_tags";

  public static OutputProfile of(OutputSpec output) {
    OutputFormat container = OutputFormat.of(output);
    if (container.has(ContainerTrait.SEGMENTER)) {
      String segments = output.options().getOrDefault("segment_format", output.extension());
      container = OutputFormat.find(segments).orElse(container);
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

  /** Makes a live playlist keep all its segments, unless the user chose a window. */
  public static OutputSpec listingAll(OutputSpec output) {
    boolean chosen =
        Stream.of("hls_list_size", "hls_playlist_type").anyMatch(output.options()::containsKey)
            || output.options().getOrDefault("hls_flags", "").contains("delete_segments");
    return output.live() && !chosen && OutputFormat.of(output).hasOption("hls_playlist_type")
        ? output.withDefaults(Immutable.with(output.defaults(), "hls_playlist_type", "event"))
        : output;
  }

  /**
   * Makes an MP4 store its tags under keys of any name, as phones do, in place of the fixed set of
   * iTunes.
   */
  public static OutputSpec withKeyedTags(OutputSpec output) {
    String flags = movFlags(output) + "+" + KEYED_TAGS;
    return output.options().containsKey("movflags")
        ? output.withOptions(Immutable.with(output.options(), "movflags", flags))
        : output.withDefaults(Immutable.with(output.defaults(), "movflags", flags));
  }

  private static String movFlags(OutputSpec output) {
    String byDefault = output.defaults().getOrDefault("movflags", "");
    return output.options().getOrDefault("movflags", byDefault);
  }

  public boolean holdsCovers() {
    return has(ContainerTrait.COVER_ART) && !(has(ContainerTrait.PATCHES_TAGS) && output.isUrl());
  }

  public Capacity capacity() {

    Capacity usual = traits.capacity();
    return movFlags(output).contains(KEYED_TAGS) ? usual.withAnyFileTag() : usual;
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
