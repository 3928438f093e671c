package io.kinema.worker;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command line that starts a worker with this JVM's classes. */
final class WorkerCommand {
  private WorkerCommand() {}

  static List<String> of(long memoryLimit, List<String> extra) {
    String classPath =
        Stream.of("java.class.path", "jdk.module.path")
            .flatMap(
                name -> Arrays.stream(System.getProperty(name, "").split(File.pathSeparator, -1)))
            .filter(entry -> !entry.isEmpty())
            .flatMap(
                entry ->
                    Files.isDirectory(Path.of(entry))
                        ? Stream.of(entry, entry + File.separator + "*")
                        : Stream.of(entry))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                classPath,
                "-Xmx" + Math.max(64, (memoryLimit / 2) >> 20) + "m",
                "-Xms16m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "--enable-native-access=ALL-UNNAMED",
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
    command.addAll(extra);
    command.addAll(List.of(WorkerMain.class.getName(), Long.toString(memoryLimit)));
    return List.copyOf(command);
  }
}
