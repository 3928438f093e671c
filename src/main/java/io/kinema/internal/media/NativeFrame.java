package io.kinema.internal.media;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_CORRUPT;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_INTERLACED;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avutil.AVCHROMA_LOC_LEFT;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_clone;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_new_side_data;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_remove_side_data;

import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.NativeBytes;
import io.kinema.internal.Times;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.bytedeco.ffmpeg.avutil.AVBufferRef;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.jspecify.annotations.Nullable;

/**
 * Owns one {@code AVFrame} reference. Setters change this reference alone; the pixels or samples,
 * which other references share, are written only right after allocation.
 */
public final class NativeFrame implements AutoCloseable {
  private final MediaType type;
  private final Handle<AVFrame> handle;
  private final long bytes;

  /** Kept, since each stage asks, and reading it takes a dozen native calls. */
  private @Nullable FrameParameters params;

  private NativeFrame(MediaType type, AVFrame frame) {
    long size = 512;
    AVBufferRef buffer;
    for (int i = 0; i < 8 && (buffer = frame.buf(i)) != null; i++) {
      size += buffer.size();
    }
    this.type = type;
    bytes = size;
    String what = "frame (a loop only lends its frames: keep one with retain())";
    handle = NativeBytes.own(what, frame, size, owned -> av_frame_free(owned));
  }

  /** Returns the frame that {@code filler} fills, or null if it returns false. */
  public static @Nullable NativeFrame receive(MediaType type, Predicate<AVFrame> filler) {
    AVFrame frame = Errors.allocated(av_frame_alloc());
    boolean filled = false;
    try {
      filled = filler.test(frame);
    } finally {
      if (!filled) {
        av_frame_free(frame);
      }
    }
    return filled ? new NativeFrame(type, frame) : null;
  }

  /** Returns the frame that {@code filler} fills. */
  public static NativeFrame create(MediaType type, Consumer<AVFrame> filler) {
    return requireNonNull(
        receive(
            type,
            frame -> {
              filler.accept(frame);
              return true;
            }));
  }

  /** Returns a frame without data, which describes a stream for setting up filters and encoders. */
  public static NativeFrame describing(FrameParameters params) {
    return create(
        params.type(),
        frame -> {
          frame.format(params.format());
          Times.write(params.timeBase(), frame.time_base());
          if (params.isVideo()) {
            frame.width(params.width()).height(params.height());
            frame.colorspace(params.matrix()).color_range(params.range());
            frame.color_primaries(params.primaries()).color_trc(params.transfer());
            Times.write(params.pixelAspect(), frame.sample_aspect_ratio());
          } else {
            Layouts.write(params.layout(), frame.sample_rate(params.sampleRate()).ch_layout());
          }
        });
  }

  public <R extends @Nullable Object> R call(Function<AVFrame, R> action) {
    return handle.call(action);
  }

  /** Unlike {@link #call}, the action may change what {@link #params} reports. */
  public void run(Consumer<AVFrame> action) {
    handle.run(
        frame -> {
          params = null;
          action.accept(frame);
        });
  }

  /** Like {@link #run}, with this frame and another. */
  void runWith(NativeFrame other, BiConsumer<AVFrame, AVFrame> action) {
    run(own -> other.run(second -> action.accept(own, second)));
  }

  /** Returns another reference to the same data. */
  public NativeFrame retain() {
    NativeFrame copy =
        new NativeFrame(type, call(frame -> Errors.allocated(av_frame_clone(frame))));
    copy.params = params;
    return copy;
  }

  /** Returns another reference, changed by {@code change}. */
  public NativeFrame with(Consumer<NativeFrame> change) {
    return Closing.setUp(retain(), change);
  }

  public MediaType type() {
    return type;
  }

  public long bytes() {
    return bytes;
  }

  public FrameParameters params() {
    return call(
        frame -> {
          params = params != null ? params : FrameParameters.of(frame, type);
          return params;
        });
  }

  public Size size() {
    return params().size();
  }

  public boolean hasData() {
    return call(frame -> frame.buf(0) != null);
  }

  public long pts() {
    return call(AVFrame::pts);
  }

  public long duration() {
    return call(AVFrame::duration);
  }

