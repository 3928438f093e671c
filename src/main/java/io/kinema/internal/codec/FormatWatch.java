package io.kinema.internal.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bytedeco.ffmpeg.avcodec.AVCodecParserContext.PARSER_FLAG_COMPLETE_FRAMES;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_NEW_EXTRADATA;
import static org.bytedeco.ffmpeg.global.avcodec.av_parser_close;
import static org.bytedeco.ffmpeg.global.avcodec.av_parser_init;
import static org.bytedeco.ffmpeg.global.avcodec.av_parser_parse2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;

import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.io.Signature;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParserContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * Notices when a stream's packets change their picture's size or shape, sample rate or channels.
 * For one thread.
 */
public final class FormatWatch implements AutoCloseable {
  private static final long UNKNOWN = -1;

  /** The header with the pixel aspect in H.264, HEVC and MPEG-2, up to the next start code. */
  private static final Map<String, Pattern> SEQUENCE_HEADERS =
      Map.ofEntries(
          Map.entry("h264", startingWith("[\\x27\\x47\\x67]")),
          Map.entry("hevc", startingWith("\\x42")),
          Map.entry("mpeg2video", startingWith("\\xb3")));

  private static final int HEADER_BYTES = 1024;

  private final DecoderSpec spec;
  private final Parameters stream;
  private final String codecName;
  private @Nullable Handle<AVCodecContext> context;
  private @Nullable Handle<AVCodecParserContext> parser;
  private long first = UNKNOWN;

  /** The first key frame with a sequence header. */
  private @Nullable NativePacket firstKey;

  /** The sequence headers that are known to show the same shape. */
  private final Set<String> seenHeaders = new HashSet<>();

  public FormatWatch(DecoderSpec spec) {
    this.spec = spec;
    stream = spec.stream();
    codecName = stream.codecName();
  }

  /** Tells whether a packet, which stays the caller's, has another format than the first. */
  public boolean differs(NativePacket packet) {
    byte[] header = packet.hasSideData() ? packet.sideData().get(AV_PKT_DATA_NEW_EXTRADATA) : null;
    byte[] known = stream.extradata();
    boolean newHeader = header != null && known.length > 0 && !Arrays.equals(header, known);
    if (newHeader || startsNewChain(packet) || changesAspect(packet)) {
      return true;
    }
    long format =
        switch (codecName) {
          case "h264", "hevc", "vp8", "av1", "mpeg1video", "mpeg2video", "mpeg4" ->
              packet.isKey() ? parsedSize(packet) : UNKNOWN;
          case "vp9" -> packet.isKey() ? vp9Size(packet.head(12)) : UNKNOWN;
          case "aac" -> known.length == 0 ? adts(head(packet)) : UNKNOWN;
          case "mp2", "mp3" -> mpegAudio(head(packet));
          case "ac3", "eac3" -> ac3(head(packet));
          default -> UNKNOWN;
        };
    first = first == UNKNOWN ? format : first;
    return format != UNKNOWN && format != first;
  }

  private static Pattern startingWith(String type) {
    return Pattern.compile("(?s)\\x00\\x00\\x01" + type + ".*?(?=\\x00\\x00\\x01)");
  }

  /** The next song of a chained Ogg brings its own headers as packets, and restarts its times. */
  private boolean startsNewChain(NativePacket packet) {
    return (codecName.equals("vorbis") && Signature.has(packet.head(7), 0, "\1vorbis"))
        || (codecName.equals("opus") && Signature.has(packet.head(8), 0, "OpusHead"));
  }

  /** No parser tells the pixel aspect, so the rare key frame with a new header is decoded. */
  private boolean changesAspect(NativePacket packet) {
    Pattern sequence = SEQUENCE_HEADERS.get(codecName);
    if (sequence == null || !packet.isKey()) {
      return false;
    }
    Matcher header = sequence.matcher(new String(packet.head(HEADER_BYTES), ISO_8859_1));
    if (!header.find() || !seenHeaders.add(header.group())) {
      return false;
    }
    if (firstKey == null) {
      firstKey = packet.retain();
      return false;
    }
    return Stream.of(firstKey, packet).flatMap(key -> aspect(key).stream()).distinct().count() > 1;
  }

