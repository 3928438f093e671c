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
  /** A word of such a variable, whose quotes may hold spaces. */
  private static final Pattern OPTION = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");

  private WorkerCommand() {}

  /**
   * Leaves only system properties in the variables from which every JVM takes options. A second
   * collector, or a debug or JMX port that is taken, would keep a worker from starting.
   */
  static void tidy(Map<String, String> environment) {
    for (String name : List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
      String kept =
          OPTION
              .matcher(environment.getOrDefault(name, ""))
              .results()
              .map(MatchResult::group)
              .filter(
                  option ->
                      option.matches(
                          "(?s)[\"']?-D(?!com\\.sun\\.management|java\\.util\\.logging|java\\.system\\.class\\.loader).*"))
              .collect(Collectors.joining(" "));
      environment.remove(name);
      if (!kept.isEmpty()) {
        environment.put(name, kept);
      }
    }
  }

  private static String java() {
    Path folder = Path.of(System.getProperty("java.home"), "bin");
    return Stream.of("java", "java.exe")
        .map(folder::resolve)
        .filter(Files::exists)
        .findFirst()
        .map(Path::toString)
        .orElseThrow(
            () ->
                new UnsupportedMediaException(
                    "Cannot start a worker: this runtime image has no "
                        + folder.resolve("java")
                        + "; leave --strip-native-commands out of jlink's options (for jpackage, pass --jlink-options --strip-debug)"));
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
        .filter(
            name ->
                name.matches(
                    "org\\.bytedeco\\..*|java\\.io\\.tmpdir|java\\.library\\.path|user\\.home|javax\\.net\\.ssl\\.trustStore(Type)?"))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    if (extra.stream().noneMatch(option -> option.matches("-XX:\\+Use\\w+GC"))) {
      command.add("-XX:+UseSerialGC");
    }
    command.addAll(
        linked
            ? List.of("--add-modules=" + bindingModules())
            : List.of("-cp", classes.classPath()));
    command.addAll(extra);
    command.addAll(
        linked
            ? List.of(
                "-m", WorkerMain.class.getModule().getName() + "/" + WorkerMain.class.getName())
            : List.of(WorkerMain.class.getName()));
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
