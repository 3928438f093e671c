package io.kinema.format;

import io.kinema.core.Rational;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Tags;
import io.kinema.internal.probe.FormatFields;
import io.kinema.internal.probe.ProbeSection;
import io.kinema.internal.probe.ProbeSelection;
import io.kinema.internal.probe.ProbeTree;
import io.kinema.internal.probe.ProbeWriter;
import io.kinema.internal.probe.StreamFields;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Lays a {@link MediaInfo} out under ffprobe's keys. Its values are what Kinema has worked out,
 * such as a measured length.
 */
final class ProbeJson {
  private ProbeJson() {}

  static Map<String, Object> of(MediaInfo info) {
    ProbeTree tree = new ProbeTree();
    ProbeWriter out = new ProbeWriter(tree, new ProbeSelection().add(ProbeSection.ROOT), false);
    Duration origin = info.startTime();
    out.section(
        ProbeSection.ROOT,
        () -> {
          out.section(
              ProbeSection.STREAMS,
              () ->
                  info.streams()
                      .forEach(stream -> fields(stream, origin).writeTo(out, ProbeSection.STREAM)));
          out.section(
              ProbeSection.CHAPTERS,
              () ->
                  IntStream.range(0, info.chapters().size())
                      .forEach(
                          index -> {
                            Chapter chapter = info.chapters().get(index);
                            FormatFields.chapter(
                                out,
                                index,
                                Times.MICROS,
                                Times.micros(chapter.start().plus(origin)),
                                Times.micros(chapter.end().plus(origin)),
                                chapter.tags().entrySet());
                          }));
          new FormatFields(
                  info.name(),
                  info.streams().size(),
                  info.programs().size(),
                  0,
                  info.format(),
                  Times.micros(origin),
                  info.duration().map(Times::micros).orElse(Times.NONE),
                  info.size().orElse(-1),
                  info.bitRate().orElse(0),
                  info.streams().stream()
                      .mapToInt(stream -> Infos.decoding(stream).probeScore())
                      .max()
                      .orElse(0),
                  info.tags().entrySet())
              .writeTo(out);
        });
    // A probe keeps only the main picture's group, so it cannot count them.
    tree.fields(ProbeSection.FORMAT).remove("nb_stream_groups");
    if (info.isDurationEstimated()) {
      tree.fields(ProbeSection.FORMAT).put("duration_estimated", true);
    }
    return tree.fields(ProbeSection.ROOT);
  }

  private static StreamFields fields(StreamInfo stream, Duration origin) {
    DecoderSpec spec = Infos.decoding(stream);
    Rational base = stream.parameters().timeBase();
    return new StreamFields(
        stream.index(),
        spec.stream().withTimeBase(base),
        spec.opened(),
        Map.of(),
        stream.id() == 0 ? null : stream.id(),
        stream.start().map(start -> Times.ticks(start.plus(origin), base)).orElse(Times.NONE),
        stream.duration().map(length -> Times.ticks(length, base)).orElse(Times.NONE),
        stream.frameCount().orElse(0),
        0,
        0,
        Tags.bits(stream.dispositions()),
        stream.tags().entrySet());
  }
}
