package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_ATTACHED_PIC;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEPENDENT;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA;

import io.kinema.codec.Codec;
import io.kinema.codec.Decoder;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Adds to a stream's parameters what only its first picture tells: EXIF orientation, HDR metadata,
 * or all of them.
 */
final class FirstFrames {
  private static final Set<String> WITH_EXIF = Set.of("mjpeg", "png", "tiff", "webp");
  private static final int MOST_PACKETS = 32;

  private FirstFrames() {}

  static void complete(Parameters stream, int index, PacketReader reader) {
    if (stream.type != MediaType.VIDEO || Codec.findDecoder(stream.codecName()).isEmpty()) {
      return;
    }
    if ((long) stream.width * stream.height > stream.limits.pixels()) {
      return;
    }
    boolean hdr =
        Colors.describe(stream.matrix, stream.range, stream.primaries, stream.transfer).isHdr();
    boolean tile =
        (reader.open.context.streams(index).disposition()
                & (AV_DISPOSITION_DEPENDENT | AV_DISPOSITION_ATTACHED_PIC))
            != 0;
    boolean untold =
        WITH_EXIF.contains(stream.codecName())
            || (hdr && stream.sideData(AV_PKT_DATA_MASTERING_DISPLAY_METADATA).length == 0);
    if (stream.format < 0 || (untold && !tile)) {
      decode(stream, index, reader);
    }
  }

  private static void decode(Parameters stream, int index, PacketReader reader) {
    Decoder<VideoFrame> decoder;
    try {
      decoder =
          Decoder.video(CodecAccess.wrap(stream.copy()))
              .option("threads", "1")
              .skipDamage(ignored -> {})
              .open();
    } catch (InvalidMediaException
        | UnsupportedMediaException
        | LimitExceededException undecodable) {
      return; // Describing a stream must work where decoding it does not.
    }
    try (decoder) {
      List<VideoFrame> frames = List.of();
      NativePacket packet;
      for (int position = 0;
          frames.isEmpty()
              && position < MOST_PACKETS
              && (packet = reader.peek(index, position)) != null;
          position++) {
        frames = decoder.decode(FrameAccess.packet(packet));
        if (frames.isEmpty() && packet.isKey()) {
          frames = decoder.finish();
          decoder.reset();
        }
      }
      frames.stream().findFirst().ifPresent(frame -> copy(FrameAccess.unwrap(frame), stream));
      Closing.all(frames);
    }
  }

  private static void copy(NativeFrame frame, Parameters stream) {
    FrameParameters params = frame.params();
    if (stream.format < 0) {
      stream.format = params.format();
      stream.matrix = params.matrix();
      stream.range = params.range();
      stream.primaries = params.primaries();
      stream.transfer = params.transfer();
      stream.pixelAspect = Times.orElse(stream.pixelAspect, params.pixelAspect());
    }
    if (stream.width <= 0) {
      stream.width = params.width();
      stream.height = params.height();
    }
    stream.setOrientation(params.orientation());
    Map.of(
            AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
            AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
            AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
            AV_FRAME_DATA_CONTENT_LIGHT_LEVEL)
        .forEach(
            (to, from) -> {
              if (frame.sideData(from).length > 0) {
                stream.sideData = Immutable.with(stream.sideData, to, frame.sideData(from));
              }
            });
  }
}
