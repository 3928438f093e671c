package io.kinema.thumbnail;

import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Targets;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.job.JobContext;
import io.kinema.thumbnail.render.ImageCodec;
import java.util.function.Function;

/** Writes a picture to an output. */
final class ImageFiles {

  private ImageFiles() {}

  /** Checks the output before the work of making the picture. */
  static void write(Output output, JobContext context, Function<ImageCodec, byte[]> maker) {
    OutputSpec spec = context.guarded(IoAccess.spec(output));
    Targets.check(spec);
    Sinks.write(spec, maker.apply(ImageCodec.of(spec)));
  }
}
