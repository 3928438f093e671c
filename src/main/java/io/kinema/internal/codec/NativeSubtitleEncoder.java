package io.kinema.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_PROP_TEXT_SUB;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_ASS;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_BITMAP;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_encode_subtitle;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;

import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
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
import org.bytedeco.ffmpeg.avutil.AVDictionary;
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
    name = Memory.text(chosen.name());
    codec = Memory.text(avcodec_get_name(chosen.id()));
    text = (avcodec_descriptor_get(chosen.id()).props() & AV_CODEC_PROP_TEXT_SUB) != 0;
    MediaType type = Parameters.mediaType(chosen.type());
    if (type != MediaType.SUBTITLE) {
      throw new IllegalArgumentException(
          "The encoder " + name + " takes " + type + ", not subtitles");
    }
    handle =
        Codecs.open(
            "subtitle encoder",
            chosen,
            context -> {
              byte[] styles = Memory.checkText(header).getBytes(UTF_8);
              context
                  .subtitle_header(Memory.paddedCopy(styles))
                  .subtitle_header_size(styles.length);
              screen.ifPresent(size -> context.width(size.width()).height(size.height()));
              Times.write(Times.MICROS, context.time_base());
              Options.set(context, options, "the encoder " + name);
              Errors.check(
                  avcodec_open2(context, chosen, (AVDictionary) null), "open the encoder " + name);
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
    long start = Times.micros(cue.start());
    long length = cue.end().map(end -> Math.max(0, Times.micros(end) - start)).orElse(0L);
    boolean dvb = codec.equals("dvb_subtitle");
    return handle.call(
        context ->
            Closing.collect(
                packets -> {
                  if (codec.equals("ass")) {
                    cue.styled()
                        .forEach(
                            event ->
                                encode(context, List.of(event), List.of(), start, length, packets));
                  } else if (!cue.isBlank() || dvb) {
                    encode(context, cue.styled(), cue.bitmaps(), start, length, packets);
                  }
                  // DVB has no durations: a second, empty packet takes the picture away.
                  if (dvb && length > 0 && !cue.isBlank()) {
                    encode(context, List.of(), List.of(), start + length, 0, packets);
                  }
                }));
  }

  private void encode(
      AVCodecContext context,
      List<String> events,
      List<IndexedBitmap> bitmaps,
      long start,
      long length,
      List<NativePacket> packets) {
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
      AVSubtitle subtitle =
          new AVSubtitle(memory.allocate(128))
              .pts(start)
              .end_display_time((int) Math.min(Integer.MAX_VALUE, length / 1000))
              .num_rects(count)
              .rects(rects);
      BytePointer buffer = new BytePointer(memory.allocate(LARGEST_PACKET));
      int size =
          Errors.check(
              avcodec_encode_subtitle(context, buffer, LARGEST_PACKET, subtitle),
              "encode a cue with " + name);
      byte[] bytes = CueText.escape(Memory.bytes(buffer, size), codec);
      NativePacket packet = NativePacket.of(bytes);
      packet.setTiming(start, start, length, Times.MICROS);
      packets.add(packet);
    }
  }

  private static AVSubtitleRect fill(AVSubtitleRect rect, IndexedBitmap bitmap, Memory memory) {
    return rect.type(SUBTITLE_BITMAP)
        .x(bitmap.x)
        .y(bitmap.y)
        .w(bitmap.size.width())
        .h(bitmap.size.height())
        .nb_colors(bitmap.colors)
        .flags(bitmap.flags)
        .linesize(0, bitmap.size.width())
        .data(
            0,
            new BytePointer(memory.allocate(bitmap.pixels.length + 2L * bitmap.size.width()))
                .put(bitmap.pixels))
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
