package io.kinema.internal;

import java.lang.module.ModuleFinder;
import java.util.Map;
import java.util.regex.Pattern;
import org.bytedeco.javacpp.Loader;

/** Turns the JVM's report of a failed library load into its cause and remedy. */
final class LoadFailure {
  private static final Map<String, String> DEBIAN_PACKAGES =
      Map.ofEntries(
          Map.entry("libpulse.so", "libpulse0"),
          Map.entry("libasound.so", "libasound2"),
          Map.entry("libxcb.so", "libxcb1"),
          Map.entry("libxcb-shm.so", "libxcb-shm0"),
          Map.entry("libstdc++.so", "libstdc++6"));

  /** Only the jar for x86-64 brings these along. The loader names just the first that it misses. */
  private static final Pattern VIDEO_ACCELERATION = Pattern.compile("lib(va|va-drm|drm)\\.so");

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
        return "Install the system package %s (its name on Debian and Ubuntu)."
            .formatted(library.getValue());
      }
    }
    if (VIDEO_ACCELERATION.matcher(reason).find()) {
      return "Install the system packages libva2 libva-drm2 libdrm2 (their names on Debian and Ubuntu).";
    }
    if (reason.contains("cannot open shared object file")) {
      return "Install the system package that has that library.";
    }
    if (reason.contains("GLIBC")) {
      return "They need glibc 2.35 or later.";
    }
    if (reason.contains("java.library.path") || reason.contains("Could not find")) {
      if (ModuleFinder.ofSystem().find("org.bytedeco.ffmpeg").isPresent()) {
        return "Link the modules org.bytedeco.ffmpeg.%s and org.bytedeco.javacpp.%1$s into this image, and start it with --add-modules for both."
            .formatted(Loader.Detector.getPlatform().replace('-', '.'));
      }
      return "Put the jar org.bytedeco:ffmpeg with the classifier %s on the class path; on the module path, also pass --add-modules ALL-MODULE-PATH."
          .formatted(Loader.Detector.getPlatform());
    }
    return "They are unpacked into a folder that must be writable and allow execution; choose one with -Dorg.bytedeco.javacpp.cachedir=FOLDER.";
  }
}
