package io.kinema.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A PulseAudio server of the test's own, on a socket file, with a null sink. */
public record Pulse(Peer server, Map<String, String> environment) implements AutoCloseable {
  public static Pulse start(Path home) {
    Path socket = home.resolve("pulse.socket");
    Map<String, String> environment =
        Map.of(
            "HOME",
            home.toString(),
            "XDG_RUNTIME_DIR",
            home.toString(),
            "PULSE_SERVER",
            "unix:" + socket);
    Peer server =
        new Peer(
            List.of(
                Required.program("pulseaudio"),
                "-n",
                "--daemonize=no",
                "--exit-idle-time=-1",
                "--disable-shm",
                "--use-pid-file=no",
                "-L",
                "module-null-sink sink_name=nowhere rate=48000 norewinds=1",
                "-L",
                "module-native-protocol-unix auth-anonymous=1 socket=" + socket),
            environment);
    Peer.await("PulseAudio", () -> Files.exists(socket));
    return new Pulse(server, environment);
  }

  @Override
  public void close() {
    server.close();
  }
}
