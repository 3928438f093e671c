package io.kinema.testing;

import io.kinema.Media;
import io.kinema.format.Device;
import io.kinema.io.Input;
import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** An X server of the test's own, which takes no network connections. */
public record Xvfb(Peer server, String name) implements AutoCloseable {
  public static Xvfb start() {
    Peer server =
        Peer.of(
            Required.program("Xvfb"),
            "-displayfd",
            "1",
            "-screen",
            "0",
            "800x600x24",
            "-nolisten",
            "tcp",
            "-noreset");
    Supplier<Optional<String>> number =
        () -> server.output().lines().filter(line -> line.matches("\\d+")).findFirst();
    Peer.await("Xvfb", () -> number.get().isPresent());
    return new Xvfb(server, ":" + number.get().orElseThrow());
  }

  public Input screen() {
    return new Device(Device.Kind.SCREEN, "x11grab", name, "Xvfb")
        .input()
        .option("draw_mouse", "0");
  }

  public BufferedImage screenshot() {
    return Media.thumbnail(screen()).at(Duration.ZERO).asImage();
  }

  public Peer run(Class<?> main, Object... args) {
    return new Peer(
        Fork.java(main, List.of("-Djava.awt.headless=false"), args), Map.of("DISPLAY", name));
  }

  public void xdotool(String arguments) {
    Fork.run(Clips.words("{} " + arguments, Required.program("xdotool")), Map.of("DISPLAY", name))
        .succeeded();
  }

  @Override
  public void close() {
    // Only a polite signal lets it remove its lock file.
    server.process().destroy();
    server.awaitEnd();
    server.close();
  }
}
