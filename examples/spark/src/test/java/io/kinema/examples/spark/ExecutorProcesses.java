package io.kinema.examples.spark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;

/** Executors of one core, each a JVM with this one's flags and class path. */
final class ExecutorProcesses implements AutoCloseable {
  private final List<Process> processes = new ArrayList<>();

  Process start(JavaSparkContext spark) throws IOException {
    String id = Integer.toString(processes.size() + 1);
    String driver = "127.0.0.1:" + spark.getConf().get("spark.driver.port");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-Xmx1g", "-XX:TieredStopAtLevel=1"));
    command.add("org.apache.spark.executor.CoarseGrainedExecutorBackend");
    command.addAll(List.of("--driver-url", "spark://CoarseGrainedScheduler@" + driver));
    command.addAll(List.of("--bind-address", "127.0.0.1", "--hostname", "127.0.0.1"));
    command.addAll(List.of("--executor-id", id, "--cores", "1"));
    command.addAll(List.of("--app-id", spark.sc().applicationId()));
    Path log = Files.createDirectories(Path.of("target")).resolve("executor-" + id + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
