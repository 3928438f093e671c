package io.kinema.testing;

import static org.bytedeco.ffmpeg.global.avutil.av_buffer_allocz;

import io.kinema.core.MediaType;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import org.bytedeco.ffmpeg.avutil.AVBufferRef;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/** The ways in which decoders and filters lay a picture's rows out in memory. */
public enum Geometry {
  /** As {@code av_frame_get_buffer} does it. */
  PADDED,
  /** Without a gap between the rows, as raw video has them. */
  TIGHT,
  /** Inside a larger picture, at an odd place. */
  CROPPED,
  /** With negative strides, as a flip or a bottom-up bitmap gives them. */
  UPWARDS,
  TIGHT_UPWARDS;

  /** What follows a packet's data, and so the last row of raw video. */
  private static final int PACKET_PADDING = 64;

  /** Returns the same pixels laid out this way, in buffers that have no byte to spare. */
  public VideoFrame of(VideoFrame source) {
    if (this == PADDED) {
      return source.retain();
    }
    NativeFrame original = FrameAccess.unwrap(source);
    int format = original.params().format();
    NativeFrame frame =
        NativeFrame.create(
            MediaType.VIDEO,
            empty -> {
              empty.width(source.width()).height(source.height()).format(format);
              for (int plane = 0; plane < Pixels.planes(format); plane++) {
                allocate(empty, plane);
              }
            });
    for (int plane = 0; plane < Pixels.planes(format); plane++) {
      Pictures.write(frame, plane, source.plane(plane), source.rowBytes(plane));
    }
    Pictures.copyProperties(original, frame);
    return FrameAccess.video(frame);
  }

  private void allocate(AVFrame frame, int plane) {
    int rowBytes = Pixels.rowBytes(frame.format(), frame.width(), plane);
    int rows = Pixels.rows(frame.format(), frame.height(), plane);
    boolean palette = Pixels.hasPalette(frame.format()) && plane == 1;
    int left = this == CROPPED && !palette ? 3 * Pixels.rowBytes(frame.format(), 1, plane) : 0;
    int stride = this == TIGHT || this == TIGHT_UPWARDS ? rowBytes : (left + rowBytes + 63) & -64;
    AVBufferRef buffer = av_buffer_allocz((long) stride * rows + PACKET_PADDING);
    boolean upwards = (this == UPWARDS || this == TIGHT_UPWARDS) && !palette;
    frame
        .buf(plane, buffer)
        .data(plane, buffer.data().position(upwards ? (rows - 1L) * stride : left))
        .linesize(plane, palette ? 0 : upwards ? -stride : stride);
  }
}
