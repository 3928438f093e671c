package io.kinema.transcode.join;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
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
import org.jspecify.annotations.Nullable;

/**
 * One clip of a {@link JoinedSource}. What it lacks is filled with black or silence. Times are
 * nanoseconds of the whole.
 */
final class JoinedClip implements AutoCloseable {
  /** Sound that outlasts the picture by no more than this is the codec's padding, and is cut. */
  private static final long PADDING = 100_000_000;

  private final ClipPart part;
  private final Trim trim;
  private final long start;
  private final @Nullable FrameParameters picture;
  private final long frameLength;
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
    Span used = part.span();
    boolean whole = used.equals(Span.ALL) || part.isSlide();
    trim = new Trim(whole ? Times.NONE : used.start(), whole ? Times.NONE : used.length(), true);
    this.start = start;
    this.picture = picture;
    frameLength = Times.rescale(1, frameRate.inverse(), Times.NANOS);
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

  /** Hands on the next frames of the track that is furthest behind. Returns false at the end. */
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
      long left = soundEnded ? soundEnd() - videoEnd : Long.MAX_VALUE;
      black.setTiming(videoEnd, Math.min(frameLength, left), Times.NANOS);
      videoEnd += black.duration();
      taker.accept(black);
    }
    return true;
  }

  private boolean advance(JoinedSound sound) {
    if (sound.hasEnded()) {
      return sound.fill(end());
    }
    boolean cut = video != null && videoEnded && sound.statedEnd() <= videoEnd + PADDING;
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

  /** A photo is repeated, since many players cannot seek within a frame that lasts for seconds. */
  private void showSlide(NativeFrame photo) {
    long left = start + 1000 * part.span().length() - videoEnd;
    long length = part.once() || left < 1.5 * frameLength ? left : frameLength;
    taker.accept(photo.with(copy -> copy.setTiming(videoEnd, length, Times.NANOS)));
    videoEnd += length;
    videoEnded = length == left;
  }

  void reportLosses(Damage damage) {
    if (video != null) {
      video.input.packets().damage().losses().forEach(damage::note);
    }
    sounds.forEach(sound -> sound.losses().forEach(damage::note));
  }

  @Override
  public void close() {
    Closing.all(() -> Closing.all(sounds), trim, slide, fit, video);
  }
}
