package io.kinema.codec;

import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Cue;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.codec.NativeSubtitleEncoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Turns cues into packets: text into any text format, bitmaps into any bitmap format. It owns
 * native memory: close it. Calls from several threads run one at a time.
 */
public final class SubtitleEncoder implements AutoCloseable {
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

  private final NativeSubtitleEncoder encoder;

  private SubtitleEncoder(NativeSubtitleEncoder encoder) {
    this.encoder = encoder;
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
    return new SubtitleEncoder(new NativeSubtitleEncoder(name, header, screen, options));
  }

  /** Returns what a muxer needs to know of the packets. */
  public CodecParameters parameters() {
    return new CodecParameters(encoder.parameters());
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
    return FrameAccess.packets(encoder.encode(FrameAccess.unwrap(cue)));
  }

  /** Frees the encoder, after any call in progress. */
  @Override
  public void close() {
    encoder.close();
  }

  @Override
  public String toString() {
    return "SubtitleEncoder[" + encoder.name() + "]";
  }
}
