package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_ATTACHED_PIC;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEPENDENT;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.Codecs;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Adds to a stream's parameters what only its first picture tells: EXIF orientation, HDR metadata,
 * or all of them.
 */
final class FirstFrames {

  private static final int MOST_PACKETS = 32;

  private FirstFrames() {}

  static Parameters complete(DecoderSpec spec, int index, PacketReader reader) {
    Parameters stream = spec.stream();
    if (stream.type() != MediaType.VIDEO || Codecs.decoder(stream.codecName()) == null) {
      return stream;
    }
    boolean hdr = stream.color().describe().isHdr();
    int disposition = reader.open.context.streams(index).disposition();
    boolean tile = (disposition & (AV_DISPOSITION_DEPENDENT | AV_DISPOSITION_ATTACHED_PIC)) != 0;
    boolean untold =
        CodecTrait.PHOTO.appliesTo(stream)
            || (hdr && stream.sideData(AV_PKT_DATA_MASTERING_DISPLAY_METADATA).length == 0);
    return stream.format() < 0 || (untold && !tile) ? decode(spec, index, reader) : stream;
  }

  private static Parameters decode(DecoderSpec spec, int index, PacketReader reader) {
    NativeDecoder decoder;
    try {
      decoder = new NativeDecoder(spec.withOption("threads", "1"), ignored -> {});
    } catch (InvalidMediaException
        | UnsupportedMediaException
        | LimitExceededException undecodable) {
      return spec.stream(); // Describing a stream must work where decoding it does not.
    }
    try (decoder) {
      List<NativeFrame> frames = List.of();
      for (int position = 0; frames.isEmpty() && position < MOST_PACKETS; position++) {
        NativePacket packet = reader.peek(index, position);
        if (packet == null) {
          break;
        }
        frames = decoder.decode(packet);
        if (frames.isEmpty() && packet.isKey()) {
          frames = decoder.finish();
          decoder.reset();
        }
      }
      try {
        return frames.isEmpty() ? spec.stream() : merge(spec.stream(), frames.get(0));
      } finally {
        Closing.all(frames);
      }
    }
  }

  /** Adds what a frame shows. Where the container states a value too, the container wins. */
  private static Parameters merge(Parameters stream, NativeFrame frame) {
    FrameParameters params = frame.params();
    Rational aspect = Times.orElse(stream.pixelAspect(), params.pixelAspect());
    Parameters known =
        stream.format() >= 0 ? stream : stream.withPicture(params).withPixelAspect(aspect);
    boolean sized = stream.width() > 0 && stream.height() > 0;
    Size size = sized ? Size.of(stream.width(), stream.height()) : params.size();
    Map<Integer, byte[]> sideData = new LinkedHashMap<>(stream.sideData());
    byte[] display = frame.sideData(AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    if (display.length > 0) {
      sideData.put(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, display);
    }
    byte[] light = frame.sideData(AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    if (light.length > 0) {
      sideData.put(AV_PKT_DATA_CONTENT_LIGHT_LEVEL, light);
    }
    Parameters merged =
        known.withWidth(size.width()).withHeight(size.height()).withSideData(sideData);
    return merged.orientation() == params.orientation()
        ? merged
        : merged.withOrientation(params.orientation());
  }
}
