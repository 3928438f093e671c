package io.kinema.cli;

import static java.util.Objects.requireNonNullElse;

import io.kinema.core.MediaException;
import io.kinema.format.FfmpegBuild;
import io.kinema.internal.Daemons;
import io.kinema.internal.Escape;
import io.kinema.internal.Natives;
import io.kinema.internal.Spelling;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The {@code kinema} command. Exit codes: 0 done, 1 the job failed, 2 wrong usage. */
@Command(
    name = "kinema",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "FFmpeg for Java, in process.",
    footer = "%nPut --gpl first to use the GPL build, which has x264 and x265.")
public final class Main implements Runnable {
  private static final Map<String, Supplier<Runnable>> COMMANDS = new LinkedHashMap<>();

  static {
    COMMANDS.put("probe", ProbeCommand::new);
    COMMANDS.put("thumbnail", ThumbnailCommand::new);
    COMMANDS.put("convert", ConvertCommand::new);
    COMMANDS.put("tag", TagCommand::new);
    COMMANDS.put("ladder", LadderCommand::new);
    COMMANDS.put("analyze", AnalyzeCommand::new);
    COMMANDS.put("ffmpeg", () -> new ProgramCommand("ffmpeg"));
    COMMANDS.put("ffprobe", () -> new ProgramCommand("ffprobe"));
    COMMANDS.put("sheet", SheetCommand::new);
    COMMANDS.put("storyboard", StoryboardCommand::new);
    COMMANDS.put("preview", PreviewCommand::new);
    COMMANDS.put("waveform", WaveformCommand::new);
    COMMANDS.put("batch", BatchCommand::new);
    COMMANDS.put("play", PlayCommand::new);
    COMMANDS.put("list", ListCommand::new);
    COMMANDS.put("shell", ShellCommand::new);
    COMMANDS.put("doctor", DoctorCommand::new);
    COMMANDS.put("completion", CompletionCommand::new);
    COMMANDS.put("classpath", ClasspathCommand::new);
  }

  @Option(
      names = "--verbose",
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show a failure's stack trace.")
  boolean verbose;

  private Main() {}

  public static void main(String[] args) {
    // Looking these up by reflection is a good part of picocli's start-up.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    // Drawing text must not need the display that an old DISPLAY names.
    if (Stream.of(args).noneMatch(word -> word.matches("play|shell|doctor"))) {
      System.setProperty("java.awt.headless", "true");
    }
    // The Windows launcher has checked this flag, but cannot take it out of the others.
    boolean gpl = args.length > 0 && args[0].equals("--gpl");
    System.exit(execute(gpl ? Arrays.copyOfRange(args, 1, args.length) : args));
  }

  static int execute(String... args) {
    boolean verbose = List.of(args).contains("--verbose");
    int first = args.length > 0 && args[0].equals("--verbose") ? 1 : 0;
    String name = args.length > first ? args[first] : "";
    try {
      if (name.matches("(--as-)?(ffmpeg|ffprobe)")) {
        return ProgramCommand.execute(name, Stream.of(args).skip(first + 1L).toList());
      }
      if (name.matches(
          "probe|thumbnail|convert|tag|ladder|analyze|sheet|storyboard|preview|waveform")) {
        Daemons.start("kinema-load", Main::loadNatives);
      }
      // Building only the command that is asked for saves start-up time.
      return parser(command -> !COMMANDS.containsKey(name) || command.equals(name))
          .setParameterExceptionHandler((wrong, given) -> fail(usageError(name, wrong), false))
          .setExecutionExceptionHandler((failure, line, parsed) -> fail(failure, verbose))
          .execute(args);
    } catch (RuntimeException failure) {
      return fail(failure, verbose);
    }
  }

  /** Runs on another core while the arguments are being parsed. */
  private static void loadNatives() {
    try {
      Natives.load();
    } catch (MediaException kept) {
      // The job's own call reports it.
    }
  }

  private static IllegalArgumentException usageError(String name, Exception wrong) {
    if (COMMANDS.containsKey(name)) {
      return new IllegalArgumentException(wrong.getMessage() + "; see kinema " + name + " --help");
    }
    String hint = Spelling.suggestIfClose(name, COMMANDS.keySet()).replace("?", "");
    String cause =
        name.startsWith("-") ? wrong.getMessage() : "There is no command '" + name + "'" + hint;
    return new IllegalArgumentException(cause + "; see kinema --help");
  }

  static CommandLine parser(Predicate<String> wanted) {
    CommandLine parser = new CommandLine(new Main());
    for (Map.Entry<String, Supplier<Runnable>> command : COMMANDS.entrySet()) {
      if (wanted.test(command.getKey())) {
        CommandLine own = new CommandLine(command.getValue().get());
        OptionSpec.Builder help = OptionSpec.builder("-h", "--help").description("Show this help.");
        own.getCommandSpec().addOption(help.usageHelp(true).build());
        parser.addSubcommand(command.getKey(), own);
      }
    }
    return parser.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
  }

  private static int fail(Exception failure, boolean verbose) {
    if (verbose) {
      failure.printStackTrace();
    }
    boolean explained =
        failure instanceof MediaException
            || failure instanceof IllegalArgumentException
            || failure instanceof IllegalStateException;
    String cause = explained ? String.valueOf(failure.getMessage()) : failure.toString();
    System.err.println("kinema: " + Escape.line(cause));
    return failure instanceof IllegalArgumentException ? 2 : 1;
  }

  @Override
  public void run() {
    parser(all -> true).usage(System.err);
    throw new IllegalArgumentException("name a command");
  }

  static String version() {
    return requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"Kinema " + version() + ", " + FfmpegBuild.current()};
    }
  }
}
