package io.kinema.command.program;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.mux.PacketSink;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Losses;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.UrlStream;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.JobListener;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one run of a command line prints and writes beside its outputs: the log, statistics,
 * progress and dumped attachments.
 */
final class Reports implements JobListener, AutoCloseable {
  private final Arguments arguments;
  private final Section global;
  private final Invocation invocation;
  private final ProgramLog log;
  private final boolean stats;
  private final boolean benchmark;
  private final boolean readsKeys;
  private final Optional<String> progress;
  private final Optional<String> videoStatistics;
  private final Optional<String> sessionFile;
  private final Map<String, OutputStream> files = new HashMap<>();
  private final Map<Integer, PacketSink.Begun> outputs = new ConcurrentSkipListMap<>();
  private final Map<Integer, Long> sizes = new ConcurrentHashMap<>();
  private @Nullable Statistics latest;
  private boolean progressFailed;

  Reports(Arguments arguments, Invocation invocation, boolean readsKeys) {
    this.arguments = arguments;
    global = arguments.listing == null ? arguments.global : new Section("", List.of());
    this.invocation = invocation;
    this.readsKeys = readsKeys;
    log = new ProgramLog(invocation.stderr(), global.get("loglevel"));
    stats = global.get("stats").map("1"::equals).orElse(log.level >= Log.INFO);
    benchmark = global.isOn("benchmark");
    progress = global.get("progress");
    videoStatistics = global.get("vstats_file").or(this::usualStatisticsFile);
    sessionFile = global.get("sdp_file");
    // These are read later, or only where they matter, and must not be reported as unused.
    String exempt = "hide_banner stdin vstats y n xerror abort_on ignore_unknown copy_unknown";
    Stream.of(exempt.split(" ", -1)).forEach(global::isOn);
  }

  private Optional<String> usualStatisticsFile() {
    return global.isOn("vstats")
        ? Optional.of(
            String.format(Locale.ROOT, "vstats_%tH%<tM.log", LocalTime.now(ZoneId.systemDefault())))
        : Optional.empty();
  }

  @Override
  public void opened(int input, MediaSource source) {
    Section flags = arguments.inputs.get(input);
    source.dump(input, InputFlags.nameOf(flags), InputFlags.mostGuessedChannels(flags));
    dumpAttachments(flags, source.info());
  }

  private void dumpAttachments(Section flags, MediaInfo input) {
    boolean overwrite = global.isOn("y") && !global.isOn("n");
    for (StreamInfo stream : input.streams()) {
      String named = InputFlags.ofStream(flags, input, stream).get("dump_attachment").orElse(null);
      byte[] content = stream.parameters().extradata();
      if (named != null && content.length == 0) {
        log.say(Log.WARNING, "Stream " + stream.index() + " has nothing to dump");
      } else if (named != null) {
        Path file = named.isEmpty() ? Path.of(ownName(stream)) : Protocols.file(named);
        boolean fromFile = Protocols.scheme(flags.url()).equals("file");
        List<Path> sources = fromFile ? List.of(Protocols.file(flags.url())) : List.of();
        Sinks.write(OutputSpec.file(file).withOverwrite(overwrite).withSources(sources), content);
        log.say(Log.INFO, "Wrote attachment (" + content.length + " bytes) to '" + file + "'");
      }
    }
  }

  /** An untrusted file must not choose the folder, nor a hidden name. */
  private static String ownName(StreamInfo stream) {
    String name = stream.tag("filename").orElse("");
    if (!name.matches("[^./\\\\:\\p{Cc}][^/\\\\:\\p{Cc}]*")) {
      throw new InvalidMediaException(
          "Cannot dump stream %s: it has no plain file name of its own; give -dump_attachment one"
              .formatted(stream.index()));
    }
    return name;
  }

  @Override
  public void planned(JobPlan plan) {
    log.say(Log.INFO, StreamMapping.of(plan) + (readsKeys ? "\nPress [q] to stop" : ""));
  }

  @Override
  public void began(int output, PacketSink sink) {
    String url = arguments.outputs.get(output).url();
    outputs.put(output, sink.dump(output, url.equals("-") ? "pipe:" : Secrets.hide(url)));
  }

  @Override
  public void wrote(int output, PacketSink sink) {
    sizes.put(output, sink.size());
  }

