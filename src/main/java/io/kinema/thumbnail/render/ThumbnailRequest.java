package io.kinema.thumbnail.render;

import io.kinema.codec.VideoInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Limits;
import io.kinema.core.Progress;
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
import io.kinema.job.InputJob;
import io.kinema.track.encode.Quality;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a thumbnail, and the work of making it.
 *
 * @param fraction of the video's length, unless there is a {@code time}; negative if there is
 *     neither
 * @param format null asks for pixels
 */
@RecordBuilder
public record ThumbnailRequest(
    @Nullable Duration time,
    double fraction,
    boolean fast,
    Fitting fitting,
    List<Size> boxes,
    int quality,
    @Nullable Integer background,
    @Nullable ImageCodec format)
    implements InputJob<List<Picture>>, ThumbnailRequestBuilder.With {
  public enum Fitting {
    FIT,
    FILL,
    PAD
  }

  public static final Size ANY_SIZE = Size.of(Integer.MAX_VALUE, Integer.MAX_VALUE);
  public static final ThumbnailRequest DEFAULT =
      new ThumbnailRequest(
          null, -1, false, Fitting.FIT, List.of(ANY_SIZE), Quality.DEFAULT_FOR_IMAGES, null, null);

  @Override
  public String kind() {
    return "thumbnail";
  }

  /** Decodes once, and returns a picture for each box. */
  @Override
  public List<Picture> run(InputSpec input, Consumer<Progress> onProgress) {
    Supplier<List<Picture>> job =
        () -> draw(input, input.isRepeatable() ? shownSize() : ShownSize.NONE);
    return Jobs.runShort(kind(), input.name(), input::mayWait, job);
  }

  private ShownSize shownSize() {
    return new ShownSize(boxes, fitting == Fitting.FILL, fast, true);
  }

  private List<Picture> draw(InputSpec input, ShownSize wanted) {
    // A stream can only be measured by reading it, and must then be read again.
    InputSpec source = fraction > 0 ? input.withSpooled(true) : input;
    try (VideoTrack video = VideoTrack.open(source.withSkims(true), wanted)) {
      boolean mayBeReduced =
          wanted.retries() && CodecTraits.of(video.stream.codec()).has(CodecTrait.REDUCIBLE);
      try (NativeFrame frame = choose(video)) {
        FrameParameters params = frame.params();
        Size stored = video.stream.video().map(VideoInfo::size).orElse(params.size());
        boolean reduced = mayBeReduced && stored.width() >= 2 * params.width() - 1;
        Size whole = reduced ? stored : params.size();
        Size shown = whole.displayed(params.effectiveAspect(), params.orientation());
        List<Picture> pictures = new ArrayList<>();
        for (Size box : boxes) {
          try (NativeFrame shaped = resize(frame, shown, box, input.limits())) {
            pictures.add(Picture.of(shaped, format, quality, background));
          }
        }
        return pictures;
      } catch (InvalidMediaException e) {
        if (!mayBeReduced) {
          throw e;
        }
      }
    }
    // With some kinds of subsampling, a JPEG cannot be decoded at a reduced size.
    return draw(input, ShownSize.NONE);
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

  private NativeFrame resize(NativeFrame frame, Size shown, Size box, Limits limits) {
    int pixels = frame.params().hasAlpha() ? Pixels.RGBA : Pixels.RGB;
    Size size = shownSize().scaled(shown, box);
    Pictures.checkLimit(fitting == Fitting.PAD ? box : size, limits);
    NativeFrame scaled = PictureCorrection.toRgb(size, pixels).apply(frame);
    if (fitting == Fitting.PAD) {
      boolean clear = background == null && pixels == Pixels.RGBA;
      int bars = clear ? 0 : 0xff000000 | (background == null ? 0 : background);
      try (scaled) {
        return Canvas.centred(scaled, box, bars);
      }
    }
    if (fitting == Fitting.FILL) {
      Pictures.crop(
          scaled, (size.width() - box.width()) / 2, (size.height() - box.height()) / 2, box);
    }
    return scaled;
  }
}
