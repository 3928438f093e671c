package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativeFrame;
import io.kinema.track.source.Playback;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.kinema.transcode.draw.OverlayPicture;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.step.Layer;
import io.kinema.transcode.step.Painter;
import io.kinema.transcode.timing.Span;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plays a video over the picture, from the start of {@code during}. */
public record MovingOverlay(OverlaySpec overlay, Span during) implements EditSpec.OfPicture {
  /** Unless it is given a height, it takes at most this share of the picture's. */
  private static final double USUAL_HEIGHT = 1 / 3.0;

  /** A frame counts as due this many microseconds early, since Matroska rounds to milliseconds. */
  private static final long ROUNDING = 1000;

  @Override
  public String noun() {
    return "an overlay";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.DRAWS, EditTrait.READS_FILE);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return overlay.whyOutside(clip.picture()).or(() -> clip.whyTooLate(during));
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    VideoTrack track = VideoTrack.open(video.resources().input(planned.input()), ShownSize.NONE);
    video.add(new Painter(new Frames(track, planned.clip().picture(), video.resources().losses())));
  }

  @Override
  public int chooseStreams(StreamChoice streams) {
    return streams.pick(MediaType.VIDEO, null);
  }

  /** Decodes the overlay as far as the clip has come. Times are those of the clip. */
  private final class Frames implements Layer {
    private final VideoTrack track;
    private final Size picture;
    private final Damage losses;
    private @Nullable Sprite shown;
    private @Nullable NativeFrame coming;
    private boolean begun;

    /** Where the current round of the overlay starts, and where the frames read so far end. */
    private long origin = during.start();

    private long end = during.start();

    Frames(VideoTrack track, Size picture, Damage losses) {
      this.track = track;
      this.picture = picture;
      this.losses = losses;
    }

    @Override
    public List<Sprite> at(long time) {
      if (!during.contains(time)) {
        return List.of();
      }
      if (!begun) {
        begun = true;
        coming = read();
      }
      while (coming != null && start(coming) <= time + ROUNDING) {
        try (NativeFrame frame = coming) {
          coming = null;
          coming = read();
          // A frame that is over already need not be drawn.
          if (coming == null || start(coming) > time + ROUNDING) {
            Closing.all(shown);
            shown = draw(frame);
          }
        }
      }
      boolean ended = coming == null && time + ROUNDING >= end;
      return shown == null || ended ? List.of() : List.of(shown);
    }

    private long start(NativeFrame frame) {
      return origin + frame.startMicros();
    }

    private @Nullable NativeFrame read() {
      NativeFrame frame = track.next().orElse(null);
      boolean repeats = track.input.has(ContainerTrait.ANIMATION);
      if (frame == null && repeats && end > origin && end < Span.OPEN) {
        origin = end;
        track.seek(Duration.ZERO);
        frame = track.next().orElse(null);
      }
      if (frame != null) {
        boolean still = track.stream.isCoverArt() || Playback.isStill(track.input.info());
        end = still ? Span.OPEN : Math.max(start(frame) + ROUNDING + 1, origin + frame.endMicros());
      }
      return frame;
    }

    private Sprite draw(NativeFrame frame) {
      boolean large = frame.params().displaySize().height() > USUAL_HEIGHT * picture.height();
      OverlaySpec look =
          large && overlay.height() == 0 ? overlay.withHeight(USUAL_HEIGHT) : overlay;
      return OverlayPicture.draw(look, frame, picture);
    }

    @Override
    public long nextChange(long time) {
      if (!during.contains(time)) {
        return time < during.start() ? during.start() : Span.OPEN;
      }
      boolean visible = !at(time).isEmpty();
      return Math.min(during.end(), coming != null ? start(coming) : visible ? end : Span.OPEN);
    }

    @Override
    public void finish() {
      track.input.packets().damage().losses().forEach(losses::note);
    }

    @Override
    public void close() {
      Closing.all(shown, coming, track);
    }
  }
}
