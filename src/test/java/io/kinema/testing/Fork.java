package io.kinema.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.cli.Main;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A child process that has ended. */
public record Fork(int exit, ByteBuffer stdout, String err) {
  public static List<String> java(Class<?> main, List<String> options, Object... args) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-Djava.awt.headless=true"));
    command.addAll(options);
    command.add(main.getName());
    Arrays.stream(args).map(Object::toString).forEach(command::add);
    return command;
  }

  public static Fork main(Class<?> main, List<String> options, Object... args) {
    return run(java(main, options, args), Map.of());
  }

  public static Fork kinema(Object... args) {
    return main(Main.class, List.of(), args);
  }

  public static Fork run(List<String> command, Map<String, String> environment) {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    return run(builder);
  }

  public static Fork run(ProcessBuilder builder) {
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().put("LC_ALL", "C.UTF-8");
    try {
      Path out = Files.createTempFile("fork", ".out");
      Path err = Files.createTempFile("fork", ".err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        process.getOutputStream().close();
        return new Fork(
            process.waitFor(),
            ByteBuffer.wrap(Files.readAllBytes(out)),
            Reference.withoutLoaderWarnings(new String(Files.readAllBytes(err), UTF_8)));
      } finally {
        process.destroyForcibly();
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  public byte[] out() {
    return ByteBuffer.allocate(stdout.remaining()).put(stdout.duplicate()).array();
  }

  public String text() {
    return new String(out(), UTF_8);
  }

  public Fork succeeded() {
    assertThat(exit).as(() -> err + text()).isZero();
    return this;
  }
}
