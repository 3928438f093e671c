package io.kinema.thumbnail;

import io.kinema.core.ImageFormat;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Targets;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.thumbnail.render.ImageEncoder;
import io.kinema.track.VideoReader;
import java.util.List;
import java.util.function.Function;

/** Writes a picture to an output. */
final class ImageFiles {
  private ImageFiles() {}

  /** Checks the output before the work of making the picture. */
  static void write(
      Output output, boolean overwrite, InputSpec source, Function<ImageFormat, byte[]> maker) {
    OutputSpec spec = checked(output, overwrite, source);
    Sinks.write(spec, maker.apply(ImageEncoder.formatOf(spec)));
  }

  static OutputSpec checked(Output output, boolean overwrite, InputSpec source) {
    OutputSpec spec = IoAccess.spec(output).protecting(List.of(source));
    OutputSpec allowed = overwrite ? spec.withOverwrite(true) : spec;
    Targets.check(allowed);
    return allowed;
  }

  /** Opens a video that will be measured first and read afterwards. */
  static VideoReader openSeekable(InputSpec input) {
    return VideoReader.open(IoAccess.input(input.withSpooled(true)));
  }
}