  private Optional<Rational> aspect(NativePacket key) {
    try (NativeDecoder decoder = new NativeDecoder(spec.withOption("threads", "1"), damage -> {});
        NativeFrame frame = decoder.decodeAlone(key)) {
      return frame == null ? Optional.empty() : Optional.of(frame.params().effectiveAspect());
    }
  }

  private long parsedSize(NativePacket packet) {
    if (context == null || parser == null) {
      AVCodec decoder = Errors.allocated(avcodec_find_decoder(stream.codec()));
      context = Codecs.open("parser's codec", decoder, fresh -> Codecs.load(spec, fresh));
      AVCodecParserContext state = Errors.allocated(av_parser_init(stream.codec()));
      state.flags(PARSER_FLAG_COMPLETE_FRAMES);
      parser = Handle.of("parser", state, owned -> av_parser_close(owned));
    }
    Handle<AVCodecContext> codec = context;
    return parser.call(
        state -> {
          codec.run(settings -> packet.run(data -> parse(state, settings, data)));
          Log.flush();
          return state.width() > 0 ? (long) state.width() << 32 | state.height() : UNKNOWN;
        });
  }

  private static void parse(AVCodecParserContext state, AVCodecContext codec, AVPacket packet) {
    try (Memory memory = new Memory()) {
      PointerPointer<Pointer> output = memory.pointers(1);
      IntPointer length = new IntPointer(memory.allocate(Integer.BYTES));
      av_parser_parse2(
          state, codec, output, length, packet.data(), packet.size(), Times.NONE, Times.NONE, -1);
    }
  }

  /**
   * FFmpeg's parser does not read this. A key frame has its size after a sync code and the colour's
   * description.
   */
  private static long vp9Size(byte[] head) {
    if (head.length < 12 || (head[0] & 0xc0) != 0x80) {
      return UNKNOWN;
    }
    BigInteger all = new BigInteger(1, head);
    IntBinaryOperator bits =
        (at, count) ->
            all.shiftRight(8 * head.length - at - count).intValue() & (int) ((1L << count) - 1);
    int profile = bits.applyAsInt(2, 1) | bits.applyAsInt(3, 1) << 1;
    int syncCode = profile == 3 ? 9 : 8;
    int colour = syncCode + 24 + (profile >= 2 ? 1 : 0);
    boolean rgb = bits.applyAsInt(colour, 3) == 7;
    int size = colour + 3 + (rgb ? profile % 2 : 1 + profile % 2 * 3);
    return bits.applyAsInt(syncCode, 24) == 0x498342
        ? Integer.toUnsignedLong(bits.applyAsInt(size, 32))
        : UNKNOWN;
  }

  private static long head(NativePacket packet) {
    return ByteBuffer.wrap(Arrays.copyOf(packet.head(Long.BYTES), Long.BYTES)).getLong();
  }

  /** After the sync word: the rate's index and the channel configuration. */
  private static long adts(long head) {
    return head >>> 52 == 0xfff ? head >>> 32 & 0x3dc0 : UNKNOWN;
  }

  /**
   * After the sync word: version and rate's index, and whether it is mono. The kind of stereo may
   * change freely.
   */
  private static long mpegAudio(long head) {
    return head >>> 53 == 0x7ff
        ? (head >>> 32 & 0x180c00) | ((head >>> 38 & 3) == 3 ? 1 : 0)
        : UNKNOWN;
  }

  /** The rate's code and the channel mode, which E-AC-3 (from version 11) has in another place. */
  private static long ac3(long head) {
    if (head >>> 48 != 0x0b77) {
      return UNKNOWN;
    }
    return (head >>> 19 & 0x1f) > 10 ? head >>> 24 & 0xcf : head & 0xc000e000L;
  }

  @Override
  public void close() {
    Closing.all(parser, context, firstKey);
  }
}
