package io.kinema.internal;

import java.util.Map;
import org.bytedeco.javacpp.Loader;

/** Turns the JVM's report of a failed library load into its cause and remedy. */
final class LoadFailure {
  private static final Map<String, String> DEBIAN_PACKAGES =
      Map.of(
          "libpulse.so",
          "libpulse0",
          "libasound.so",
          "libasound2",
          "libxcb.so",
          "libxcb1",
          "libxcb-shm.so",
          "libxcb-shm0",
          "libstdc++.so",
          "libstdc++6");

  private LoadFailure() {}

  static String explain(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String reason = root.getMessage() == null ? root.toString() : root.getMessage();
    return "Cannot load FFmpeg's native libraries: " + reason + ". " + remedy(reason);
  }

  private static String remedy(String reason) {
    for (Map.Entry<String, String> library : DEBIAN_PACKAGES.entrySet()) {
      if (reason.contains(library.getKey())) {
        return "Install the system package "
            + library.getValue()
            + " (its name on Debian and Ubuntu).";
      }
    }
    if (reason.contains("GLIBC")) {
      return "They need glibc 2.35 or later.";
    }
    if (reason.contains("java.library.path") || reason.contains("Could not find")) {
      return "Put the jar org.bytedeco:ffmpeg with the classifier "
          + Loader.Detector.getPlatform()
          + " on the class path; on the module path, also pass --add-modules ALL-MODULE-PATH.";
    }
    return "They are unpacked into a folder that must be writable and allow execution; choose one with -Dorg.bytedeco.javacpp.cachedir=FOLDER.";
  }
}
