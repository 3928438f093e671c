package io.kinema.transcode.step;

import io.kinema.core.Loss;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Pixels;
import io.kinema.track.encode.Fit;
import org.jspecify.annotations.Nullable;

/** Gives the frames that a user's function returns the format and colours of those that it got. */
public final class ReturnedFrames {
  private ReturnedFrames() {}

  /** Returns the filters for frames like {@code made}, and tells {@code fit} what they lose. */
  public static String filters(
      FrameParameters made, FrameParameters stream, boolean keepsShape, @Nullable Fit fit) {
    String conversion = Refilter.conversion(made, stream, keepsShape);
    if (!made.isVideo()
        || made.primaries() != Colors.UNSPECIFIED
        || made.transfer() != Colors.UNSPECIFIED) {
      return conversion;
    }
    // An image is in sRGB whatever the video is in. Other planes are taken to be like the video's.
    boolean image = !Pixels.isYuv(made.format()) && Pixels.bitDepth(made.format()) <= 8;
    String widen = image ? Colors.fromSrgb(stream) : "";
    if (widen.isEmpty()) {
      return GraphSpec.chain(conversion, Colors.gamutTags(stream));
    }
    if (fit != null) {
      String loss =
          "has only the colours and brightness of sRGB: a frame function made images of it";
      fit.lost().put(Loss.Reason.COLOR, loss);
    }
    String format = Colors.formatFilter(stream.format(), stream.matrix(), stream.range());
    return GraphSpec.chain(widen, conversion, format, Colors.gamutTags(stream));
  }
}
