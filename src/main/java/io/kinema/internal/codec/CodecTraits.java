package io.kinema.internal.codec;

import static io.kinema.internal.codec.CodecTrait.*;
import static io.kinema.internal.codec.CodecTrait.NAL_UNITS;
import static io.kinema.internal.codec.CodecTrait.SPLICEABLE;

import io.kinema.core.Rational;
import io.kinema.internal.media.Parameters;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The table of codecs, by FFmpeg's name. One without a row has no traits.
 *
 * @param pixelFormat what it is given unless the user says otherwise; null takes the nearest to the
 *     source's
 * @param layouts for each number of channels, the layout that all its decoders know
 * @param sampleRates those that it takes, where its encoder does not list them
 */
public record CodecTraits(
    Set<CodecTrait> traits,
    @Nullable String pixelFormat,
    List<String> layouts,
    List<Integer> sampleRates) {
  public static final int LARGEST_COARSE_TERM = 65535;

  private static final CodecTraits PLAIN = new CodecTraits(Set.of(), null, List.of(), List.of());
  private static final Map<String, CodecTraits> TABLE = new HashMap<>();

  static {
    CodecTraits delivery = PLAIN.and(DELIVERY).pixels("yuv420p");
    CodecTraits modern = delivery.and(SQUARE_PIXELS, TAGS_MATRIX, FRAME_PER_PACKET);
    row("h264", modern.and(WEB, EIGHT_BITS, SPLICEABLE, NAL_UNITS));
    row("av1", modern.and(WEB, SPLICEABLE, OBUS));
    row("hevc", modern.and(SPLICEABLE, NAL_UNITS));
    row("vp9", modern.and(SPLICEABLE, WEB, EIGHT_BITS, SIDE_ALPHA));
    row("vp8", delivery.and(WEB, SQUARE_PIXELS, JPEG_MATRIX, SIDE_ALPHA));
    row("mpeg4", delivery.and(SQUARE_PIXELS, COARSE_CLOCK));
    row("mpeg2video", delivery.and(TAGS_MATRIX));
    row("mpeg1video", delivery.and(UNOFFICIAL_RATES));
    row("flv1 wmv2 msmpeg4v3", delivery);
    row("prores ffv1 rawvideo", PLAIN.and(TAGS_MATRIX, FRAME_PER_PACKET));
    row("dnxhd huffyuv", PLAIN.and(FRAME_PER_PACKET));
    row("wrapped_avframe", PLAIN.and(TAGS_MATRIX));

    CodecTraits image = PLAIN.and(SQUARE_PIXELS);
    CodecTraits lossy = image.and(PHOTO, JPEG_MATRIX);
    row("mjpeg", lossy.and(FULL_RANGE, FRAME_PER_PACKET, REDUCIBLE).pixels("yuv420p"));
    row("webp", lossy.pixels("bgra"));
    row("png", image.and(PHOTO, RGB, SDR_ONLY, FRAME_PER_PACKET));
    row("tiff", image.and(PHOTO, SDR_ONLY));
    row("apng", image.and(RGB, SDR_ONLY, CUMULATIVE));
    row("gif", image.and(PALETTE, CUMULATIVE));
    row("bmp", image);

    CodecTraits even = PLAIN.and(EVEN_FRAMES, OWN_BIT_RATE);
    row("aac", even.sound("mono stereo 3.0 4.0 5.0 5.1 7.1 7.1"));
    row("opus", even.sound("mono stereo 3.0 quad 5.0 5.1 6.1 7.1"));
    row("mp3 ac3", even.and(FALSE_BLOCK_SIZE));
    row("eac3 mp2 dts flac alac", even);
    row("wmav2", PLAIN.sound("mono stereo", 22050, 32000, 44100, 48000));
    row("vorbis speex mp1 aac_latm truehd", PLAIN.and(OWN_BIT_RATE));
    row("amr_nb", PLAIN.and(OWN_BIT_RATE).sound("mono", 8000));
    row("amr_wb", PLAIN.and(OWN_BIT_RATE).sound("mono", 16000));

    row("subrip ass text webvtt microdvd sami", PLAIN.and(PLAIN_TEXT));
    row("subviewer subviewer1 mpl2 realtext", PLAIN.and(PLAIN_TEXT));
  }

  public static CodecTraits of(String codec) {
    return TABLE.getOrDefault(codec, PLAIN);
  }

  public boolean has(CodecTrait trait) {
    return traits.contains(trait);
  }

  /** Tells whether leaving out unreferenced frames leaves all others as they are. */
  public static boolean maySkipUnreferenced(Parameters stream) {
    byte[] header = stream.extradata();
    // With temporal layers, HEVC's "unreferenced" pictures are referred to by the higher layers.
    boolean oneLayer = header.length > 21 && header[0] == 1 && (header[21] >> 3 & 7) == 1;
    return stream.codecName().equals("h264") || (stream.codecName().equals("hevc") && oneLayer);
  }

  /** Returns this time base if the codec can store it, or else one that suits every common rate. */
  public Rational clock(Rational timeBase) {
    boolean tooFine = has(COARSE_CLOCK) && timeBase.denominator() > LARGEST_COARSE_TERM;
    return tooFine ? Rational.of(1, 60000) : timeBase;
  }

  private static void row(String names, CodecTraits row) {
    for (String name : names.split(" ", -1)) {
      TABLE.put(name, row);
    }
  }

  private CodecTraits and(CodecTrait first, CodecTrait... more) {
    Set<CodecTrait> all = EnumSet.of(first, more);
    all.addAll(traits);
    return new CodecTraits(Collections.unmodifiableSet(all), pixelFormat, layouts, sampleRates);
  }

  private CodecTraits pixels(String format) {
    return new CodecTraits(traits, format, layouts, sampleRates);
  }

  private CodecTraits sound(String plainLayouts, Integer... rates) {
    return new CodecTraits(traits, null, List.of(plainLayouts.split(" ", -1)), List.of(rates));
  }
}
