package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.track.video.VideoTrack;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings of an animated preview, and the work of making it.
 *
 * @param start null leaves it to the length of the video
 */
@RecordBuilder
public record PreviewDrawing(
    @Nullable Duration start, Duration length, Size box, int frameRate, String format)
    implements Drawing<byte[]>, PreviewDrawingBuilder.With {
  private static final String PALETTE =
      "split[picture][sample];[sample]palettegen=stats_mode=diff[colours];[picture][colours]paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle";

  @Override
  public String kind() {
    return "preview";
  }

  @Override
  public byte[] draw(InputSpec input, DrawingProgress progress) {
    boolean gif = format.equals("gif");
    OutputSpec memory = OutputSpec.memory(format);
    OutputProfile profile = OutputProfile.of(memory);
    EncoderSpec plan =
        EncoderSettings.DEFAULT.toSpec(Codec.encoder(profile.codec(MediaType.VIDEO)), false);
    try (VideoTrack video = Sampling.openSeekable(input, Integer.MAX_VALUE, false);
        Refilter colours = new Refilter(frame -> gif ? PALETTE : "format=rgb32");
        DeferredMuxer muxer =
            new DeferredMuxer(OutputProfile.tune(profile.output()), 1, header -> {});
        StreamEncoder encoder = muxer.encoder(0, plan)) {
      Consumer<NativeFrame> encode =
          frame -> {
            try (frame) {
              encoder.encode(frame, Rational.of(frameRate), false);
            }
          };
      sample(
          video, input.limits(), progress, frame -> Closing.handOver(colours.apply(frame), encode));
      Closing.handOver(colours.finish(), encode);
      encoder.finish();
      muxer.flush();
      muxer.sink().commit();
    }
    return requireNonNull(memory.result().get());
  }

  private void sample(
      VideoTrack video, Limits limits, DrawingProgress progress, Consumer<NativeFrame> taker) {
    Duration whole = video.picturesEnd();
    Duration spare = whole.compareTo(length) > 0 ? whole.minus(length) : Duration.ZERO;
    Duration from = start != null ? start : Collections.min(List.of(whole.dividedBy(10), spare));
    Rational tick = Rational.of(1, frameRate);
    long count =
        Math.max(1, Times.ticks(Collections.min(List.of(length, whole.minus(from))), tick));
    Size size = null;
    for (int i = 0; i < count; i++) {
      try (NativeFrame frame = video.frameAt(from.plus(Times.duration(i, tick)))) {
        size = size != null ? size : frame.params().displaySize().fitInside(box);
        if (4.0 * size.width() * size.height() * count > limits.filterBytes()) {
          throw new LimitExceededException(
              "Cannot hold %s frames of %s for a preview (Limits.withFilterBytes); make it shorter or smaller"
                  .formatted(count, size));
        }
        NativeFrame small =
            Canvas.blank(size, Pixels.RGBA, frame.params().hasAlpha() ? 0 : 0xff000000);
        Size cell = size;
        Closing.runOrClose(small, () -> Canvas.place(frame, small, 0, 0, cell));
        small.setTiming(i, 1, tick);
        taker.accept(small);
        progress.picture(Times.duration(i + 1L, tick), i + 1L, count);
      }
    }
  }
}
