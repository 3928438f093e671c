package io.kinema.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_ASS;
import static org.bytedeco.ffmpeg.global.avcodec.SUBTITLE_BITMAP;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_encode_subtitle;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;

import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Cue;
import io.kinema.frame.CueBitmap;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.codec.Codecs;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativePacket;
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

/**
 * Turns cues into packets: text into any text format, bitmaps into any bitmap format. It owns
 * native memory: close it. Calls from several threads run one at a time.
 */
public final class SubtitleEncoder implements AutoCloseable {
  private static final int LARGEST_PACKET = 1 << 20;
  private static final String PLAIN_STYLES =
"""
[Script Info]
ScriptType: v4.00+
PlayResX: 384
PlayResY: 288

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, Alignment
Style: Default,Arial,16,&Hffffff,2

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
""";

  private final Codec codec;
  private final Handle<AVCodecContext> handle;

  private SubtitleEncoder(
      AVCodec chosen, String header, Optional<Size> screen, Map<String, String> options) {
    codec = new Codec(chosen);
    if (codec.type() != MediaType.SUBTITLE) {
      throw new IllegalArgumentException(
          "The encoder " + codec.name() + " takes " + codec.type() + ", not subtitles");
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
              Options.set(context, options, "the encoder " + codec.name());
              Errors.check(
                  avcodec_open2(context, chosen, (AVDictionary) null),
                  "open the encoder " + codec.name());
            });
  }

  /**
   * Opens a text encoder with a plain style, for cues from {@link Cue#of}. The caller closes it.
   *
   * @throws UnsupportedMediaException if this build has no such encoder
   * @throws IllegalArgumentException if it is not a subtitle encoder
   */
  public static SubtitleEncoder open(String name) {
    return open(name, PLAIN_STYLES, Optional.empty(), Map.of());
  }

  /**
   * Opens an encoder, such as {@code mov_text} or {@code webvtt}, which the caller closes.
   *
   * @param header the styles, from {@link SubtitleDecoder#header()}
   * @param screen the size of the screen that bitmap cues are placed on
   * @throws UnsupportedMediaException if this build has no such encoder
   * @throws IllegalArgumentException if it is not a subtitle encoder, or an option is invalid
   */
  public static SubtitleEncoder open(
      String name, String header, Optional<Size> screen, Map<String, String> options) {
    return new SubtitleEncoder(Codecs.requireEncoder(name), header, screen, options);
  }

  /** Returns what a muxer needs to know of the packets. */
  public CodecParameters parameters() {
    return new CodecParameters(handle.call(Codecs::store));
  }

  /**
   * Returns the packets for a cue, which the caller closes.
   *
   * @throws IllegalArgumentException if the cue has bitmaps for a text encoder, or text for a
   *     bitmap encoder
   * @throws MediaException if the encoder rejects the cue
   * @throws IllegalStateException if this encoder is closed
   */
  public List<Packet> encode(Cue cue) {
    boolean text = codec.capabilities().contains(Codec.Capability.TEXT_SUBTITLES);
    if (!(text ? cue.bitmaps() : cue.styled()).isEmpty()) {
      throw new IllegalArgumentException(
          "The encoder "
              + codec.name()
              + " takes "
              + (text ? "text, not pictures" : "pictures, not text"));
    }
    long start = Times.micros(cue.start());
    long length = cue.end().map(end -> Math.max(0, Times.micros(end) - start)).orElse(0L);
    boolean dvb = codec.codecName().equals("dvb_subtitle");
    return handle.call(
        context ->
            Closing.collect(
                packets -> {
                  if (codec.codecName().equals("ass")) {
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
      List<CueBitmap> bitmaps,
      long start,
      long length,
      List<Packet> packets) {
    try (Memory memory = new Memory()) {
      int count = events.size() + bitmaps.size();
      PointerPointer<Pointer> rects = memory.pointers(count);
      for (int i = 0; i < count; i++) {
        AVSubtitleRect rect = new AVSubtitleRect(memory.allocate(256));
        rects.put(
            i,
            i < events.size()
                ? rect.type(SUBTITLE_ASS)
                    .ass(memory.string(CueText.mask(events.get(i), codec.codecName())))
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
              "encode a cue with " + codec.name());
      byte[] bytes = CueText.escape(Memory.bytes(buffer, size), codec.codecName());
      NativePacket packet = NativePacket.of(bytes);
      packet.setTiming(start, start, length, Times.MICROS);
      packets.add(FrameAccess.packet(packet));
    }
  }

  private static AVSubtitleRect fill(AVSubtitleRect rect, CueBitmap picture, Memory memory) {
    IndexedBitmap bitmap = FrameAccess.unwrap(picture);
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

  /** Frees the encoder, after any call in progress. */
  @Override
  public void close() {
    handle.close();
  }

  @Override
  public String toString() {
    return "SubtitleEncoder[" + codec.name() + "]";
  }
}
