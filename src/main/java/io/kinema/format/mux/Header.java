package io.kinema.format.mux;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.av_new_program;
import static org.bytedeco.ffmpeg.global.avformat.av_program_add_stream_index;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avutil.av_calloc;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;

import io.kinema.core.Disposition;
import io.kinema.core.Rational;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.Parameters;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.bytedeco.ffmpeg.avformat.AVChapter;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.PointerPointer;

/** All that a muxer is told before its first packet. */
public final class Header {
  public record Stream(
      Parameters parameters, Map<String, String> tags, Set<Disposition> dispositions, int id) {}

  private record Section(Duration start, Duration end, Map<String, String> tags) {}

  private record Group(int id, List<Integer> streams, Map<String, String> tags) {}

  final List<Stream> streams = new ArrayList<>();
  private final Map<String, String> tags = new LinkedHashMap<>();
  private final List<Section> chapters = new ArrayList<>();
  private final List<Group> programs = new ArrayList<>();

  public void stream(Stream stream) {
    streams.add(stream);
  }

  public void tag(String key, String value) {
    tags.put(requireNonNull(key), requireNonNull(value));
  }

  public void chapter(Duration start, Duration end, Map<String, String> tags) {
    chapters.add(new Section(start, end, tags));
  }

  public void program(int id, List<Integer> streams, Map<String, String> tags) {
    programs.add(new Group(id, streams, tags));
  }

  void writeTo(AVFormatContext context, OutputFormat format) {
    Dictionary.replace(context.metadata(), tags, context::metadata);
    for (Stream stream : streams) {
      Parameters facts = stream.parameters;
      AVStream target = Errors.allocated(avformat_new_stream(context, null));
      facts.write(target.codecpar());
      target.codecpar().codec_tag(format.tagFor(facts));
      Times.write(facts.effectiveTimeBase(), target.time_base());
      Times.write(facts.averageRate(), target.avg_frame_rate());
      Times.write(facts.baseRate(), target.r_frame_rate());
      Times.write(facts.effectiveAspect(), target.sample_aspect_ratio());
      Times.write(facts.effectiveAspect(), target.codecpar().sample_aspect_ratio());
      target.id(stream.id).disposition(Tags.bits(stream.dispositions));
      Dictionary.replace(target.metadata(), stream.tags, target::metadata);
    }
    if (!chapters.isEmpty()) {
      context.chapters(new PointerPointer<>(Errors.allocated(av_calloc(chapters.size(), 8))));
    }
    for (Section chapter : chapters) {
      AVChapter target = new AVChapter(Errors.allocated(av_mallocz(64)));
      int index = context.nb_chapters();
      context.chapters(index, target).nb_chapters(index + 1);
      Rational milliseconds = Rational.of(1, 1000);
      Times.write(milliseconds, target.id(index + 1L).time_base());
      target.start(Times.ticks(chapter.start(), milliseconds));
      target.end(Times.ticks(chapter.end(), milliseconds));
      Dictionary.replace(null, chapter.tags(), target::metadata);
    }
    for (Group program : programs) {
      AVProgram target = Errors.allocated(av_new_program(context, program.id()));
      Dictionary.replace(target.metadata(), program.tags(), target::metadata);
      for (int stream : program.streams()) {
        av_program_add_stream_index(
            context, program.id(), Objects.checkIndex(stream, streams.size()));
      }
    }
  }
}
