package io.kinema.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Access;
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
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;

/**
 * A command line of the ffprobe program, run in this process. Its report has ffprobe 8's fields and
 * layout, and is written as the input is read, so memory does not grow with it.
 *
 * <p><b>The command line must be trusted.</b> As with the program, it and the playlists that it
 * names can read any file and reach any host. For untrusted files, and for typed values, use {@code
 * Media.probe}.
 *
 * <p>Immutable, and safe to share and to run again: each setting returns a changed copy. The
 * streams given stay yours to close.
 *
 * <pre>{@code
 * String json = Media.ffprobe("-show_format -show_streams -of json in.mov").asText();
 * }</pre>
 */
public final class FfprobeCommand {
  static {
    Access.grant(
        FfprobeCommand.class,
        IntSupplier.class,
        command -> () -> Launcher.ffprobe(command, command.words, command.pipes));
  }

  private final List<String> words;
  private final Pipes pipes;

  private FfprobeCommand(List<String> words, Pipes pipes) {
    this.words = words;
    this.pipes = pipes;
  }

  /**
   * Splits a line as a POSIX shell would, with quotes and backslashes but without expansion. It may
   * start with {@code ffprobe}.
   *
   * @throws IllegalArgumentException if a quote is never closed, or the line has a shell pipe or
   *     redirection
   */
  public static FfprobeCommand parse(String line) {
    return of(ShellWords.argumentsOf("ffprobe", line));
  }

  /** Takes the arguments as they are. */
  public static FfprobeCommand of(List<String> arguments) {
    return new FfprobeCommand(List.copyOf(arguments), Pipes.usual());
  }

  /**
   * Sets the stream that the input {@code -} or {@code pipe:0} reads, in place of {@code
   * System.in}.
   */
  public FfprobeCommand stdin(InputStream stream) {
    return new FfprobeCommand(words, new Pipes(requireNonNull(stream), pipes.out(), pipes.error()));
  }

  /** Sets the stream that gets the report, in UTF-8, in place of {@code System.out}. */
  public FfprobeCommand stdout(OutputStream stream) {
    return new FfprobeCommand(words, new Pipes(pipes.in(), requireNonNull(stream), pipes.error()));
  }

  /** Sends the log, in UTF-8, to a stream. Without one it goes nowhere. */
  public FfprobeCommand stderr(OutputStream stream) {
    return new FfprobeCommand(words, new Pipes(pipes.in(), pipes.out(), requireNonNull(stream)));
  }

  /**
   * Returns the report.
   *
   * @throws IllegalArgumentException if the command line has a mistake
   * @throws MediaException for the other failures of {@link #run()}
   */
  public String asText() {
    ByteArrayOutputStream report = new ByteArrayOutputStream();
    stdout(report).run();
    return report.toString(UTF_8);
  }

  /**
   * Writes the report. With {@code -show_error}, a failure is written there before it is thrown.
   * Interrupting the thread cancels it.
   *
   * @throws IllegalArgumentException if the command line has a mistake, or a flag that is not
   *     supported
   * @throws MediaIOException if the input cannot be read, or the report cannot be written
   * @throws InvalidMediaException if the input is not media or is too damaged to open
   * @throws UnsupportedMediaException if this build lacks its format or protocol
   * @throws LimitExceededException if it exceeds {@link Limits#defaults()}
   * @throws MediaTimeoutException if the network is silent for 30 seconds
   * @throws CancelledException if the thread is interrupted
   */
  public void run() {
    Offload.run(
        Turn.Kind.SHORT_JOB,
        () -> true,
        () -> {
          runHere();
          return true;
        });
  }

  private void runHere() {
    ProbeArguments arguments = new ProbeArguments(words);
    if (!arguments.listing.isEmpty()) {
      Pipes.print(pipes.out(), Listings.text("ffprobe", arguments.listing));
      return;
    }
    Section global = arguments.global;
    ProgramLog log = new ProgramLog(pipes.error(), global.get("loglevel"));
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
    Pipes.print(pipes.out(), text);
  }

  private void report(
      ProbeArguments arguments, List<ReadInterval> intervals, ProbeWriter out, ProgramLog log) {
    Section global = arguments.global;
    String name = InputFlags.nameOf(arguments.input);
    try (MediaSource source =
        MediaSource.asStored(
            new DemuxRequest(
                InputFlags.stored(arguments.input, pipes), DemuxRequest.Depth.STORED))) {
      MediaInfo info = source.info();
      source.dump(0, name, 0);
      List<DecoderSpec> streams =
          info.streams().stream()
              .map(
                  stream -> {
                    DecodePlan plan = InputFlags.decoding(arguments.input, info, stream);
                    return CodecAccess.decoding(stream.parameters())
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

  /**
   * Shows the flags and the input, without the secrets in URLs or the values of options that hold
   * some.
   */
  @Override
  public String toString() {
    return ShellWords.shown("ffprobe", words);
  }
}
