package io.kinema.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A server or client process on loopback, for the length of a test. */
public final class Peer implements AutoCloseable {
  private final Process process;
  private final Path log;

  public Peer(List<String> command, Map<String, String> environment) {
    try {
      log = Files.createTempFile("peer", ".log");
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
      builder.environment().putAll(environment);
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Peer of(Object... command) {
    return new Peer(Arrays.stream(command).map(Object::toString).toList(), Map.of());
  }

  public static Peer ffmpeg(String arguments, Object... values) {
    return new Peer(Reference.command(arguments, values), Map.of());
  }

  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(20000 + (int) (ProcessHandle.current().pid() % 100) * 100);

  /**
   * Returns an even port below those that the system hands out, with its neighbour free too, as RTP
   * wants.
   */
  public static int freePort() {
    while (true) {
      int port = NEXT_PORT.getAndAdd(4);
      try (ServerSocket tcp = new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
          DatagramSocket udp = new DatagramSocket(port, InetAddress.getLoopbackAddress())) {
        return Math.min(tcp.getLocalPort(), udp.getLocalPort());
      } catch (IOException taken) {
        // The next one may be free.
      }
    }
  }

  /**
   * Waits until something listens on a port, without connecting: a listening ffmpeg takes only one
   * client.
   */
  public static void awaitPort(int port) {
    Required.that(Files.exists(Path.of("/proc/net/tcp")), "Linux");
    String local = String.format(":%04X ", port);
    await(
        "port " + port,
        () ->
            Stream.of("tcp", "udp", "tcp6", "udp6")
                .map(table -> Path.of("/proc/net", table))
                .filter(Files::exists)
                .flatMap(table -> read(table).lines())
                .anyMatch(row -> row.matches(" *\\d+: \\w+" + local + "0+:0000 (0A|07).*")));
  }

  public Peer listening(int port) {
    try {
      awaitPort(port);
      return this;
    } catch (AssertionError e) {
      String said = read(log);
      close();
      throw new AssertionError(said, e);
    }
  }

  /** A file that a peer has yet to write counts as "not yet". */
  public static void await(String what, BooleanSupplier condition) {
    RuntimeException unreadable = null;
    for (long deadline = System.nanoTime() + 20_000_000_000L;
        System.nanoTime() < deadline;
        LockSupport.parkNanos(10_000_000)) {
      try {
        if (condition.getAsBoolean()) {
          return;
        }
      } catch (UncheckedIOException e) {
        unreadable = e;
      }
    }
    throw new AssertionError("Waited in vain for " + what, unreadable);
  }

  public static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String output() {
    return read(log);
  }

  public Process process() {
    return process;
  }

  public void awaitEnd() {
    await("the end of a peer", () -> !process.isAlive());
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
    log.toFile().delete();
  }
}
