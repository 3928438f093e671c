package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_configuration;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_license;
import static org.bytedeco.ffmpeg.global.avutil.av_version_info;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.io.Protocols;
import java.util.List;

/**
 * The build of FFmpeg that is loaded. {@code Codec}, {@code ContainerFormat} and {@code FilterType}
 * list the rest of what it can do.
 *
 * @param license such as {@code LGPL version 3 or later}
 * @param configuration the flags that it was built with
 */
public record FfmpegBuild(
    String version,
    String license,
    String configuration,
    List<String> inputProtocols,
    List<String> outputProtocols) {
  /** Copies the lists. */
  public FfmpegBuild {
    inputProtocols = List.copyOf(inputProtocols);
    outputProtocols = List.copyOf(outputProtocols);
  }

  /**
   * Loads the native libraries, if that has not happened yet, and describes them.
   *
   * @throws UnsupportedMediaException if the libraries cannot be loaded
   */
  public static FfmpegBuild current() {
    Natives.load();
    return new FfmpegBuild(
        Memory.text(av_version_info()),
        Memory.text(avcodec_license()),
        Memory.text(avcodec_configuration()),
        Protocols.names(false),
        Protocols.names(true));
  }

  @Override
  public String toString() {
    return "FFmpeg " + version + " (" + license + ")";
  }
}
