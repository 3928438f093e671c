package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.CHAPTERS;
import static io.kinema.internal.probe.ProbeSection.FORMAT;
import static io.kinema.internal.probe.ProbeSection.FRAMES;
import static io.kinema.internal.probe.ProbeSection.PACKETS;
import static io.kinema.internal.probe.ProbeSection.PACKETS_AND_FRAMES;
import static io.kinema.internal.probe.ProbeSection.PROGRAM;
import static io.kinema.internal.probe.ProbeSection.PROGRAMS;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAM;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_STREAMS;
import static io.kinema.internal.probe.ProbeSection.PROGRAM_TAGS;
import static io.kinema.internal.probe.ProbeSection.STREAM;
import static io.kinema.internal.probe.ProbeSection.STREAMS;
import static io.kinema.internal.probe.ProbeSection.STREAM_GROUP;
import static io.kinema.internal.probe.ProbeSection.STREAM_GROUPS;
import static io.kinema.internal.probe.ProbeSection.STREAM_GROUP_STREAM;
import static io.kinema.internal.probe.ProbeSection.STREAM_GROUP_STREAMS;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_SHOW_IDS;
import static org.bytedeco.ffmpeg.global.avformat.avformat_stream_group_name;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avformat.AVChapter;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avformat.AVStreamGroup;

/**
 * ffprobe's report on an open input, as FFmpeg has read it.
 *
 * @param streams all of them, with the settings for their decoders
 */
public record ProbeReport(
    String name,
    List<DecoderSpec> streams,
    Set<Integer> selected,
    List<ReadInterval> intervals,
    boolean countsFrames,
    boolean countsPackets) {
  public void write(PacketSource source, ProbeWriter out) {
    boolean decodes = countsFrames || out.wants(FRAMES);
    boolean countsAll = countsPackets || out.wants(PACKETS);
    try (PacketSurvey survey = new PacketSurvey(source, streams, out)) {
      source.select(selected);
      selected.forEach(survey::openDecoder);
      Runnable reading = () -> intervals.forEach(interval -> survey.read(interval, decodes, name));
      if (out.wants(FRAMES) || out.wants(PACKETS)) {
        out.section(
            !out.wants(FRAMES) ? PACKETS : out.wants(PACKETS) ? PACKETS_AND_FRAMES : FRAMES,
            reading);
      } else if (decodes || countsAll) {
        reading.run();
      }
      source.inspect(
          context ->
              describe(
                  context,
                  out,
                  (index, section) -> {
                    if (selected.contains(index)) {
                      stream(context, index, survey, countsAll).writeTo(out, section);
                    }
                  }));
    }
  }

  private void describe(
      AVFormatContext context, ProbeWriter out, BiConsumer<Integer, ProbeSection> stream) {
    list(
        out,
        PROGRAMS,
        context.nb_programs(),
        number ->
            out.section(
                PROGRAM,
                () -> {
                  AVProgram program = context.programs(number);
                  out.put("program_id", program.id())
                      .put("program_num", program.program_num())
                      .put("nb_streams", program.nb_stream_indexes())
                      .put("pmt_pid", program.pmt_pid())
                      .put("pcr_pid", program.pcr_pid())
                      .wantedTags(PROGRAM_TAGS, () -> Dictionary.entries(program.metadata()));
                  out.section(
                      PROGRAM_STREAMS,
                      () ->
                          IntStream.range(0, program.nb_stream_indexes())
                              .forEach(
                                  i ->
                                      stream.accept(
                                          program.stream_index().get(i), PROGRAM_STREAM)));
                }));
    list(
        out,
        STREAM_GROUPS,
        context.nb_stream_groups(),
        number ->
            out.section(
                STREAM_GROUP,
                () -> {
                  AVStreamGroup group = context.stream_groups(number);
                  out.put("index", group.index())
                      .put("id", "0x" + Long.toHexString(group.id()))
                      .put("nb_streams", group.nb_streams())
                      .put(
                          "type", Memory.text(avformat_stream_group_name(group.type())), "unknown");
                  out.section(
                      STREAM_GROUP_STREAMS,
                      () ->
                          IntStream.range(0, group.nb_streams())
                              .forEach(
                                  i ->
                                      stream.accept(
                                          group.streams(i).index(), STREAM_GROUP_STREAM)));
                }));
    list(out, STREAMS, streams.size(), index -> stream.accept(index, STREAM));
    list(
        out,
        CHAPTERS,
        context.nb_chapters(),
        number -> {
          AVChapter chapter = context.chapters(number);
          FormatFields.chapter(
              out,
              chapter.id(),
              Times.read(chapter.time_base()),
              chapter.start(),
              chapter.end(),
              Dictionary.entries(chapter.metadata()));
        });
    if (out.wants(FORMAT)) {
      new FormatFields(
              name,
              context.nb_streams(),
              context.nb_programs(),
              context.nb_stream_groups(),
              Memory.text(context.iformat().name()),
              context.start_time(),
              context.duration(),
              context.pb() == null || context.pb().seekable() == 0 ? -1 : avio_size(context.pb()),
              context.bit_rate(),
              context.probe_score(),
              Dictionary.entries(context.metadata()))
          .writeTo(out);
    }
  }

  private static void list(ProbeWriter out, ProbeSection section, int count, IntConsumer each) {
    if (out.wants(section)) {
      out.section(section, () -> IntStream.range(0, count).forEach(each));
    }
  }

  private StreamFields stream(
      AVFormatContext context, int index, PacketSurvey survey, boolean countsAll) {
    AVStream stream = context.streams(index);
    Parameters facts =
        Parameters.read(stream.codecpar())
            .with()
            .timeBase(Times.read(stream.time_base()))
            .averageRate(Times.read(stream.avg_frame_rate()))
            .baseRate(Times.read(stream.r_frame_rate()))
            .containerAspect(Times.read(stream.sample_aspect_ratio()))
            .build();
    return new StreamFields(
        index,
        facts,
        survey.decoderFacts(index),
        context.iformat().priv_class() == null ? Map.of() : Options.exported(context.priv_data()),
        (context.iformat().flags() & AVFMT_SHOW_IDS) != 0 ? stream.id() : null,
        stream.start_time(),
        stream.duration(),
        stream.nb_frames(),
        survey.framesRead[index],
        countsAll ? survey.packetsRead[index] : 0,
        stream.disposition(),
        Dictionary.entries(stream.metadata()));
  }
}
