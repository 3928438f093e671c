package io.kinema.transcode.planner;

import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.StreamRef;
import java.util.Optional;

/** Finds the bit rate under which a video that is made smaller also makes a smaller file. */
final class Shrinking {
  /** Leaves room for the container, and for an encoder that overshoots. */
  private static final double SHARE = 0.85;

  /** The most that sound takes at the default quality. */
  private static final long BITS_PER_CHANNEL = 64_000;

  /** Where sound takes nearly all, the picture is not starved to make up for it. */
  private static final double LEAST_SHARE_OF_FILE = 0.2;

  private Shrinking() {}

  /** Empty unless the video is made smaller and the user said nothing of its quality. */
  static Optional<EncoderSettings.Ceiling> ceiling(
      StreamRef video, MediaInfo input, EncoderSettings settings, OutputProfile profile) {
    Size shown = video.info().video().map(VideoInfo::displaySize).orElse(null);
    long total = input.bitRate().orElse(0);
    double seconds = input.duration().map(length -> length.toMillis() / 1000.0).orElse(0.0);
    if (shown == null
        || settings.fit() == null
        || shown.fitInside(settings.fit()).equals(shown)
        || settings.quality() != null
        || settings.hasRateControl()
        || settings.options().containsKey("maxrate")
        || video.facts().has(StreamFlag.SYNTHETIC)
        || total <= 0
        || seconds <= 0) {
      return Optional.empty();
    }
    long sound =
        input.streams().stream()
            .filter(stream -> stream.type() == MediaType.AUDIO)
            .mapToLong(stream -> writtenRate(stream, profile))
            .sum();
    long left = Math.max(total - sound, Math.round(total * LEAST_SHARE_OF_FILE));
    long own = video.facts().bitRate() > 0 ? video.facts().bitRate() : total;
    return Optional.of(
        new EncoderSettings.Ceiling(Math.round(SHARE * Math.min(own, left)), seconds));
  }

  private static long writtenRate(StreamInfo sound, OutputProfile profile) {
    Parameters facts = Infos.parameters(sound);
    return facts.bitRate() > 0 && profile.plays(MediaType.AUDIO, sound.codec())
        ? facts.bitRate()
        : BITS_PER_CHANNEL * facts.channels();
  }
}
