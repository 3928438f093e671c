package io.kinema.transcode.plan;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.Fit;
import io.kinema.transcode.timing.FrameTiming;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What is done to a stream on its way into an output. */
public sealed interface StreamAction {
  /**
   * The packets stay as they are. They start at a key frame, unless {@code keepsLeadingNonKey}.
   *
   * @param couldEncode whether copying was Kinema's own choice, which it may take back
   */
  record Copy(Parameters parameters, boolean keepsLeadingNonKey, boolean couldEncode)
      implements StreamAction {}

  /** A file goes into the header; there are no packets. */
  record Attach(Parameters parameters) implements StreamAction {}

  /**
   * The stream is decoded, filtered and encoded.
   *
   * @param twoPass whether the job runs twice for it
   * @param filters the user's; for an output of the job's graph, they join its end
   * @param tail filters that ask for what the encoder takes, as part of the graph
   * @param fit makes what chooses such filters from the frames instead
   * @param keepsGeometry whether a projection or a stereo layout stays true of the frames
   * @param monitor is shown the encoded packets
   * @param shrinks whether the video is made smaller, and is meant to take fewer bytes too
   * @param step the user's function, which consumes a frame and returns one
   */
  @RecordBuilder
  record Encode(
      EncoderSpec encoder,
      boolean twoPass,
      String filters,
      String tail,
      @Nullable Supplier<Fit> fit,
      boolean keepsGeometry,
      @Nullable PacketMonitor monitor,
      boolean shrinks,
      @Nullable UnaryOperator<NativeFrame> step,
      Rational displayAspect,
      FrameTiming timing,
      KeyFrames keyFrames)
      implements StreamAction, StreamActionEncodeBuilder.With {
    /**
     * Checks that the encoder suits the stream, and that the filters have one input and one output
     * of its type.
     */
    public static Encode of(Origin origin, EncoderSpec encoder, String filters) {
      Codec codec = Codec.encoder(encoder.encoder());
      MediaType type = origin.type();
      if (codec.type() != type) {
        throw new IllegalArgumentException(
            "The encoder %s takes %s, and %s is %s"
                .formatted(codec.name(), codec.type(), origin, type));
      }
      if (!filters.isEmpty() && !Graph.inspect(filters).isChainOf(type)) {
        throw new IllegalArgumentException(
            "The filters '%s' must have one %s input and one %s output; others belong in a complex graph"
                .formatted(Secrets.hide(filters), type, type));
      }
      return StreamActionEncodeBuilder.builder()
          .encoder(encoder)
          .filters(filters)
          .tail("")
          .displayAspect(Times.UNKNOWN)
          .timing(FrameTiming.DEFAULT)
          .keyFrames(KeyFrames.NONE)
          .build();
    }

    public @Nullable Fit newFit() {
      return fit == null ? null : fit.get();
    }

    public Codec codec() {
      return Codec.encoder(encoder.encoder());
    }
  }
}
