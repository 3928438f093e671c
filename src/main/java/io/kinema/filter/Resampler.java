package io.kinema.filter;

import static org.bytedeco.ffmpeg.global.swresample.swr_get_class;

import io.kinema.core.MediaException;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Escape;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.NativeFrame;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/**
 * Converts audio to one rate, layout and sample format, even if the input's format changes midway.
 * It owns native memory: close it. Calls from several threads run one at a time.
 */
public final class Resampler implements AutoCloseable {
  private final AudioSpec target;
  private final Handle<Refilter> handle;

  private Resampler(AudioSpec target, Map<String, String> options) {
    this.target = target;
    Natives.loadFilters();
    Set<String> valid = Options.namesBelow(swr_get_class());
    StringJoiner settings = new StringJoiner(":");
    for (Map.Entry<String, String> option : options.entrySet()) {
      if (!valid.contains(option.getKey())) {
        throw Options.unknown(option.getKey(), "the resampler", valid);
      }
      settings.add(option.getKey() + "=" + Escape.filterValue(option.getValue()));
    }
    String format = target.format().toString();
    String layout = target.layout().name();
    Refilter filter = Refilter.resampling(format, target.sampleRate(), layout, settings.toString());
    handle = Handle.of("resampler", filter, Refilter::close);
  }

  /** Opens a resampler, which the caller closes. */
  public static Resampler to(AudioSpec target) {
    return new Resampler(target, Map.of());
  }

  /**
   * Opens a resampler with libswresample's options, such as {@code filter_size} or {@code
   * dither_method}.
   *
   * @throws IllegalArgumentException if an option is unknown
   */
  public static Resampler to(AudioSpec target, Map<String, String> options) {
    return new Resampler(target, options);
  }

  /**
   * Converts a frame, which the caller still owns, and returns what is ready. The caller closes
   * that.
   *
   * @throws IllegalArgumentException if an option has a bad value
   * @throws MediaException if the audio cannot be converted
   * @throws IllegalStateException if this resampler is closed
   */
  public List<AudioFrame> resample(AudioFrame frame) {
    return wrap(handle.call(filter -> filter.apply(FrameAccess.unwrap(frame).retain())));
  }

  /**
   * Returns the last samples, which the caller closes, and makes the resampler ready for another
   * stream.
   *
   * @throws IllegalStateException if this resampler is closed
   */
  public List<AudioFrame> finish() {
    return wrap(handle.call(Refilter::finish));
  }

  private static List<AudioFrame> wrap(List<NativeFrame> frames) {
    return frames.stream().map(FrameAccess::audio).toList();
  }

  /** Frees the resampler, after any call in progress. */
  @Override
  public void close() {
    handle.close();
  }

  @Override
  public String toString() {
    return "Resampler[to " + target + "]";
  }
}
