package io.kinema.transcode.plan;

import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The inside of a {@code Target}. */
public final class TargetSpec extends Settings {
  /**
   * Streams, or a graph's {@code [label]}, and what to do with them; without an encoding, the one
   * for their type applies.
   */
  public record Mapping(String streams, @Nullable EncodingSpec encoding) {}

  public @Nullable OutputSpec output;
  public Map<MediaType, EncodingSpec> byType = Map.of();
  public List<Mapping> mappings = List.of();

  /** For the video, or for the audio if there is no video. */
  public int quality = -1;

  public long start = Times.NONE;
  public long duration = Times.NONE;
  public long sizeLimit = Long.MAX_VALUE;
  public boolean shortest;
  public boolean dropsTags;
  public Map<String, String> tags = Map.of();
  public @Nullable List<Chapter> chapters;
  public @Nullable String disc;

  public EncodingSpec encoding(MediaType type) {
    return byType.getOrDefault(type, new EncodingSpec());
  }
}
