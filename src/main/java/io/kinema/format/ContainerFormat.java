package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avformat.av_demuxer_iterate;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;

import io.kinema.core.OptionInfo;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.container.OutputFormat;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import java.util.List;
import java.util.Optional;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * A format that this build reads or writes.
 *
 * @param name FFmpeg's name; a demuxer may have several, separated by commas
 * @param isMuxer true for a muxer, false for a demuxer
 */
public record ContainerFormat(
    String name, String description, List<String> extensions, boolean isMuxer) {
  /** Copies the list. */
  public ContainerFormat {
    extensions = List.copyOf(extensions);
  }

  /** Returns the formats that this build writes. */
  public static List<ContainerFormat> muxers() {
    return OutputFormat.all().stream().map(ContainerFormat::describe).toList();
  }

  /** Returns the formats that this build reads. */
  public static List<ContainerFormat> demuxers() {
    Natives.load();
    return Memory.iterate(position -> av_demuxer_iterate(position)).stream()
        .map(format -> describe(format.name(), format.long_name(), format.extensions(), false))
        .toList();
  }

  /**
   * Returns the format in which an output would be written.
   *
   * @throws IllegalArgumentException if the output's name implies no format
   * @throws UnsupportedMediaException if this build lacks the format that it names
   */
  public static ContainerFormat of(Output output) {
    return describe(OutputFormat.of(IoAccess.spec(output)));
  }

  private static ContainerFormat describe(OutputFormat format) {
    return describe(format.muxer.name(), format.muxer.long_name(), format.muxer.extensions(), true);
  }

  private static ContainerFormat describe(
      BytePointer name, BytePointer longName, @Nullable BytePointer extensions, boolean isMuxer) {
    List<String> known =
        extensions == null ? List.of() : List.of(Memory.text(extensions).split(",", -1));
    return new ContainerFormat(Memory.text(name), Memory.text(longName), known, isMuxer);
  }

  /** Tells whether an encoder for this muxer must be opened with {@code globalHeader(true)}. */
  public boolean needsGlobalHeader() {
    return muxer().map(OutputFormat::needsGlobalHeader).orElse(false);
  }

  /** Tells whether this muxer is known to take a codec, such as {@code h264}. */
  public boolean supports(String codec) {
    return muxer().map(format -> format.supports(codec)).orElse(false);
  }

  /** Returns the format's own options. */
  public List<OptionInfo> options() {
    Natives.load();
    AVInputFormat demuxer =
        isMuxer ? null : av_find_input_format(Memory.checkText(name).split(",", -1)[0]);
    return demuxer != null
        ? Options.describe(demuxer.priv_class(), 0)
        : muxer().map(format -> Options.describe(format.muxer.priv_class(), 0)).orElse(List.of());
  }

  private Optional<OutputFormat> muxer() {
    return isMuxer ? OutputFormat.find(name) : Optional.empty();
  }

  @Override
  public String toString() {
    return name + " (" + (isMuxer ? "muxer: " : "demuxer: ") + description + ")";
  }
}
