package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Samples;
import io.kinema.track.audio.AudioTrack;
import io.kinema.track.encode.VideoFit;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One clip of a {@link Joined} source. What it lacks is filled with black or silence. Times are
 * nanoseconds of the whole.
 */
final class JoinedClip implements AutoCloseable {
  /**
   * Sound that outlasts the picture by no more than this is only the codec's padding, and is cut.
   */
  private static final long PADDING = 100_000_000;

  private final long start;
  private final @Nullable FrameParameters picture;
  private final Rational frameRate;
  private final @Nullable AudioSpec sound;
  private final Consumer<NativeFrame> taker;
  private final Rational sample;
  private @Nullable VideoTrack video;
  private @Nullable AudioTrack audio;
  private @Nullable Refilter fit;
  private @Nullable NativeFrame pendingSound;
  private boolean videoEnded = true;
  private boolean audioEnded = true;
  private long videoEnd;
  private long samples;

  JoinedClip(
      long start,
      @Nullable FrameParameters picture,
      Rational frameRate,
      @Nullable AudioSpec sound,
      Consumer<NativeFrame> taker) {
    this.start = start;
    this.picture = picture;
    this.frameRate = frameRate;
    this.sound = sound;
    this.taker = taker;
    sample = Rational.of(1, sound == null ? 1 : sound.sampleRate());
    videoEnd = start;
    samples = Times.rescale(start, Times.NANOS, sample);
  }

  void open(InputSpec clip, MediaInfo info, @Nullable VideoFit chooser) {

    if (chooser != null && info.video().isPresent()) {
      video = VideoTrack.open(clip, 0);
      fit = new Refilter(chooser);
      videoEnded = false;
    }
    if (sound != null && info.audio().isPresent()) {
      audio = AudioTrack.open(clip, null, sound, false);
      audioEnded = false;
    }
  }

  long end() {
    return video != null && soundEnd() <= videoEnd + PADDING / 2 ? videoEnd : soundEnd();
  }

  private long soundEnd() {
    return sound == null ? start : Times.rescale(samples, sample, Times.NANOS);
  }

  /** Hands on the next frames, and tells whether there may be more. */
  boolean advance() {
    if (!videoEnded && (sound == null || videoEnd < soundEnd() + 4 * PADDING)) {
      readPicture();
    } else if (!audioEnded) {
      readSound();
    } else if (sound != null
        && samples < Times.rescale(videoEnd, Times.NANOS, sample)
        && video != null) {
      silence(Times.rescale(videoEnd, Times.NANOS, sample));
    } else {
      return false;
    }
    while (video == null && picture != null && videoEnd < soundEnd()) {
      NativeFrame black =
          Pictures.black(picture.size(), picture.format(), picture.effectiveRange());
      black.setTiming(
          videoEnd,
          Math.min(
              Times.rescale(1, frameRate.inverse(), Times.NANOS),
              audioEnded ? soundEnd() - videoEnd : Long.MAX_VALUE),
          Times.NANOS);
      videoEnd += black.duration();
      taker.accept(black);
    }
    return true;
  }

  private void readPicture() {
    Optional<NativeFrame> next = requireNonNull(video).next();
    videoEnded = next.isEmpty();
    next.ifPresent(NativeFrame::resolveColor);
    Closing.handOver(
        next.isEmpty() ? requireNonNull(fit).finish() : requireNonNull(fit).apply(next.get()),
        frame -> {
          frame.rebase(Times.NANOS);
          frame.setPts(start + Math.max(0, frame.pts()));
          videoEnd = Math.max(videoEnd, frame.pts() + frame.duration());
          taker.accept(frame);
        });
  }

  private void readSound() {
    AudioTrack reader = requireNonNull(audio);
    if (pendingSound == null) {
      pendingSound = reader.next(Integer.MAX_VALUE);
      audioEnded = pendingSound == null;
      if (pendingSound == null) {
        return;
      }
      pendingSound.setPts(pendingSound.pts() + Times.rescale(start, Times.NANOS, sample));
    }
    if (pendingSound.pts() > samples) {
      silence(pendingSound.pts());
      return;
    }
    Optional<Duration> length = reader.input.end(reader.stream);
    long stated = start + length.map(Times::nanos).orElse(0L);
    boolean cut = video != null && videoEnded && stated <= videoEnd + PADDING && length.isPresent();
    NativeFrame kept =
        Samples.trim(
            pendingSound,
            samples,
            cut ? Times.rescale(videoEnd, Times.NANOS, sample) : Long.MAX_VALUE);
    pendingSound = null;
    if (kept != null) {
      samples += kept.samples();
      taker.accept(kept);
    }
  }

  private void silence(long until) {
    NativeFrame quiet =
        FrameAccess.unwrap(
            AudioFrame.silence(requireNonNull(sound), (int) Math.min(4096, until - samples)));
    quiet.setPts(samples);
    samples += quiet.samples();
    taker.accept(quiet);
  }

  List<String> damage() {
    return Stream.concat(
            video == null ? Stream.empty() : video.input.packets().damage().reports().stream(),
            audio == null ? Stream.empty() : audio.input.packets().damage().reports().stream())
        .toList();
  }

  @Override
  public void close() {
    Closing.all(pendingSound, fit, video, audio);
  }
}
