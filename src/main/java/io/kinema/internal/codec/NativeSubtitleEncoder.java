package io.kinema.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_TEXT_SUB;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_ASS;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_BITMAP;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_encode_subtitle;

import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Subtitle;
import io.kinema.internal.text.CueText;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avcodec.AVSubtitleRect;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;

/** Owns a subtitle encoder. Calls take turns. */
public final class NativeSubtitleEncoder implements AutoCloseable {
  private static final int LARGEST_PACKET = 1 << 20;

  private final String name;
  private final String codec;
  private final boolean text;
  private final Handle<AVCodecContext> handle;

  /** The header has the styles of text cues; bitmap cues are placed on the screen. */
  public NativeSubtitleEncoder(
      String encoder, String header, Optional<Size> screen, Map<String, String> options) {
    AVCodec chosen = Codecs.requireEncoder(encoder);
    name = Codecs.name(chosen);
    codec = Codecs.codecName(chosen);
    text = (avcodec_descriptor_get(chosen.id()).props() & AV_CODEC_PROP_TEXT_SUB) != 0;
    MediaType type = Parameters.mediaType(chosen.type());
    Settings.require(
        type == MediaType.SUBTITLE, "The encoder %s takes %s, not subtitles", name, type);
    handle =
        Codecs.open(
            "subtitle encoder",
            chosen,
            context -> {
              byte[] styles = Memory.checkText(header).getBytes(UTF_8);
              context.subtitle_header(Memory.paddedCopy(styles));
              context.subtitle_header_size(styles.length);
              screen.ifPresent(size -> context.width(size.width()).height(size.height()));
              Times.write(Times.MICROS, context.time_base());
              Options.set(context, options, "the encoder " + name);
              Errors.check(Codecs.start(chosen, context), "open the encoder " + name);
            });
  }

  /** Returns what a muxer needs to know of the packets. */
  public Parameters parameters() {
    return handle.call(Codecs::store);
  }

  /** Returns the packets for a cue, which the caller closes. */
  public List<NativePacket> encode(Subtitle cue) {
    if (!(text ? cue.bitmaps() : cue.styled()).isEmpty()) {
      throw new IllegalArgumentException(
          "The encoder " + name + " takes " + (text ? "text, not pictures" : "pictures, not text"));
    }
    return handle.call(context -> Closing.collect(packets -> encode(context, cue, packets)));
  }

  private void encode(AVCodecContext context, Subtitle cue, List<NativePacket> packets) {
    long start = Times.micros(cue.start());
    long length = cue.end().map(end -> Math.max(0, Times.micros(end) - start)).orElse(0L);
    boolean dvb = codec.equals("dvb_subtitle");
    if (codec.equals("ass")) {
      for (String event : cue.styled()) {
        packets.add(packet(context, List.of(event), List.of(), start, length));
      }
    } else if (!cue.isBlank() || dvb) {
      packets.add(packet(context, cue.styled(), cue.bitmaps(), start, length));
    }
    // DVB has no durations: a second, empty packet takes the picture away.
    if (dvb && length > 0 && !cue.isBlank()) {
      packets.add(packet(context, List.of(), List.of(), start + length, 0));
    }
  }

  private NativePacket packet(
      AVCodecContext context,
      List<String> events,
      List<IndexedBitmap> bitmaps,
      long start,
      long length) {
    try (Memory memory = new Memory()) {
      int count = events.size() + bitmaps.size();
      PointerPointer<Pointer> rects = memory.pointers(count);
      for (int i = 0; i < count; i++) {
        AVSubtitleRect rect = new AVSubtitleRect(memory.allocate(256));
        rects.put(
            i,
            i < events.size()
                ? rect.type(SUBTITLE_ASS).ass(memory.string(CueText.mask(events.get(i), codec)))
                : fill(rect, bitmaps.get(i - events.size()), memory));
      }
      AVSubtitle subtitle = new AVSubtitle(memory.allocate(128)).num_rects(count).rects(rects);
      subtitle.pts(start).end_display_time((int) Math.min(Integer.MAX_VALUE, length / 1000));
      BytePointer buffer = new BytePointer(memory.allocate(LARGEST_PACKET));
      int size = avcodec_encode_subtitle(context, buffer, LARGEST_PACKET, subtitle);
      Errors.check(size, "encode a cue with " + name);
      NativePacket packet = NativePacket.of(CueText.escape(Memory.bytes(buffer, size), codec));
      packet.setTiming(start, start, length, Times.MICROS);
      return packet;
    }
  }

  private static AVSubtitleRect fill(AVSubtitleRect rect, IndexedBitmap bitmap, Memory memory) {
    Pointer pixels = memory.allocate(bitmap.pixels.length + 2L * bitmap.size.width());
    rect.x(bitmap.x).y(bitmap.y).w(bitmap.size.width()).h(bitmap.size.height());
    rect.type(SUBTITLE_BITMAP).nb_colors(bitmap.colors).flags(bitmap.flags);
    return rect.linesize(0, bitmap.size.width())
        .data(0, new BytePointer(pixels).put(bitmap.pixels))
        .data(1, new BytePointer(memory.allocate(bitmap.palette.length)).put(bitmap.palette));
  }

  @Override
  public void close() {
    handle.close();
  }

  public String name() {
    return name;
  }
}
