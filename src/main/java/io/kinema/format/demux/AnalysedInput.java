package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BYTE;
import static org.bytedeco.ffmpeg.global.avformat.av_find_default_stream_index;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry_from_timestamp;
import static org.bytedeco.ffmpeg.global.avformat.avformat_seek_file;

import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderFacts;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.FileFacts;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.jspecify.annotations.Nullable;

/**
 * An input that is open, and whose streams are analysed as far as a request asks. For one thread at
 * a time.
 */
public final class AnalysedInput implements AutoCloseable {
  private final DemuxRequest request;
  private final InputSpec input;
  private final Watchdog watchdog;
  private final Damage damage;
  private @Nullable InputBytes content;
  private @Nullable PacketReader reader;
  private boolean findsStreamsLate;
  private boolean oversized;
  private boolean lengthEstimated;
  private boolean fragmented;

  /** Takes over the watchdog. Nothing is read before {@link #open}. */
  public AnalysedInput(DemuxRequest request, Watchdog watchdog, Damage damage) {
    this.request = request;
    this.watchdog = watchdog;
    this.damage = damage;
    input = request.input();
  }

  public void open() {
    content =
        input.isReadInJava() ? InputBytes.open(input, request.depth(), watchdog, damage) : null;
    connect(isProbe() && input.isReadInJava() && input.options().isEmpty());
    lengthEstimated =
        request.depth() != DemuxRequest.Depth.STORED
            && LengthMeasurement.complete(reader(), isProbe());
  }

  /** Starts again from the first packet, with a new context. */
  public void reopen() {
    reader().close();
    reader = null;
    connect(false);
  }

  private void connect(boolean tryQuickly) {
    PacketReader opened = new PacketReader(input, content, watchdog, damage);
    reader = opened;
    AVFormatContext context = context();
    findsStreamsLate = Analysis.findsStreamsLate(context, input);
    if (request.depth() == DemuxRequest.Depth.TIMES
        && (Analysis.headerSuffices(context) || (input.skims() && Analysis.isPlainStill(opened)))) {
      Analysis.timesOnly(opened);
    } else if (tryQuickly && QuickAnalysis.suits(context, input.limits())) {
      if (!QuickAnalysis.run(opened)) {
        reopen();
        return;
      }
    } else {
      oversized = Analysis.full(opened);
    }
    fragmented = opened.open.skimmed && Fragments.learnLength(opened);
  }

  private boolean isProbe() {
    return request.depth() == DemuxRequest.Depth.PROBE;
  }

  private PacketReader reader() {
    if (reader == null) {
      throw new IllegalStateException("This demuxer failed to open its input again");
    }
    return reader;
  }

  public AVFormatContext context() {
    return reader().open.context;
  }

  /** Returns all that is known about a stream. For a probe, this may decode its first picture. */
  public DecoderSpec decoding(AVStream stream) {
    Parameters stated = StreamParameters.read(reader().open, stream, request);
    boolean video = stated.type() == MediaType.VIDEO;
    // A subtitle file that InputBytes rewrote is UTF-8 by now.
    boolean rewritten = content != null && content.format != null;
    FileFacts file =
        new FileFacts(reader().open.heif().exists(), lengthEstimated, context().probe_score());
    DecoderSpec spec =
        DecoderSpec.of(stated, rewritten ? input.withCharset(null) : input)
            .withFile(file)
            .withOversized(oversized && video && stated.width() == 0);
    if (isProbe() || findsStreamsLate) {
      spec = spec.withStream(FirstFrames.complete(spec, stream.index(), reader()));
    }
    return spec.withOpened(isProbe() && video ? DecoderFacts.of(spec) : null);
  }

  /** Returns the frames of an animated WebP, of which the demuxer sees only the first. */
  public Optional<AnimatedWebp> animation() {
    return Optional.ofNullable(content == null ? null : content.animation);
  }

  /** Tells whether this is an MP4 whose fragments are only indexed as they are read. */
  public boolean isFragmented() {
    return fragmented;
  }

  public @Nullable NativePacket read() {
    return reader().read();
  }

  /** Goes to a key frame at or before a stream's timestamp; stream -1 counts microseconds. */
  public boolean seek(int stream, long timestamp) {
    return seek(context -> seekTo(context, stream, timestamp));
  }

  private static int seekTo(AVFormatContext context, int stream, long timestamp) {
    if (stream < 0) {
      int main = av_find_default_stream_index(context);
      prepare(context, main, Times.ticks(timestamp, Times.baseOf(context.streams(main))));
      return avformat_seek_file(context, -1, Long.MIN_VALUE, timestamp, timestamp, 0);
    }
    if (stream >= context.nb_streams()) {
      return -1;
    }
    prepare(context, stream, timestamp);
    return av_seek_frame(context, stream, timestamp, AVSEEK_FLAG_BACKWARD);
  }

  /** An MP4 whose header counts no frames has them in fragments. */
  private static void prepare(AVFormatContext context, int stream, long timestamp) {
    if (Contexts.has(context, ContainerTrait.SAMPLE_TABLE)
        && context.streams(stream).nb_frames() == 0
        && Contexts.isVideo(context.streams(stream))) {
      Fragments.visitBefore(context, stream, timestamp);
    }
  }

  public boolean seekToByte(long position) {
    return seek(context -> av_seek_frame(context, -1, position, AVSEEK_FLAG_BYTE));
  }

  private boolean seek(ToIntFunction<AVFormatContext> attempt) {
    // That demuxer seeks by opening another file. With one picture from Java, only starting over
    // works.
    boolean onePicture = content != null && Contexts.has(context(), ContainerTrait.NUMBERED_FILES);
    if (onePicture || context().nb_streams() == 0) {
      return false;
    }
    reader().learnPalettes();
    String step = "seek in " + input.name();
    watchdog.begin(step);
    int code = attempt.applyAsInt(context());
    watchdog.check(code == Errors.NO_MEMORY ? code : 0, step);
    if (code >= 0) {
      reader().forgetPeeked();
    }
    return code >= 0;
  }

  /** Returns the index entry of the key frame at or before a timestamp, if there is one. */
  public @Nullable AVIndexEntry keyEntry(int stream, long timestamp) {
    return stream < context().nb_streams()
        ? avformat_index_get_entry_from_timestamp(
            context().streams(stream), timestamp, AVSEEK_FLAG_BACKWARD)
        : null;
  }

  /** Lets a remote input fetch some bytes before they are read. */
  public void expect(long position, int length) {
    reader().open.expect(position, length);
  }

  @Override
  public void close() {
    watchdog.beginClosing();
    Closing.all(reader, content, watchdog);
  }
}
