package io.kinema.thumbnail.render;

import io.kinema.codec.VideoInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Jobs;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.track.encode.Quality;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that decides a thumbnail's bytes, so that a worker process can make them as well.
 *
 * @param fraction of the video's length, unless there is a {@code time}; negative if there is
 *     neither
 * @param format null asks for pixels
 */
@RecordBuilder
public record ThumbnailRequest(
    InputSpec input,
    @Nullable Duration time,
    double fraction,
    boolean fast,
    Fitting fitting,
    List<Size> boxes,
    int quality,
    @Nullable Integer background,
    @Nullable ImageCodec format)
    implements Serializable, ThumbnailRequestBuilder.With {
  public enum Fitting {
    FIT,
    FILL,
    PAD
  }

  public static ThumbnailRequest of(InputSpec input) {
    List<Size> any = List.of(Size.of(Integer.MAX_VALUE, Integer.MAX_VALUE));
    return new ThumbnailRequest(
        input, null, -1, false, Fitting.FIT, any, Quality.DEFAULT_FOR_IMAGES, null, null);
  }

  /** Decodes once, and returns a picture for each box. */
  public List<Picture> render() {
    return Jobs.runShort(
        "thumbnail",
        input.name(),
        input::mayWait,
        () -> {
          return attempt(input.isRepeatable() ? shownSize() : ShownSize.NONE)
              .or(() -> attempt(ShownSize.NONE))
              .orElseThrow();
        });
  }

  private ShownSize shownSize() {
    return new ShownSize(boxes, fitting == Fitting.FILL, fast, true);
  }

  /**
   * Empty if a JPEG could not be decoded at a reduced size, which some kinds of subsampling do not
   * allow.
   */
  private Optional<List<Picture>> attempt(ShownSize wanted) {
    // A stream can only be measured by reading it, and must then be read again.
    InputSpec source = fraction > 0 ? input.withSpooled(true) : input;
    try (VideoTrack video = VideoTrack.open(source.withSkims(true), wanted)) {
      boolean mayBeReduced =
          wanted.retries() && CodecTraits.of(video.stream.codec()).has(CodecTrait.REDUCIBLE);
      try (NativeFrame frame = choose(video)) {
        FrameParameters params = frame.params();
        Size whole =
            video
                .stream
                .video()
                .map(VideoInfo::size)
                .filter(size -> mayBeReduced && size.width() >= 2 * params.width() - 1)
                .orElse(params.size());
        Size shown =
            whole.displayed(Times.orElse(params.pixelAspect(), Rational.ONE), params.orientation());
        return Optional.of(
            boxes.stream()
                .map(
                    box -> {
                      try (NativeFrame shaped = resize(frame, shown, box)) {
                        return Picture.of(shaped, format, quality, background);
                      }
                    })
                .toList());
      } catch (InvalidMediaException e) {
        if (mayBeReduced) {
          return Optional.empty();
        }
        throw e;
      }
    }
  }

  private NativeFrame choose(VideoTrack video) {
    if (time == null && fraction < 0) {
      return Representative.frameOf(video);
    }
    Duration at = time;
    if (at == null) {
      at = fraction == 0 ? Duration.ZERO : Times.fraction(video.duration(), fraction);
    }
    return fast ? video.keyFrameAt(at) : video.frameAt(at);
  }

  private NativeFrame resize(NativeFrame frame, Size shown, Size box) {
    int pixels = frame.params().hasAlpha() ? Pixels.RGBA : Pixels.RGB;
    Size size = shownSize().scaled(shown, box);
    Pictures.checkLimit(fitting == Fitting.PAD ? box : size, input.limits());
    NativeFrame scaled = PictureCorrection.toRgb(size, pixels).apply(frame);
    if (fitting == Fitting.PAD) {
      boolean clear = background == null && pixels == Pixels.RGBA;
      try (scaled) {
        return Canvas.centred(
            scaled, box, clear ? 0 : 0xff000000 | (background == null ? 0 : background));
      }
    }
    if (fitting == Fitting.FILL) {
      Pictures.crop(
          scaled, (size.width() - box.width()) / 2, (size.height() - box.height()) / 2, box);
    }
    return scaled;
  }
}
