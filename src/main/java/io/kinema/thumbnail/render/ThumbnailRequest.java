package io.kinema.thumbnail.render;

import io.kinema.core.ImageFormat;
import io.kinema.core.Size;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Bridge;
import io.kinema.internal.Jobs;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Display;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import io.kinema.io.Input;
import io.kinema.track.VideoReader;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that decides a thumbnail's bytes, so that a worker process can make them as well. */
public final class ThumbnailRequest extends Settings {
  public enum Fitting { FIT, FILL, PAD }

  public InputSpec input;
  public @Nullable Duration time;
  public double fraction = -1;
  public boolean fast;
  public Fitting fitting = Fitting.FIT;
  public List<Size> boxes = List.of(Size.of(Integer.MAX_VALUE, Integer.MAX_VALUE));
  public int quality = ImageEncoder.DEFAULT_QUALITY;
  public @Nullable Integer background;
  /** Null asks for pixels. */
  public @Nullable ImageFormat format;

  public ThumbnailRequest(InputSpec input) { this.input = input; }

  /** Decodes once, and returns a picture for each box. */
  public List<Picture> render() {
    return Jobs.record("thumbnail", input.name, () -> {
      // A stream can only be measured by reading it, and must then be read again.
      InputSpec source = input.with(copy -> copy.spooled |= fraction > 0);
      try (VideoReader video = VideoReader.open(Bridge.wrap(source, Input.class)); VideoFrame frame = choose(video)) {
        return boxes.stream().map(box -> {
          try (NativeFrame shaped = shape(NativeFrame.of(frame), box)) { return Picture.of(shaped, format, quality, background == null ? 0xffffff : background); }
        }).toList();
      }
    });
  }

  private VideoFrame choose(VideoReader video) {
    if (time == null && fraction < 0) { return Representative.frameOf(video); }
    Duration at = time != null ? time : fraction == 0 ? Duration.ZERO : Times.fraction(video.duration(), fraction);
    return fast ? video.keyFrameAt(at) : video.frameAt(at);
  }

  private NativeFrame shape(NativeFrame frame, Size box) {
    Size shown = frame.shape().displaySize();
    int pixels = frame.shape().hasAlpha() ? Pixels.RGBA : Pixels.RGB;
    double cover = Math.max((double) box.width() / shown.width(), (double) box.height() / shown.height());
    Size size = fitting != Fitting.FILL ? shown.fitInside(box)
        : Size.of(Math.max(box.width(), (int) Math.round(shown.width() * cover)), Math.max(box.height(), (int) Math.round(shown.height() * cover)));
    Pictures.checkLimit(fitting == Fitting.PAD ? box : size, input.limits);
    NativeFrame scaled = Display.render(frame, size, pixels);
    if (fitting == Fitting.PAD) {
      boolean clear = background == null && pixels == Pixels.RGBA;
      try (scaled) { return Canvas.centred(scaled, box, clear ? 0 : 0xff000000 | (background == null ? 0 : background)); }
    }
    if (fitting == Fitting.FILL) { Pictures.crop(scaled, (size.width() - box.width()) / 2, (size.height() - box.height()) / 2, box); }
    return scaled;
  }
}
