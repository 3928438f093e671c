package io.kinema.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.codec.Codec;
import io.kinema.core.MediaException;
import io.kinema.filter.FilterType;
import io.kinema.format.Device;
import io.kinema.format.FfmpegBuild;
import io.kinema.internal.Natives;
import io.kinema.internal.io.Staging;
import java.nio.charset.Charset;
import java.util.function.Supplier;
import picocli.CommandLine.Command;

@Command(description = "Show versions, the licence, the natives' folder and what is missing.")
final class DoctorCommand implements Runnable {
  @Override
  public void run() {
    row("Kinema", Main.version());
    String system = System.getProperty("os.name") + " " + System.getProperty("os.arch");
    row("Java", Runtime.version() + " on " + system);
    row("Natives", Natives.folder());
    FfmpegBuild build = FfmpegBuild.current();
    row("FFmpeg", build.version());
    row("Licence", build.license() + " (FFmpeg); Apache-2.0 (Kinema)");
    check("Filters", () -> FilterType.all().size() + " available");
    check("H.264", () -> Codec.encoder("h264").name());
    check("HEVC", () -> Codec.encoder("libx265").name());
    check("Devices", DoctorCommand::devices);
    String noDisplay = "missing: play and show() need one, and a JDK that is not headless";
    row("Display", java.awt.GraphicsEnvironment.isHeadless() ? noDisplay : "available");
    Charset names = Staging.fileNameCharset();
    String noUnicode = "missing: names outside " + names + " need a UTF-8 locale";
    row("File names", names.equals(UTF_8) ? "UTF-8" : noUnicode);
  }

  private static String devices() {
    return "%s screens, %s cameras, %s microphones"
        .formatted(Device.screens().size(), Device.cameras().size(), Device.microphones().size());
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
