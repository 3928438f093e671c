package io.kinema.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.avcodec.AVCodecContext.FF_SUB_CHARENC_MODE_IGNORE;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_decode_subtitle2;
import static org.bytedeco.ffmpeg.global.avcodec.avsubtitle_free;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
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
import io.kinema.internal.text.TextFile;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVSubtitle;
import org.bytedeco.ffmpeg.avcodec.AVSubtitleRect;
import org.jspecify.annotations.Nullable;

/** Owns a subtitle decoder. Calls take turns. */
public final class NativeSubtitleDecoder implements AutoCloseable {
  private final Parameters stream;
  private final @Nullable Charset namedCharset;
  private final String step;
  private final Handle<AVCodecContext> handle;

  public NativeSubtitleDecoder(DecoderSpec spec, Map<String, String> options) {
    stream = spec.stream();
    namedCharset = spec.charset();
    Settings.require(
        stream.type() == MediaType.SUBTITLE, "The stream is %s, not subtitle", stream.type());
    step = "decode " + spec.subject();
    AVCodec codec = Codecs.requireDecoder(spec);
    handle =
        Codecs.open(
            "subtitle decoder",
            codec,
            context -> {
              Codecs.load(spec, context);
              // The check is made here instead, where the message can name the remedy.
              context.sub_charenc_mode(FF_SUB_CHARENC_MODE_IGNORE);
              Options.set(context, options, "the decoder " + Codecs.name(codec));
              Errors.check(Codecs.start(codec, context), step);
            });
  }

  /** Returns the ASS header with the styles that text cues refer to; empty for bitmap subtitles. */
  public String header() {
    byte[] header =
        handle.call(own -> Memory.bytes(own.subtitle_header(), own.subtitle_header_size()));
    return new String(header, UTF_8);
  }

  /** Returns the screen that bitmap cues are placed on, once it is known. */
  public Optional<Size> screen() {
    return handle.call(
        context ->
            context.width() > 0 && context.height() > 0
                ? Optional.of(Size.of(context.width(), context.height()))
                : Optional.empty());
  }

  /**
   * Decodes a packet, which the caller still owns. The cue's times are its packet's; a cue may need
   * several packets.
   */
  public Optional<Subtitle> decode(NativePacket packet) {
    try (NativePacket own = masked(packet);
        Memory memory = new Memory()) {
      own.rebase(stream.effectiveTimeBase());
      AVSubtitle subtitle = new AVSubtitle(memory.allocate(128));
      int[] got = new int[1];
      return handle.call(
          context -> {
            try {
              int code = own.call(data -> avcodec_decode_subtitle2(context, subtitle, got, data));
              Errors.check(code, step);
              return got[0] == 0 ? Optional.empty() : Optional.of(toCue(subtitle, own));
            } finally {
              avsubtitle_free(subtitle);
            }
          });
    }
  }

  /**
   * Masks the characters that FFmpeg would misread, unless a charset is named: in a legacy one, the
   * same bytes may be half of another character.
   */
  private NativePacket masked(NativePacket packet) {
    byte[] bytes = packet.data();
    byte[] masked = namedCharset == null ? CueText.maskPacket(bytes, stream.codecName()) : bytes;
    return Arrays.equals(bytes, masked) ? packet.retain() : packet.withData(masked);
  }

  private Subtitle toCue(AVSubtitle subtitle, NativePacket packet) {
    Duration base =
        Times.optional(subtitle.pts(), Times.MICROS)
            .or(() -> Times.optional(packet.shown(), packet.timeBase()))
            .orElse(Duration.ZERO);
    List<String> events = new ArrayList<>();
    List<IndexedBitmap> bitmaps = new ArrayList<>();
    for (int i = 0; i < subtitle.num_rects(); i++) {
      AVSubtitleRect rect = subtitle.rects(i);
      if (rect.ass() != null) {
        events.add(CueText.unmaskEvent(text(rect.ass().getStringBytes(), base)));
      } else if (rect.w() > 0 && rect.h() > 0 && rect.data(0) != null) {
        bitmaps.add(new IndexedBitmap(rect));
      }
    }
    int shownFor = subtitle.end_display_time();
    boolean ends = shownFor > 0 || (shownFor == 0 && !events.isEmpty());
    Duration start = base.plusMillis(Integer.toUnsignedLong(subtitle.start_display_time()));
    Optional<Duration> end = ends ? Optional.of(base.plusMillis(shownFor)) : Optional.empty();
    return new Subtitle(start, end, events, bitmaps);
  }

  private String text(byte[] bytes, Duration time) {
    Charset charset =
        namedCharset != null && CodecTrait.PLAIN_TEXT.appliesTo(stream) ? namedCharset : UTF_8;
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new InvalidMediaException(
          "Cannot %s: the cue at %s is not %s; %s"
              .formatted(step, Times.clock(time), charset, TextFile.NAME_THE_CHARSET),
          e);
    }
  }

  @Override
  public void close() {
    handle.close();
  }
}
