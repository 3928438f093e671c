package io.kinema.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bytedeco.javacpp.Loader;

/** The ffmpeg program that comes with the bindings. */
public final class Reference {
  private static String program;

  private Reference() {}

  public static synchronized List<String> command(String arguments, Object... values) {
    if (program == null) {
      try {
        program = Loader.load(org.bytedeco.ffmpeg.ffmpeg.class);
      } catch (LinkageError e) {
        program = "";
      }
    }
    Required.that(!program.isEmpty(), "the reference ffmpeg (libpulse0, libasound2, libxcb-shm0)");
    List<String> command =
        new ArrayList<>(
            List.of(
                "env",
                "LD_LIBRARY_PATH=" + Path.of(program).getParent(),
                program,
                "-nostdin",
                "-v",
                "error",
                "-y"));
    command.addAll(Clips.words(arguments, values));
    return command;
  }

  public static byte[] run(String arguments, Object... values) {
    return Fork.run(command(arguments, values), Map.of()).succeeded().out();
  }
}
