package io.kinema.codec;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Cue;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeSubtitleDecoder;
import java.util.Map;
import java.util.Optional;

/**
 * Turns subtitle packets into cues. It owns native memory: close it. Calls from several threads run
 * one at a time.
 */
public final class SubtitleDecoder implements AutoCloseable {
  private final String codec;
  private final NativeSubtitleDecoder decoder;

  private SubtitleDecoder(DecoderSpec spec, Map<String, String> options) {
    codec = spec.stream().codecName();
    decoder = new NativeSubtitleDecoder(spec, options);
  }

  /** Opens a decoder, which the caller closes; see {@link #open(CodecParameters, Map)}. */
  public static SubtitleDecoder open(CodecParameters stream) {
    return open(stream, Map.of());
  }

  /**
   * Opens a decoder, which the caller closes, with options by FFmpeg's names.
   *
   * @throws UnsupportedMediaException if this build has no decoder for the stream
   * @throws LimitExceededException if the limits of the stream's input forbid its codec
   * @throws IllegalArgumentException if the stream is not subtitles, or an option is invalid
   */
  public static SubtitleDecoder open(CodecParameters stream, Map<String, String> options) {
    return new SubtitleDecoder(stream.decoding, options);
  }

  /** Returns the ASS header with the styles that text cues refer to; empty for bitmap subtitles. */
  public String header() {
    return decoder.header();
  }

  /** Returns the screen that bitmap cues are placed on, once it is known. */
  public Optional<Size> screen() {
    return decoder.screen();
  }

  /**
   * Decodes a packet, which the caller still owns. The cue's times are its packet's; a cue may need
   * several packets.
   *
   * @throws InvalidMediaException if the packet is damaged, or its text is not in the expected
   *     charset
   * @throws IllegalStateException if this decoder is closed
   */
  public Optional<Cue> decode(Packet packet) {
    return decoder.decode(FrameAccess.unwrap(packet)).map(FrameAccess::cue);
  }

  /** Frees the decoder, after any call in progress. */
  @Override
  public void close() {
    decoder.close();
  }

  @Override
  public String toString() {
    return "SubtitleDecoder[" + codec + "]";
  }
}
