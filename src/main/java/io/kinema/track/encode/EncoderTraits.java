package io.kinema.track.encode;

import static io.kinema.track.encode.EncoderTraits.Trait.*;
import static io.kinema.track.encode.EncoderTraits.Trait.FEW_THREADS;

import io.kinema.codec.Codec;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.text.PresetFile;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The table of encoders, by their own names. What holds for every encoder of a codec is in {@link
 * CodecTraits}.
 *
 * @param bitsPerChannel for audio, the bit rate at the default quality
 * @param options what it is given by default
 * @param statisticsOption how an encoder that keeps its own file between two passes is told its
 *     name
 */
@RecordBuilder
public record EncoderTraits(
    Quality quality,
    Set<Trait> traits,
    int bitsPerChannel,
    Map<String, String> options,
    @Nullable String statisticsOption)
    implements EncoderTraitsBuilder.With {
  public enum Trait {
    /** Left to itself, it makes key frames too seldom for quick seeking, or too often. */
    NEEDS_GOP,
    /** It has no use for ffmpeg's {@code -q}. */
    NO_QSCALE,
    NO_TWO_PASS,
    /** Its own threads leave cores idle, so pieces at once are faster. */
    FEW_THREADS,
    /** It takes sides from 16 pixels, and about 9 megapixels in all. */
    LIMITED_SIZE,
    /** It encodes RGB, although its codec is usually YUV. */
    RGB
  }

  private static final EncoderTraits PLAIN = of(Quality.NONE);
  private static final Map<String, EncoderTraits> TABLE = new HashMap<>();

  static {
    row("libx264", of(Quality.X264, NEEDS_GOP, NO_QSCALE).withStatisticsOption("stats"));
    row("libx264rgb", of(Quality.X264, NO_QSCALE, RGB).withStatisticsOption("stats"));
    row("libx265", of(Quality.X265, NEEDS_GOP, NO_QSCALE).withStatisticsOption("x265-stats"));
    row(
        "libopenh264",
        of(Quality.OPENH264, NEEDS_GOP, NO_QSCALE, NO_TWO_PASS, LIMITED_SIZE, FEW_THREADS)
            .set("profile=high coder=cabac"));
    row("libvpx", of(Quality.VP8, NEEDS_GOP).set("cpu-used=4 auto-alt-ref=0"));
    row("libvpx-vp9", of(Quality.VP9, NEEDS_GOP, FEW_THREADS).set("cpu-used=4 row-mt=1"));
    row("libaom-av1", of(Quality.VP9, NEEDS_GOP).set("cpu-used=6 row-mt=1"));
    row("libsvtav1", of(Quality.SVT_AV1));
    row("mpeg4", of(Quality.MPEG, NEEDS_GOP));
    row("mpeg1video mpeg2video msmpeg4v2 msmpeg4 h263 h263p flv wmv1 wmv2", of(Quality.MPEG));
    row("mjpeg", of(Quality.JPEG));
    row("libwebp libwebp_anim", of(Quality.WEBP));
    row("png", PLAIN.set("pred=paeth"));

    row("aac", of(Quality.FREE_RATE).withBitsPerChannel(64_000));
    row("libopus", of(Quality.FREE_RATE).withBitsPerChannel(48_000));
    row("wmav2", of(Quality.FREE_RATE).withBitsPerChannel(80_000));
    row("libmp3lame mp2", of(Quality.MPEG_AUDIO).withBitsPerChannel(96_000));
    row("ac3", of(Quality.AC3).withBitsPerChannel(96_000));
    row("eac3", of(Quality.AC3).withBitsPerChannel(80_000));
    row("libopencore_amrnb", of(Quality.AMR));
  }

  public static EncoderTraits of(Codec encoder) {
    return TABLE.getOrDefault(encoder.name(), PLAIN);
  }

  private static EncoderTraits of(Quality quality, Trait... traits) {
    return new EncoderTraits(quality, Set.of(traits), 0, Map.of(), null);
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  private static void row(String names, EncoderTraits row) {
    for (String name : names.split(" ", -1)) {
      TABLE.put(name, row);
    }
  }

  private EncoderTraits set(String pairs) {
    return withOptions(PresetFile.inline(pairs));
  }
}
