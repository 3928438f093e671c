package io.kinema.worker;

import io.kinema.core.UnsupportedMediaException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line that starts a worker with this JVM's classes. */
final class WorkerCommand {
  /** One option in a variable such as JAVA_TOOL_OPTIONS. It may have spaces inside quotes. */
  private static final Pattern OPTION = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");

  private static final String HARMLESS_PROPERTY =
      "(?s)[\"']?-D(?!com\\.sun\\.management|java\\.util\\.logging|java\\.system\\.class\\.loader).*";
  private static final String INHERITED_PROPERTIES =
      "org\\.bytedeco\\..*|java\\.io\\.tmpdir|java\\.library\\.path|user\\.home|javax\\.net\\.ssl\\.trustStore(Type)?";

  private WorkerCommand() {}

  /**
   * Leaves only system properties in the variables from which every JVM takes options. A second
   * collector, or a debug or JMX port that is taken, would keep a worker from starting.
   */
  static void tidy(Map<String, String> environment) {
    for (String name : List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
      Stream<String> options =
          OPTION.matcher(environment.getOrDefault(name, "")).results().map(MatchResult::group);
      String kept =
          options
              .filter(option -> option.matches(HARMLESS_PROPERTY))
              .collect(Collectors.joining(" "));
      environment.remove(name);
      if (!kept.isEmpty()) {
        environment.put(name, kept);
      }
    }
  }

  private static String java() {
    Path folder = Path.of(System.getProperty("java.home"), "bin");
    for (Path program : List.of(folder.resolve("java"), folder.resolve("java.exe"))) {
      if (Files.exists(program)) {
        return program.toString();
      }
    }
    throw new UnsupportedMediaException(
        "Cannot start a worker: this runtime image has no %s; leave --strip-native-commands out of jlink's options (for jpackage, pass --jlink-options --strip-debug)"
            .formatted(folder.resolve("java")));
  }

  static List<String> of(WorkerClasses classes, long memoryLimit, List<String> extra) {
    boolean linked = WorkerClasses.isLinked();
    List<String> command =
        new ArrayList<>(
            List.of(
                java(),
                "-Xmx" + Math.max(64, (memoryLimit / 2) >> 20) + "m",
                "-Xms16m",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Djava.awt.headless=true",
                "--enable-native-access="
                    + (linked ? "org.bytedeco.javacpp,org.bytedeco.ffmpeg" : "ALL-UNNAMED"),
                // Standard output carries the answers, and a crash on a stranger's file must not
                // fill the disk.
                "-Xlog:disable",
                "-XX:+DisplayVMOutputToStderr",
                "-XX:+SuppressFatalErrorMessage",
                "-XX:-CreateCoredumpOnCrash"));
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.matches(INHERITED_PROPERTIES))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    if (extra.stream().noneMatch(option -> option.matches("-XX:\\+Use\\w+GC"))) {
      command.add("-XX:+UseSerialGC");
    }
    command.addAll(
        linked
            ? List.of("--add-modules=" + bindingModules())
            : List.of("-cp", classes.classPath()));
    command.addAll(extra);
    String main = WorkerMain.class.getName();
    String module = WorkerMain.class.getModule().getName();
    command.addAll(linked ? List.of("-m", module + "/" + main) : List.of(main));
    command.add(Long.toString(memoryLimit));
    return List.copyOf(command);
  }

  private static String bindingModules() {
    return ModuleFinder.ofSystem().findAll().stream()
        .map(module -> module.descriptor().name())
        .filter(name -> name.startsWith("org.bytedeco."))
        .sorted()
        .collect(Collectors.joining(","));
  }
}
