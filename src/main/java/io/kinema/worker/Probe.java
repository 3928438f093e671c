package io.kinema.worker;

import io.kinema.core.Progress;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.access.IoAccess;
import io.kinema.job.InputJob;
import java.util.function.Consumer;

/** Describes an input. */
record Probe() implements InputJob<MediaInfo> {
  @Override
  public String kind() {
    return "probe";
  }

  @Override
  public MediaInfo run(InputSpec input, Consumer<Progress> onProgress) {
    return Demuxer.probe(IoAccess.input(input));
  }
}
