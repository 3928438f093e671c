package io.kinema.frame;

import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_channel_from_index;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_standard;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_name;

import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Settings;
import io.kinema.internal.media.Layouts;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.jspecify.annotations.Nullable;

/** Which loudspeaker each channel is for. Immutable. */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class ChannelLayout {
  /** One channel. */
  public static final ChannelLayout MONO = new ChannelLayout("mono", 1);

  /** Left and right. */
  public static final ChannelLayout STEREO = new ChannelLayout("stereo", 2);

  private final String name;
  private final int channels;

  private ChannelLayout(String name, int channels) {
    this.name = name;
    this.channels = channels;
  }

  /**
   * Parses a name ({@code 5.1}), channels ({@code FL+FR+LFE}), a mix of both ({@code stereo+FC}) or
   * {@code 3 channels}.
   *
   * @throws IllegalArgumentException if it does not parse, or has more than 512 channels
   */
  public static ChannelLayout of(String description) {
    ChannelLayout layout = Layouts.with(expand(description), ChannelLayout::copyOf);
    boolean valid = layout.channels >= 1 && layout.channels <= 512;
    Settings.require(valid, "A layout has from 1 to 512 channels: '%s'", description);
    return layout;
  }

  /** FFmpeg no longer reads a layout's name inside a list, so it is spelled out here. */
  private static String expand(String description) {
    if (!description.contains("+")
        || description.contains("channels")
        || description.startsWith("ambisonic")) {
      return description;
    }
    return Arrays.stream(description.split("\\+", -1))
        .map(part -> part.matches("[a-z0-9].*") ? String.join("+", of(part).channelNames()) : part)
        .collect(Collectors.joining("+"));
  }

  /**
   * Returns the usual layout for a number of channels.
   *
   * @throws IllegalArgumentException unless the count is from 1 to 512
   */
  public static ChannelLayout ofChannels(int count) {
    Settings.require(count >= 1, "A layout needs at least one channel, not %s", count);
    return of(Layouts.standard(count));
  }

  /** Returns the layouts that have names. */
  public static List<ChannelLayout> standard() {
    Natives.load();
    return Memory.iterate(position -> av_channel_layout_standard(position)).stream()
        .map(ChannelLayout::copyOf)
        .toList();
  }

  private static ChannelLayout copyOf(AVChannelLayout layout) {
    return new ChannelLayout(Layouts.describe(layout), layout.nb_channels());
  }

  /** Returns FFmpeg's description, which {@link #of} parses. */
  public String name() {
    return name;
  }

  /** Same as {@link #name()}, for JSON libraries. */
  public String getName() {
    return name;
  }

  /** Same as {@link #channels()}, for JSON libraries. */
  public int getChannels() {
    return channels();
  }

  /** Returns the number of channels. */
  public int channels() {
    return channels;
  }

  /** Returns the channels in order, such as {@code [FL, FR]}. */
  public List<String> channelNames() {
    return Layouts.with(
        name,
        layout -> IntStream.range(0, channels).mapToObj(i -> channelName(layout, i)).toList());
  }

  private static String channelName(AVChannelLayout layout, int index) {
    byte[] text = new byte[32];
    av_channel_name(text, text.length, av_channel_layout_channel_from_index(layout, index));
    return Memory.text(text);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelLayout layout && name.equals(layout.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