  public Rational timeBase() {
    return call(frame -> Times.read(frame.time_base()));
  }

  public int samples() {
    return call(AVFrame::nb_samples);
  }

  public int sampleRate() {
    return call(AVFrame::sample_rate);
  }

  /** Returns the time base whose tick is one sample. */
  public Rational sampleBase() {
    return Rational.of(1, sampleRate());
  }

  public boolean isKey() {
    return call(frame -> (frame.flags() & AV_FRAME_FLAG_KEY) != 0);
  }

  /** Returns the chroma location; if none is stated, left, as video codecs imply. */
  public int chromaLocation() {
    return call(frame -> Math.max(AVCHROMA_LOC_LEFT, frame.chroma_location()));
  }

  public boolean isInterlaced() {
    return call(frame -> (frame.flags() & AV_FRAME_FLAG_INTERLACED) != 0);
  }

  public boolean isDamaged() {
    return call(
        frame -> (frame.flags() & AV_FRAME_FLAG_CORRUPT) != 0 || frame.decode_error_flags() != 0);
  }

  /** Returns the start in microseconds, or {@link Times#NONE}. */
  public long startMicros() {
    return Times.micros(pts(), timeBase());
  }

  public long endMicros() {
    return Times.micros(pts() + duration(), timeBase());
  }

  public void markKey() {
    run(frame -> frame.flags(frame.flags() | AV_FRAME_FLAG_KEY));
  }

  public void setPts(long pts) {
    handle.run(frame -> frame.pts(pts));
  }

  public void setTiming(long pts, long duration, Rational timeBase) {
    handle.run(
        frame -> {
          Times.write(timeBase, frame.pts(pts).duration(duration).time_base());
          params = params != null && params.timeBase().equals(timeBase) ? params : null;
        });
  }

  /** Expresses the same times in another time base. */
  public void rebase(Rational timeBase) {
    Rational old = timeBase();
    if (!old.equals(timeBase)) {
      setTiming(
          Times.rescale(pts(), old, timeBase), Times.rescale(duration(), old, timeBase), timeBase);
    }
  }

  public void setPixelAspect(Rational aspect) {
    run(frame -> Times.write(aspect, frame.sample_aspect_ratio()));
  }

  public void setColor(int matrix, int range) {
    run(frame -> frame.colorspace(matrix).color_range(range));
  }

  public void setGamut(int primaries, int transfer) {
    run(frame -> frame.color_primaries(primaries).color_trc(transfer));
  }

  /**
   * Replaces an unspecified matrix or range with what a player would assume. That depends on the
   * size, so call this before scaling.
   */
  public void resolveColor() {
    FrameParameters now = params();
    if (now.matrix() != now.effectiveMatrix() || now.range() != now.effectiveRange()) {
      setColor(now.effectiveMatrix(), now.effectiveRange());
    }
  }

  public void setOrientation(Orientation orientation) {
    run(
        frame -> {
          av_frame_remove_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
          if (orientation != Orientation.UPRIGHT) {
            byte[] matrix = DisplayMatrix.write(orientation);
            AVFrameSideData added =
                av_frame_new_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, matrix.length);
            Errors.allocated(added).data().put(matrix);
          }
        });
  }

  /** Drops side data and tags, so that nothing of the source travels on but the picture. */
  public void strip() {
    run(
        frame -> {
          while (frame.nb_side_data() > 0) {
            av_frame_remove_side_data(frame, frame.side_data(0).type());
          }
          Dictionary.replace(frame.metadata(), Map.of(), frame::metadata);
          frame.flags(frame.flags() & ~AV_FRAME_FLAG_INTERLACED);
        });
  }

  /** Returns a copy of one kind of side data, empty if there is none. */
  public byte[] sideData(int kind) {
    return call(frame -> SideData.read(frame, kind));
  }

  /** Returns what filters have noted on the frame. */
  public Map<String, String> notes() {
    return call(frame -> Dictionary.read(frame.metadata()));
  }

  public byte[] iccProfile() {
    return sideData(AV_FRAME_DATA_ICC_PROFILE);
  }

  @Override
  public void close() {
    handle.close();
  }
}
