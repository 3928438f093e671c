package io.kinema.cli;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Open JShell with Kinema imported.")
final class ShellCommand implements Runnable {
  private static final String HELP =
      """
      Kinema is imported. Try:
        Media.probe("in.mp4")
        show(Media.thumbnail("in.mp4").at(ofSeconds(10)))
        show("in.mp4")
        Media.convert("in.mp4").fit(1280, 720).to("out.webm")
        Media.ffmpeg("-i in.mp4 -vf hflip out.mp4").run()
      Tab completes; /exit leaves.""";

  @Parameters(paramLabel = "SCRIPT", description = "Scripts to run first; - reads standard input.")
  List<String> scripts = new ArrayList<>();

  @Override
  public void run() {
    String name = File.separatorChar == '\\' ? "jshell.exe" : "jshell";
    Path jshell = Path.of(System.getProperty("java.home"), "bin", name);
    if (!Files.isExecutable(jshell)) {
      throw new UnsupportedMediaException(
          "Cannot open JShell: this Java has none; it comes with a JDK");
    }
    try (InputStream imports =
        requireNonNull(ShellCommand.class.getResourceAsStream("startup.jsh"))) {
      Path startup = Files.write(Files.createTempFile("kinema-", ".jsh"), imports.readAllBytes());
      startup.toFile().deleteOnExit();
      List<String> command = new ArrayList<>(List.of(jshell.toString()));
      Collections.addAll(command, "--class-path", ClasspathCommand.classPath());
      command.add("-R--enable-native-access=ALL-UNNAMED");
      Collections.addAll(command, "--startup", "DEFAULT", "--startup", startup.toString());
      command.addAll(scripts);
      if (scripts.isEmpty()) {
        Terminal.print(HELP);
      }
      int code = new ProcessBuilder(command).inheritIO().start().waitFor();
      if (code != 0) {
        throw new MediaException("JShell ended with exit code " + code);
      }
    } catch (IOException e) {
      throw Errors.of(e, "open JShell");
    } catch (InterruptedException e) {
      throw Errors.interrupted("wait for JShell", e);
    }
  }
}
