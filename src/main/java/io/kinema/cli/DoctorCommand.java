package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.codec.Codec;
import io.kinema.core.MediaException;
import io.kinema.filter.FilterType;
import io.kinema.format.Device;
import io.kinema.format.FfmpegBuild;
import io.kinema.internal.Natives;
import io.kinema.internal.io.Staging;
import java.util.function.Supplier;
import picocli.CommandLine.Command;

@Command(description = "Show versions, the licence, the natives' folder and what is missing.")
final class DoctorCommand implements Runnable {
  @Override
  public void run() {
    row("Kinema", Main.version());
    row(
        "Java",
        Runtime.version()
            + " on "
            + System.getProperty("os.name")
            + " "
            + System.getProperty("os.arch"));
    row("Natives", Natives.folder());
    FfmpegBuild build = FfmpegBuild.current();
    row("FFmpeg", build.version());
    row("Licence", build.license() + " (FFmpeg); Apache-2.0 (Kinema)");
    check("Filters", () -> FilterType.all().size() + " available");
    check("H.264", () -> Codec.encoder("h264").name());
    check("HEVC", () -> Codec.encoder("libx265").name());
    check(
        "Devices",
        () ->
            Device.screens().size()
                + " screens, "
                + Device.cameras().size()
                + " cameras, "
                + Device.microphones().size()
                + " microphones");
    row(
        "Display",
        java.awt.GraphicsEnvironment.isHeadless()
            ? "missing: play and show() need one, and a JDK that is not headless"
            : "available");
    row(
        "File names",
        Staging.fileNameCharset().equals(UTF_8)
            ? "UTF-8"
            : "missing: names outside " + Staging.fileNameCharset() + " need a UTF-8 locale");
  }

  private static void check(String what, Supplier<String> finding) {
    try {
      row(what, finding.get());
    } catch (MediaException e) {
      row(what, "missing: " + e.getMessage());
    }
  }

  private static void row(String what, String finding) {
    Terminal.print(String.format("%-11s %s", what, finding));
  }
}
