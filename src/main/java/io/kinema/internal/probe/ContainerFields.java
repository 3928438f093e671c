package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.CHAPTERS;
import static io.kinema.internal.probe.ProbeSection.FORMAT;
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

import io.kinema.core.Rational;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.media.Parameters;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avformat.AVChapter;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avformat.AVStreamGroup;

/** The parts of a report that follow its packets and frames, as FFmpeg's demuxer has read them. */
record ContainerFields(
    AVFormatContext context, Set<Integer> selected, PacketSurvey survey, ProbeWriter out) {
  void write(String name) {
    list(PROGRAMS, context.nb_programs(), i -> program(context.programs(i)));
    list(STREAM_GROUPS, context.nb_stream_groups(), i -> group(context.stream_groups(i)));
    list(STREAMS, survey.packetsRead.length, i -> stream(i, STREAM));
    list(CHAPTERS, context.nb_chapters(), i -> chapter(context.chapters(i)));
    if (out.wants(FORMAT)) {
      out.open(FORMAT);
      format(name).writeTo(out);
      out.close();
    }
  }

  /** The list in a program or group is written even if none of its fields is wanted. */
  private void list(ProbeSection section, int count, IntConsumer each) {
    if (out.wants(section) || section.parent != ProbeSection.ROOT) {
      out.open(section);
      IntStream.range(0, count).forEach(each);
      out.close();
    }
  }

  private void program(AVProgram program) {
    int count = program.nb_stream_indexes();
    out.open(PROGRAM);
    out.put("program_id", program.id())
        .put("program_num", program.program_num())
        .put("nb_streams", count)
        .put("pmt_pid", program.pmt_pid())
        .put("pcr_pid", program.pcr_pid())
        .wantedTags(PROGRAM_TAGS, () -> Dictionary.entries(program.metadata()));
    list(PROGRAM_STREAMS, count, i -> stream(program.stream_index().get(i), PROGRAM_STREAM));
    out.close();
  }

  private void group(AVStreamGroup group) {
    int count = group.nb_streams();
    out.open(STREAM_GROUP);
    out.put("index", group.index())
        .put("id", "0x" + Long.toHexString(group.id()))
        .put("nb_streams", count)
        .name("type", avformat_stream_group_name(group.type()));
    list(STREAM_GROUP_STREAMS, count, i -> stream(group.streams(i).index(), STREAM_GROUP_STREAM));
    out.close();
  }

  private void chapter(AVChapter chapter) {
    Rational base = Times.read(chapter.time_base());
    Collection<Map.Entry<String, String>> tags = Dictionary.entries(chapter.metadata());
    FormatFields.chapter(out, chapter.id(), base, chapter.start(), chapter.end(), tags);
  }

  private FormatFields format(String name) {
    return new FormatFields(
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
        Dictionary.entries(context.metadata()));
  }

  private void stream(int index, ProbeSection section) {
    if (!selected.contains(index)) {
      return;
    }
    AVStream stream = context.streams(index);
    Parameters facts =
        Parameters.read(stream.codecpar())
            .with()
            .timeBase(Times.read(stream.time_base()))
            .averageRate(Times.read(stream.avg_frame_rate()))
            .baseRate(Times.read(stream.r_frame_rate()))
            .containerAspect(Times.read(stream.sample_aspect_ratio()))
            .build();
    boolean hasOptions = context.iformat().priv_class() != null;
    new StreamFields(
            index,
            facts,
            survey.decoderFacts(index),
            hasOptions ? Options.exported(context.priv_data()) : Map.of(),
            (context.iformat().flags() & AVFMT_SHOW_IDS) != 0 ? stream.id() : null,
            stream.start_time(),
            stream.duration(),
            stream.nb_frames(),
            survey.framesRead[index],
            survey.packetsRead[index],
            stream.disposition(),
            Dictionary.entries(stream.metadata()))
        .writeTo(out, section);
  }
}
