package io.kinema.command.program;

import io.kinema.core.MediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Offload;
import io.kinema.internal.Turn;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.probe.ProbeReport;
import io.kinema.internal.probe.ProbeSection;
import io.kinema.internal.probe.ProbeWriter;
import io.kinema.internal.probe.ReadInterval;
import io.kinema.internal.probe.TextLayouts;
import io.kinema.internal.text.Specifier;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.DecodePlan;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** One run of a command line of ffprobe. */
public final class FfprobeProgram {
  private final Invocation invocation;

  private FfprobeProgram(Invocation invocation) {
    this.invocation = invocation;
  }

  public static void run(Invocation invocation) {
    Offload.run(
        Turn.Kind.SHORT_JOB,
        () -> true,
        () -> {
          new FfprobeProgram(invocation).runHere();
          return true;
        });
  }

  private void runHere() {
    ProbeArguments arguments = new ProbeArguments(invocation.words());
    if (!arguments.listing.isEmpty()) {
      Invocation.print(invocation.stdout(), Listings.text("ffprobe", arguments.listing));
      return;
    }
    Section global = arguments.global;
    ProgramLog log = new ProgramLog(invocation.stderr(), global.get("loglevel"));
    StringBuilder pending = new StringBuilder();
    ProbeWriter out =
        new ProbeWriter(
            TextLayouts.of(
                global.get("of").orElse("default"),
                text -> {
                  if (pending.append(text).length() > 1 << 13) {
                    drain(pending);
                  }
                }),
            arguments.selection,
            global.isOn("sexagesimal"));
    List<ReadInterval> intervals = arguments.intervals();
    global.get("select_streams").ifPresent(Specifier::parse);

    Runnable restore = Log.raiseLevel(log.level);
    Consumer<Log.Line> before = Log.listen(log::relay);
    try {
      out.section(
          ProbeSection.ROOT,
          () -> {
            try {
              report(arguments, intervals, out, log);
            } catch (MediaException failure) {
              error(out, failure);
              throw failure;
            }
          });
    } finally {
      Log.listen(before);
      restore.run();
      drain(pending);
    }
  }

  private void drain(StringBuilder pending) {
    String text = pending.toString();
    pending.setLength(0);
    Invocation.print(invocation.stdout(), text);
  }

  private void report(
      ProbeArguments arguments, List<ReadInterval> intervals, ProbeWriter out, ProgramLog log) {
    Section global = arguments.global;
    String name = InputFlags.nameOf(arguments.input);
    try (MediaSource source =
        MediaSource.asStored(
            new DemuxRequest(
                InputFlags.stored(arguments.input, invocation), DemuxRequest.Depth.STORED))) {
      MediaInfo info = source.info();
      source.dump(0, name, 0);
      List<DecoderSpec> streams =
          info.streams().stream()
              .map(
                  stream -> {
                    DecodePlan plan = InputFlags.decoding(arguments.input, info, stream);
                    return Infos.decoding(stream)
                        .withDecoder(plan.decoder())
                        .withOptions(plan.options());
                  })
              .toList();
      arguments.input.unused().forEach(warning -> log.say(Log.WARNING, warning));
      Set<Integer> selected =
          info.select(global.get("select_streams").orElse("")).stream()
              .map(StreamInfo::index)
              .collect(Collectors.toSet());
      new ProbeReport(
              name,
              streams,
              selected,
              intervals,
              global.isOn("count_frames"),
              global.isOn("count_packets"))
          .write(source.packets(), out);
    }
  }

  private static void error(ProbeWriter out, MediaException failure) {
    int code = Errors.codeOf(failure);
    if (out.wants(ProbeSection.ERROR)) {
      out.section(
          ProbeSection.ERROR, () -> out.put("code", code).put("string", Errors.describe(code)));
    }
  }
}
