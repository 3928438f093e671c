package io.kinema.internal.codec;

import io.kinema.core.Limits;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Immutable;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.charset.Charset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A stream, and how it is to be decoded.
 *
 * @param origin the input's name, for messages
 * @param charset the encoding of subtitle text, if the user named one
 * @param oversized whether the analysis refused the picture for its size, and so left that unknown
 * @param decoder null takes the codec's usual one
 * @param wholePictures whether what FFmpeg's decoder would miss is added: an alpha plane beside the
 *     packets, an EXIF orientation, an image format's own matrix
 * @param seamlessAudio whether audio frames follow each other exactly, where their timestamps are
 *     too coarse to say so
 * @param opened what a probe has learnt from a decoder
 */
@RecordBuilder
public record DecoderSpec(
    Parameters stream,
    String origin,
    Limits limits,
    @Nullable Charset charset,
    boolean oversized,
    @Nullable String decoder,
    Map<String, String> options,
    boolean wholePictures,
    boolean seamlessAudio,
    @Nullable DecoderFacts opened,
    FileFacts file)
    implements DecoderSpecBuilder.With {
  public static DecoderSpec of(Parameters stream) {
    Limits limits = Limits.defaults();
    return new DecoderSpec(
        stream, "", limits, null, false, null, Map.of(), true, true, null, FileFacts.NONE);
  }

  /** Decodes a stream of an input, within that input's settings. */
  public static DecoderSpec of(Parameters stream, InputSpec input) {
    DecoderSpec spec =
        of(stream).withOrigin(input.name()).withLimits(input.limits()).withCharset(input.charset());
    return input.threads() == 0
        ? spec
        : spec.withOption("threads", Integer.toString(input.threads()));
  }

  public DecoderSpec withOption(String name, String value) {
    return withOptions(Immutable.with(options, name, value));
  }

  /** Throws if a packet is encrypted. {@code verb} says what was to be done with the stream. */
  public void requireClear(NativePacket packet, String verb) {
    if (stream.has(StreamFlag.ENCRYPTED) || packet.isEncrypted()) {
      throw new UnsupportedMediaException(
          "Cannot %s %s: it is encrypted (DRM); for an MP4 whose key you have, set the input option decryption_key"
              .formatted(verb, subject()));
    }
  }

  boolean allows(String codec) {
    return limits.codecs().isEmpty() || limits.codecs().contains(codec);
  }

  /** Names the stream in messages. */
  public String subject() {
    String source = origin.isEmpty() ? "" : " of " + origin;
    return "the " + stream.codecName() + " " + stream.type() + source;
  }
}
