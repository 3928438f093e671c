package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_describe;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_from_string;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_uninit;

import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;

/** Channel layouts, held in Java by their FFmpeg description, which parses back without loss. */
public final class Layouts {
  private Layouts() {}

  public static String describe(AVChannelLayout layout) {
    if (layout.nb_channels() <= 0) {
      return "";
    }
    byte[] text = new byte[64 + 24 * Math.min(layout.nb_channels(), 4096)];
    Errors.check(
        av_channel_layout_describe(layout, text, text.length), "describe a channel layout");
    return Memory.text(text);
  }

  /** Replaces {@code target} with the layout described. */
  public static void write(String description, AVChannelLayout target) {
    av_channel_layout_uninit(target);
    if (!description.isEmpty()
        && av_channel_layout_from_string(target, Memory.checkText(description)) < 0) {
      Log.flush();
      throw new IllegalArgumentException(
          "'%s' is no channel layout; those look like 'stereo', '5.1' or 'FL+FR+LFE'"
              .formatted(description));
    }
  }

  /** Runs {@code action} on a temporary native layout. */
  public static <R> R with(String description, Function<AVChannelLayout, R> action) {
    Natives.load();
    try (Memory memory = new Memory()) {
      AVChannelLayout layout = new AVChannelLayout(memory.allocate(64));
      try {
        write(description, layout);
        return action.apply(layout);
      } finally {
        av_channel_layout_uninit(layout);
      }
    }
  }

  public static int channels(String description) {
    return with(description, AVChannelLayout::nb_channels);
  }

  /** Returns the usual layout for a number of channels. */
  public static String standard(int channels) {
    return with(
        "",
        layout -> {
          av_channel_layout_default(layout, channels);
          return describe(layout);
        });
  }

  /** Returns the layout itself, or the usual one if it only counts its channels. */
  public static String specified(String description) {
    return description.matches("\\d+ channels") ? standard(channels(description)) : description;
  }

  /** Returns {@code layout} if it is a candidate, or else the nearest, preferring more channels. */
  public static String nearest(String layout, List<String> candidates) {
    if (candidates.isEmpty() || candidates.contains(layout)) {
      return layout;
    }
    int wanted = channels(layout);
    ToIntFunction<String> distance =
        candidate -> {
          int surplus = channels(candidate) - wanted;
          return surplus >= 0 ? surplus : 100 - surplus;
        };
    return Collections.min(candidates, Comparator.comparingInt(distance));
  }
}
