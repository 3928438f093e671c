package io.kinema.command.program;

import static io.kinema.internal.probe.ProbeSection.FRAMES;
import static io.kinema.internal.probe.ProbeSection.PACKETS;
import static io.kinema.internal.probe.ProbeSection.PACKETS_AND_FRAMES;

import io.kinema.command.probe.ReadInterval;
import io.kinema.command.probe.TextReport;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Log;
import io.kinema.internal.Offload;
import io.kinema.internal.Turn;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.probe.PacketSurvey;
import io.kinema.internal.text.Specifier;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.DecodePlan;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One run of a command line of ffprobe. */
public final class FfprobeProgram {
  private final Invocation invocation;
  private final ProbeArguments arguments;
  private final ProgramLog log;
  private final TextReport out;
  private final List<ReadInterval> intervals;

  private FfprobeProgram(Invocation invocation, ProbeArguments arguments) {
    this.invocation = invocation;
    this.arguments = arguments;
    Section global = arguments.global;
    log = new ProgramLog(invocation.stderr(), global.get("loglevel"));
    String layout = global.get("of").orElse("default");
    Consumer<String> printer = text -> Invocation.print(invocation.stdout(), text);
    out = new TextReport(layout, arguments.selection, global.isOn("sexagesimal"), printer);
    String[] parts = global.get("read_intervals").orElse("%").split(",", -1);
    intervals = Stream.of(parts).map(ReadInterval::parse).toList();
    global.get("select_streams").ifPresent(Specifier::parse);
  }

  public static void run(Invocation invocation) {
    Offload.run(
        Turn.Kind.SHORT_JOB,
        () -> true,
        () -> {
          ProbeArguments arguments = new ProbeArguments(invocation.words());
          if (arguments.listing == null) {
            new FfprobeProgram(invocation, arguments).run();
          } else {
            Invocation.print(
                invocation.stdout(), arguments.listing.text("ffprobe", ProbeArguments.flags()));
          }
          return true;
        });
  }

  private void run() {
    Runnable restore = Log.raiseLevel(log.level);
    Consumer<Log.Line> before = Log.listen(log::relay);
    try {
      out.write(this::report);
    } finally {
      Log.listen(before);
      restore.run();
    }
  }

  private void report() {
    Section global = arguments.global;
    String name = InputFlags.nameOf(arguments.input);
    InputSpec input = InputFlags.stored(arguments.input, invocation);
    try (MediaSource source =
        MediaSource.asStored(new DemuxRequest(input, DemuxRequest.Depth.STORED))) {
      MediaInfo info = source.info();
      source.dump(0, name, 0);
      List<DecoderSpec> streams =
          info.streams().stream().map(stream -> decoder(info, stream)).toList();
      arguments.input.unused().forEach(warning -> log.say(Log.WARNING, warning));
      List<StreamInfo> chosen = info.select(global.get("select_streams").orElse(""));
      Set<Integer> selected = chosen.stream().map(StreamInfo::index).collect(Collectors.toSet());
      boolean countsFrames = global.isOn("count_frames");
      try (PacketSurvey survey =
          new PacketSurvey(streams, out, countsFrames, global.isOn("count_packets"))) {
        source.packets().select(selected);
        selected.forEach(survey::openDecoder);
        if (survey.needsPackets()) {
          read(source.packets(), name, survey);
        }
        survey.writeContainer(source.packets(), name, selected);
      }
    }
  }

  private DecoderSpec decoder(MediaInfo info, StreamInfo stream) {
    DecodePlan plan = InputFlags.decoding(arguments.input, info, stream);
    return Infos.decoding(stream).withDecoder(plan.decoder()).withOptions(plan.options());
  }

  private void read(PacketSource source, String name, PacketSurvey survey) {
    boolean listsThem = out.wants(FRAMES) || out.wants(PACKETS);
    if (listsThem) {
      out.open(!out.wants(FRAMES) ? PACKETS : out.wants(PACKETS) ? PACKETS_AND_FRAMES : FRAMES);
    }
    long position = source.startMicros();
    for (ReadInterval interval : intervals) {
      position = interval.read(source, name, position, survey);
    }
    if (listsThem) {
      out.close();
    }
  }
}
