package io.kinema.format;

import io.kinema.core.Rational;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Tags;
import io.kinema.internal.probe.FormatFields;
import io.kinema.internal.probe.ProbeSection;
import io.kinema.internal.probe.ProbeWriter;
import io.kinema.internal.probe.StreamFields;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Lays a {@link MediaInfo} out under ffprobe's keys. Its values are what Kinema has worked out,
 * such as a measured length.
 */
final class ProbeJson extends ProbeWriter {
  private final Map<String, Object> root = new LinkedHashMap<>();

  /** For each open section, what takes its next key and value. */
  private final Deque<BiConsumer<String, Object>> sections = new ArrayDeque<>(List.of(root::put));

  private ProbeJson() {}

  static Map<String, Object> of(MediaInfo info) {
    ProbeJson out = new ProbeJson();
    Duration origin = info.startTime();
    out.open(ProbeSection.STREAMS);
    info.streams().forEach(stream -> fields(stream, origin).writeTo(out, ProbeSection.STREAM));
    out.close();
    out.open(ProbeSection.CHAPTERS);
    for (int index = 0; index < info.chapters().size(); index++) {
      Chapter chapter = info.chapters().get(index);
      long start = Times.micros(chapter.start().plus(origin));
      long end = Times.micros(chapter.end().plus(origin));
      FormatFields.chapter(out, index, Times.MICROS, start, end, chapter.tags().entrySet());
    }
    out.close();
    out.open(ProbeSection.FORMAT);
    fields(info).writeTo(out);
    if (info.isDurationEstimated()) {
      out.field("duration_estimated", true);
    }
    return out.root;
  }

  @Override
  public boolean wants(ProbeSection section) {
    return true;
  }

  @Override
  protected void open(ProbeSection section, String type) {
    List<Object> list = new ArrayList<>();
    Map<String, Object> map = new LinkedHashMap<>();
    boolean isList = section.kind == ProbeSection.Kind.LIST;
    field(section.title, isList ? list : map);
    sections.push(isList ? (key, value) -> list.add(value) : map::put);
  }

  @Override
  public void close() {
    sections.pop();
  }

  @Override
  protected void field(String key, Object value) {
    sections.element().accept(key, value);
  }

  private static FormatFields fields(MediaInfo info) {
    return new FormatFields(
        info.name(),
        info.streams().size(),
        info.programs().size(),
        -1, // A probe keeps only the main picture's stream group, so it cannot count them.
        info.format(),
        Times.micros(info.startTime()),
        Infos.micros(info, Times.NONE),
        info.size().orElse(-1),
        info.bitRate().orElse(0),
        info.streams().stream()
            .mapToInt(stream -> Infos.decoding(stream).file().probeScore())
            .max()
            .orElse(0),
        info.tags().entrySet());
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