  @Override
  public void log(Log.Line line) {
    log.relay(line);
  }

  @Override
  public void encoded(int stream, long frames, long bytes, long end, NativePacket packet) {
    videoStatistics.ifPresent(
        file -> write(file, Statistics.ofPacket(stream, frames, bytes, end, packet) + "\n"));
  }

  @Override
  public void sessionDescription(String text) {
    write(sessionFile.orElse("-"), text);
  }

  @Override
  public RunReport around(Supplier<RunReport> run) {
    if (arguments.listing != null) {
      Invocation.print(invocation.stdout(), arguments.listing.text("ffmpeg", Flags.spellings()));
      return new RunReport(
          new PlanReport(List.of(), List.of()), Duration.ZERO, Duration.ZERO, List.of(), List.of());
    }
    Runnable restore = Log.raiseLevel(log.level);
    Duration cpuBefore = cpuTime();
    try (Reports open = this) {
      progress.ifPresent(url -> open.write(url, ""));
      RunReport result = run.get();
      Losses.warnings(result.losses()).forEach(warning -> log.say(Log.WARNING, warning));
      // Whoever reads the last figures may open the outputs at once, so they follow the renaming.
      Statistics last = requireNonNull(latest);
      outputs.forEach((output, begun) -> summarise(output, begun, last));
      print(last);
      if (benchmark) {
        double cpu = Times.seconds(cpuTime().minus(cpuBefore));
        double wall = Times.seconds(result.elapsed());
        log.say(Log.INFO, String.format(Locale.ROOT, "bench: utime=%.3fs rtime=%.3fs", cpu, wall));
      }
      global.get("abort_on").ifPresent(condition -> requireContent(result, condition));
      return result;
    } finally {
      restore.run();
    }
  }

  private void summarise(int output, PacketSink.Begun begun, Statistics last) {
    String context = "[out#%s/%s @ 0x%x] ".formatted(output, begun.format(), begun.address());
    long size = sizes.getOrDefault(output, -1L);
    log.say(Log.INFO, context + last.summary(output, size, begun.headerBytes()));
    if (last.streams().stream().noneMatch(each -> each.output() == output && each.packets() > 0)) {
      log.say(Log.WARNING, context + "Output file is empty, nothing was encoded");
    }
  }

  private static void requireContent(RunReport result, String condition) {
    long empty = result.streams().stream().filter(stream -> stream.packets() == 0).count();
    if (empty >= (condition.contains("stream") ? 1 : result.streams().size())) {
      throw new InvalidMediaException("An output is empty, and -abort_on makes that a failure");
    }
  }

  private Duration cpuTime() {
    return benchmark
        ? ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO)
        : Duration.ZERO;
  }

  @Override
  public void progress(Progress now) {
    invocation.onProgress().accept(now);
  }

  @Override
  public void counted(Progress now, Supplier<List<Result.Written>> streams) {
    latest = new Statistics(now, streams.get(), sizes.getOrDefault(0, -1L));
    if (!latest.isLast()) {
      print(latest);
    }
  }

  private void print(Statistics figures) {
    if (stats || (figures.isLast() && log.level >= Log.INFO)) {
      log.status(figures.status(), figures.isLast());
    }
    try {
      progress.filter(url -> !progressFailed).ifPresent(url -> write(url, figures.progress()));
    } catch (MediaIOException gone) {
      progressFailed = true;
      log.say(Log.WARNING, gone.getMessage() + "; the job goes on without -progress");
    }
  }

  private synchronized void write(String url, String text) {
    Invocation.print(
        invocation.pipe(url).orElseGet(() -> files.computeIfAbsent(url, Reports::open)), text);
  }

  private static OutputStream open(String url) {
    if (!Protocols.scheme(url).equals("file")) {
      return new UrlStream(OutputSpec.trustedUrl(url));
    }
    try {
      return Files.newOutputStream(Protocols.file(url));
    } catch (IOException e) {
      throw Errors.of(e, "write " + url);
    }
  }

  @Override
  public synchronized void close() {
    try {
      Closing.all(log::finish, () -> Closing.all(files.values()));
    } catch (MediaIOException e) {
      if (!progressFailed) {
        throw e;
      }
    }
  }
}
