package io.kinema.transcode.join;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.track.encode.VideoFit;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.Trim;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One clip of a {@link JoinedSource} source. What it lacks is filled with black or silence. Times
 * are nanoseconds of the whole.
 */
final class JoinedClip implements AutoCloseable {
  /**
   * Sound that outlasts the picture by no more than this is only the codec's padding, and is cut.
   */
  private static final long PADDING = 100_000_000;

  private final ClipPart part;
  private final Trim trim;
  private final long start;
  private final @Nullable FrameParameters picture;
  private final Rational frameRate;
  private final Consumer<NativeFrame> taker;
  private final List<JoinedSound> sounds = new ArrayList<>();
  private @Nullable VideoTrack video;
  private @Nullable Refilter fit;
  private @Nullable NativeFrame slide;
  private boolean videoEnded = true;
  private long videoEnd;

  /** {@code taker} consumes the pictures. */
  JoinedClip(
      ClipPart part,
      long start,
      @Nullable FrameParameters picture,
      Rational frameRate,
      Consumer<NativeFrame> taker) {
    this.part = part;
    boolean whole = part.span().equals(Span.ALL) || part.isSlide();
    trim =
        new Trim(
            whole ? Times.NONE : part.span().start(),
            whole ? Times.NONE : part.span().length(),
            true);
    this.start = start;
    this.picture = picture;
    this.frameRate = frameRate;
    this.taker = taker;
    videoEnd = start;
  }

  void openPicture(VideoFit chooser) {
    video = VideoTrack.open(part.input(), ShownSize.NONE);
    if (part.span().start() > 0 && !part.isSlide()) {
      video.seek(part.span().toRange().start());
    }
    fit = new Refilter(chooser);
    videoEnded = false;
  }

  /** Takes over one of the clip's sounds. */
  void add(JoinedSound sound) {
    sounds.add(sound);
  }

  /** Returns how far the clip has come. */
  long end() {
    return video != null && soundEnd() <= videoEnd + PADDING / 2 ? videoEnd : soundEnd();
  }

  private long soundEnd() {
    return sounds.stream().mapToLong(JoinedSound::end).max().orElse(start);
  }

  /**
   * Hands on the next frames of the track that is furthest behind, and tells whether there may be
   * more.
   */
  boolean advance() {
    List<JoinedSound> byTime =
        sounds.stream().sorted(Comparator.comparingLong(JoinedSound::end)).toList();
    if (!videoEnded && (byTime.isEmpty() || videoEnd < byTime.get(0).end() + 4 * PADDING)) {
      readPicture();
    } else if (byTime.stream().noneMatch(this::advance)) {
      return false;
    }
    boolean soundEnded = sounds.stream().allMatch(JoinedSound::hasEnded);
    while (video == null && picture != null && videoEnd < soundEnd()) {
      NativeFrame black =
          Pictures.black(picture.size(), picture.format(), picture.effectiveRange());
      black.setTiming(
          videoEnd,
          Math.min(
              Times.rescale(1, frameRate.inverse(), Times.NANOS),
              soundEnded ? soundEnd() - videoEnd : Long.MAX_VALUE),
          Times.NANOS);
      videoEnd += black.duration();
      taker.accept(black);
    }
    return true;
  }

  private boolean advance(JoinedSound sound) {
    if (sound.hasEnded()) {
      return sound.fill(end());
    }
    boolean cut =
        video != null
            && videoEnded
            && sound.statedEnd().filter(stated -> stated <= videoEnd + PADDING).isPresent();
    sound.read(cut ? videoEnd : Long.MAX_VALUE);
    return true;
  }

  private void readPicture() {
    if (slide != null) {
      showSlide(slide);
      return;
    }
    Refilter fitting = requireNonNull(fit);
    Consumer<NativeFrame> fitted = frame -> Closing.handOver(fitting.apply(frame), this::place);
    Optional<NativeFrame> next = requireNonNull(video).next();
    next.ifPresent(NativeFrame::resolveColor);
    next.ifPresent(frame -> trim.apply(frame, fitted));
    if (next.isEmpty() || trim.isOver()) {
      trim.finish(fitted);
      Closing.handOver(fitting.finish(), this::place);
      videoEnded = slide == null;
    }
  }

  private void place(NativeFrame frame) {
    if (part.isSlide()) {
      Closing.all(slide);
      slide = frame;
      return;
    }
    frame.rebase(Times.NANOS);
    frame.setPts(start + Math.max(0, frame.pts() - 1000 * part.span().start()));
    videoEnd = Math.max(videoEnd, frame.pts() + frame.duration());
    taker.accept(frame);
  }

  /**
   * In a video a photo is repeated, since many players cannot seek in a frame that lasts seconds.
   */
  private void showSlide(NativeFrame photo) {
    long left = start + 1000 * part.span().length() - videoEnd;
    long usual = Times.rescale(1, frameRate.inverse(), Times.NANOS);
    long length = part.once() || left < 1.5 * usual ? left : usual;
    taker.accept(photo.with(copy -> copy.setTiming(videoEnd, length, Times.NANOS)));
    videoEnd += length;
    videoEnded = length == left;
  }

  List<Loss> losses() {
    return Stream.concat(
            video == null ? Stream.empty() : video.input.packets().damage().losses().stream(),
            sounds.stream().flatMap(sound -> sound.losses().stream()))
        .toList();
  }

  @Override
  public void close() {
    Closing.all(() -> Closing.all(sounds), trim, slide, fit, video);
  }
}
