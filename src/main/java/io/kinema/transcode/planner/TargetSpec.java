package io.kinema.transcode.planner;

import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a {@code Target}.
 *
 * @param output null until a conversion is run
 * @param quality for the video, or for the audio if there is no video
 * @param chapters null carries over the input's
 * @param keepsPhotos whether a photo stays one frame, rather than being shown for a time
 * @param inPlace whether the output may replace the first source
 */
@RecordBuilder
public record TargetSpec(
    @Nullable OutputSpec output,
    Map<MediaType, EncodingSpec> byType,
    List<Mapping> mappings,
    @Nullable Integer quality,
    long start,
    long duration,
    long sizeLimit,
    boolean shortest,
    boolean dropsTags,
    Map<String, String> tags,
    @Nullable List<Chapter> chapters,
    @Nullable String disc,
    boolean keepsPhotos,
    boolean inPlace)
    implements TargetSpecBuilder.With {
  /**
   * Streams, or a graph's {@code [label]}, and what to do with them; without an encoding, the one
   * for their type applies.
   */
  public record Mapping(String streams, @Nullable EncodingSpec encoding) {}

  public static final TargetSpec DEFAULT =
      TargetSpecBuilder.builder()
          .byType(Map.of())
          .mappings(List.of())
          .start(Times.NONE)
          .duration(Times.NONE)
          .sizeLimit(Long.MAX_VALUE)
          .tags(Map.of())
          .build();

  public EncodingSpec encoding(MediaType type) {
    return byType.getOrDefault(type, EncodingSpec.AUTO);
  }

  public EncodingSpec video() {
    return encoding(MediaType.VIDEO);
  }

  public EncodingSpec audio() {
    return encoding(MediaType.AUDIO);
  }

  public TargetSpec withEncoding(MediaType type, EncodingSpec encoding) {
    return withByType(Immutable.with(byType, type, encoding));
  }
}
