package io.kinema.track.source;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** What an input plays, and for how long, as far as its description tells. */
public final class Playback {
  /** In microseconds: how long a photo is shown that was given no time. */
  public static final long PHOTO_TIME = 3_000_000;

  private Playback() {}

  public static boolean isStill(MediaInfo input) {
    if (input.duration().isPresent() || input.audio().isPresent()) {
      return false;
    }
    StreamInfo picture = input.best(MediaType.VIDEO).orElse(null);
    return picture != null
        && (Infos.has(input, ContainerTrait.STILL) || picture.frameCount().orElse(0) == 1);
  }

  public static List<StreamInfo> playing(MediaInfo info) {
    return info.streams().stream().filter(Infos::isPlaying).toList();
  }

  /** Tells whether a join or a ladder, which have one picture, may take a stream. */
  public static boolean isMainOrSound(MediaInfo info, StreamInfo stream) {
    return stream.type() == MediaType.AUDIO
        || info.best(MediaType.VIDEO).filter(main -> main.index() == stream.index()).isPresent();
  }

  /** Returns the microseconds for which a file says that some of its streams play. */
  public static Optional<Long> statedLength(MediaInfo info, List<StreamInfo> some) {
    if (some.size() == playing(info).size()) {
      return info.duration().map(Times::micros);
    }
    List<Duration> ends =
        some.stream().flatMap(stream -> MediaSource.ownEnd(info, stream).stream()).toList();
    return ends.size() < some.size()
        ? Optional.empty()
        : ends.stream().max(Comparator.naturalOrder()).map(Times::micros);
  }
}
