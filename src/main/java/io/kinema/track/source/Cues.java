package io.kinema.track.source;

import io.kinema.codec.Codec;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Size;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.codec.NativeSubtitleDecoder;
import io.kinema.internal.codec.NativeSubtitleEncoder;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Subtitle;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decodes subtitle packets into whole cues. Picture formats end a cue only with the next one, so
 * one is held back.
 */
public final class Cues implements AutoCloseable {
  private final NativeSubtitleDecoder decoder;
  private final Damage damage;
  private @Nullable Subtitle open;

  public Cues(StreamInfo stream, Map<String, String> options, Damage damage) {
    decoder = new NativeSubtitleDecoder(Infos.decoding(stream), options);
    this.damage = damage;
  }

  public NativeSubtitleDecoder decoder() {
    return decoder;
  }

  /** Returns the cues that are complete with this packet. */
  public List<Subtitle> decode(NativePacket packet) {
    Subtitle cue = decodeOne(packet).orElse(null);
    if (cue == null) {
      return List.of();
    }
    List<Subtitle> complete = new ArrayList<>();
    if (open != null) {
      Duration end = open.end().filter(own -> own.compareTo(cue.start()) < 0).orElse(cue.start());
      complete.add(open.withTimes(open.start(), Optional.of(end)));
    }
    open = cue.bitmaps().isEmpty() ? null : cue;
    if (!cue.styled().isEmpty()) {
      complete.add(cue);
    }
    return complete;
  }

  /**
   * Returns what one packet holds, as it is. A packet that cannot be decoded is reported as damage.
   */
  public Optional<Subtitle> decodeOne(NativePacket packet) {
    try {
      return decoder.decode(packet);
    } catch (InvalidMediaException | UnsupportedMediaException e) {
      // A wrong charset is the user's to name, not damage to skip.
      if (e.getCause() instanceof CharacterCodingException) {
        throw e;
      }
      damage.report(String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  public List<Subtitle> finish() {
    Subtitle last = open;
    open = null;
    return last == null ? List.of() : List.of(last);
  }

  @Override
  public void close() {
    decoder.close();
  }

  /** Opens an encoder for these cues. Pictures go on their own screen, or else on the usual one. */
  public NativeSubtitleEncoder openEncoder(
      Codec encoder, Size usualScreen, Map<String, String> options) {
    boolean pictures = encoder.capabilities().contains(Codec.Capability.BITMAP_SUBTITLES);
    Optional<Size> screen =
        pictures ? Optional.of(decoder.screen().orElse(usualScreen)) : Optional.empty();
    return new NativeSubtitleEncoder(encoder.name(), decoder.header(), screen, options);
  }
}
