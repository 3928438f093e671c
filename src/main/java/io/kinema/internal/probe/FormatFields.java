package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.CHAPTER;
import static io.kinema.internal.probe.ProbeSection.CHAPTER_TAGS;
import static io.kinema.internal.probe.ProbeSection.FORMAT_TAGS;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;

import io.kinema.core.Rational;
import io.kinema.internal.Times;
import java.util.Collection;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;

/**
 * The container of a report.
 *
 * @param start in microseconds, or {@link Times#NONE}; likewise {@code duration}
 * @param size negative if it is unknown; likewise {@code groups}
 */
public record FormatFields(
    String fileName,
    int streams,
    int programs,
    int groups,
    String name,
    long start,
    long duration,
    long size,
    long bitRate,
    int probeScore,
    Collection<Map.Entry<String, String>> tags) {
  /** Writes into the open section. */
  public void writeTo(ProbeWriter out) {
    AVInputFormat demuxer = av_find_input_format(name.split(",", -1)[0]);
    out.put("filename", fileName).put("nb_streams", streams).put("nb_programs", programs);
    if (groups >= 0) {
      out.put("nb_stream_groups", groups);
    }
    out.put("format_name", name)
        .name("format_long_name", demuxer == null ? null : demuxer.long_name())
        .time("start_time", start, Times.MICROS)
        .time("duration", duration, Times.MICROS)
        .count("size", size, 0)
        .count("bit_rate", bitRate, 1)
        .put("probe_score", probeScore)
        .wantedTags(FORMAT_TAGS, () -> tags);
  }

  public static void chapter(
      ProbeWriter out,
      long id,
      Rational base,
      long start,
      long end,
      Collection<Map.Entry<String, String>> tags) {
    out.open(CHAPTER);
    out.put("id", id)
        .ratio("time_base", base)
        .timestamp("start", start, base)
        .timestamp("end", end, base)
        .wantedTags(CHAPTER_TAGS, () -> tags);
    out.close();
  }
}
