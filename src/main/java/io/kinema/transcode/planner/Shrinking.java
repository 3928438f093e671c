package io.kinema.transcode.planner;

import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.StreamRef;

/** Finds the bit rate under which a video that is made smaller also makes a smaller file. */
final class Shrinking {
  /** Leaves room for the container, and for an encoder that overshoots. */
  private static final double SHARE = 0.85;

  /** The most that sound takes at the default quality. */
  private static final long BITS_PER_CHANNEL = 64_000;

  /** Where sound takes nearly all, the picture is not starved to make up for it. */
  private static final double LEAST_SHARE_OF_FILE = 0.2;

  private Shrinking() {}

  /** Adds a ceiling if the video is made smaller and the user said nothing of its quality. */
  static EncoderSettings capped(
      EncoderSettings settings, StreamRef video, MediaInfo input, OutputProfile profile) {
    long total = input.bitRate().orElse(0);
    double seconds = input.duration().map(length -> length.toMillis() / 1000.0).orElse(0.0);
    if (video.info().video().filter(picture -> shrinks(picture, settings)).isEmpty()
        || settings.ceiling() != null
        || settings.quality() != null
        || settings.hasRateControl()
        || settings.options().containsKey("maxrate")
        || video.facts().has(StreamFlag.SYNTHETIC)
        || total <= 0
        || seconds <= 0) {
      return settings;
    }
    long sound = 0;
    for (StreamInfo track : Infos.streams(input, MediaType.AUDIO)) {
      long rate = Infos.parameters(track).bitRate();
      boolean copied = rate > 0 && profile.plays(MediaType.AUDIO, track.codec());
      sound += copied ? rate : BITS_PER_CHANNEL * Infos.parameters(track).channels();
    }
    long left = Math.max(total - sound, Math.round(total * LEAST_SHARE_OF_FILE));
    long own = video.facts().bitRate() > 0 ? video.facts().bitRate() : total;
    long most = Math.round(SHARE * Math.min(own, left));
    return settings.withCeiling(new EncoderSettings.Ceiling(most, seconds));
  }

  static boolean shrinks(VideoInfo video, EncoderSettings settings) {
    Size box = settings.fit();
    return box != null && !video.displaySize().fitInside(box).equals(video.displaySize());
  }
}
