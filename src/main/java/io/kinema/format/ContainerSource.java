package io.kinema.format;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_ALL;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_DISCONT;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BACKWARD;
import static org.bytedeco.ffmpeg.global.avformat.AVSEEK_FLAG_BYTE;
import static org.bytedeco.ffmpeg.global.avformat.av_find_default_stream_index;
import static org.bytedeco.ffmpeg.global.avformat.av_seek_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry_from_timestamp;
import static org.bytedeco.ffmpeg.global.avformat.avformat_seek_file;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import io.kinema.internal.Offload;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.codec.DecoderFacts;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.jspecify.annotations.Nullable;

/** The packets of a file, stream, URL or device. */
final class ContainerSource implements PacketSource {
  /** In bytes, for an index that gives no sizes. */
  private static final int USUAL_KEY_FRAME = 1 << 18;

  private final InputSpec input;
  private final DemuxRequest.Depth depth;
  private final Damage damage;
  private final Handle<State> handle;
  private final MediaInfo info;
  private final Traits traits;
  private final long startMicros;
  private volatile Set<Integer> selected;

  /** Whether it is an MP4 whose fragments are only indexed as they are read. */
  private volatile boolean fragmented;

  private ContainerSource(DemuxRequest request, Handle<State> handle) {
    input = request.input();
    depth = request.depth();
    damage = new Damage(input.strict());
    this.handle = handle;
    info = handle.call(this::describe);
    selected =
        info.streams().stream().map(StreamInfo::index).collect(Collectors.toUnmodifiableSet());
    startMicros =
        handle.call(
            state -> state.context().start_time() == Times.NONE ? 0 : state.context().start_time());
    traits = handle.call(state -> traitsOf(state.context()));
  }

  private Traits traitsOf(AVFormatContext context) {
    int flags = context.iformat().flags();
    boolean ownIo =
        (flags & AVFMT_NOFILE) != 0 || OpenInput.has(context, ContainerTrait.READS_PARTS);
    boolean seekable =
        (ownIo && input.isRepeatable())
            ? (info.duration().isPresent() || context.pb() != null)
            : (context.pb() != null && context.pb().seekable() != 0);
    boolean live = input.kind() == InputSpec.Kind.DEVICE || hasNoKnownEnd(context, ownIo, seekable);
    return new Traits(
        (flags & AVFMT_TS_DISCONT) != 0,
        (flags & AVFMT_NOTIMESTAMPS) != 0,
        OpenInput.has(context, ContainerTrait.SEEKS_BY_TIME),
        ownIo,
        seekable && !live,
        live);
  }

  private MediaInfo describe(State state) {
    state.content =
        input.isReadInJava() ? Content.open(input, depth, state.watchdog, damage) : null;
    boolean probing = depth == DemuxRequest.Depth.PROBE;
    PacketReader reader =
        connect(state, probing && input.isReadInJava() && input.options().isEmpty());

    boolean estimated =
        depth != DemuxRequest.Depth.STORED
            && Measurement.complete(
                reader.open.context, input, state.content, state.watchdog, probing);
    MediaInfo described =
        new Describer(reader.open, input, depth, state.content, estimated)
            .describe(
                (stream, index) -> {
                  Parameters facts = stream.stream();
                  DecoderSpec checked =
                      stream.withOversized(
                          state.oversized && facts.type() == MediaType.VIDEO && facts.width() == 0);
                  DecoderSpec whole =
                      probing || state.findsLate
                          ? checked.withStream(FirstFrames.complete(checked, index, reader))
                          : checked;
                  return whole
                      .withProbeScore(reader.open.context.probe_score())
                      .withOpened(
                          probing && facts.type() == MediaType.VIDEO
                              ? DecoderFacts.of(whole)
                              : null);
                });
    state.watchdog.rethrow("open " + input.name());
    if (described.streams().isEmpty()
        && OpenInput.has(state.context(), ContainerTrait.SAMPLE_TABLE)) {
      throw new InvalidMediaException(
          "Cannot open " + input.name() + ": its index lists no stream; the file may be cut short");
    }
    return described;
  }

  private boolean hasNoKnownEnd(AVFormatContext context, boolean ownIo, boolean seekable) {
    if (ownIo) {
      return info.duration().isEmpty()
          && (input.isNetwork() || OpenInput.has(context, ContainerTrait.LIVE));
    }
    // A fragmented MP4 gives its first fragment's length for the whole.
    boolean fragmented =
        OpenInput.has(context, ContainerTrait.SAMPLE_TABLE)
            && info.streams().stream().allMatch(stream -> stream.frameCount().isEmpty());
    return input.isNetwork()
        && !seekable
        && (info.duration().isEmpty() || fragmented)
        && (context.pb() == null || avio_size(context.pb()) <= 0);
  }

  static ContainerSource open(DemuxRequest request) {
    return Offload.run(Turn.Kind.CALL, request.input()::mayWait, () -> openHere(request));
  }

  private static ContainerSource openHere(DemuxRequest request) {
    InputSpec input = request.input();
    Natives.load();
    Protocols.requireAllowed(input);
    Watchdog watchdog = new Watchdog(input);
    watchdog.begin("open " + input.name());
    Handle<State> handle =
        Handle.ofBlocking("demuxer", new State(watchdog), State::close, watchdog::abort);
    return Closing.onFailure(handle, () -> new ContainerSource(request, handle));
  }

  private PacketReader connect(State state, boolean tryQuickly) {
    PacketReader reader = PacketReader.open(input, state.content, state.watchdog, damage);
    state.reader = reader;
    AVFormatContext context = reader.open.context;
    state.findsLate = Analysis.findsStreamsLate(context, input);
    if (depth == DemuxRequest.Depth.TIMES
        && (Analysis.headerSuffices(context) || (input.skims() && Analysis.isPlainStill(reader)))) {
      Analysis.timesOnly(reader);
    } else if (tryQuickly && QuickAnalysis.suits(context, input.limits())) {
      if (!QuickAnalysis.run(reader, input.limits())) {
        state.reader = null;
        reader.close();
        return connect(state, false);
      }
    } else {
      state.oversized = Analysis.full(context, input, state.watchdog, damage);
    }
    fragmented =
        reader.open.skimmed
            && Fragments.learnLength(reader, state.watchdog, "analyse " + input.name());
    return reader;
  }

  MediaInfo info() {
    return info;
  }

  /** Returns the frames of an animated WebP, of which this source has only the first. */
  Optional<AnimatedWebp> animation() {
    return handle.call(
        state -> Optional.ofNullable(state.content == null ? null : state.content.animation));
  }

  @Override
  public Traits traits() {
    return traits;
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public long startMicros() {
    return startMicros;
  }

  @Override
  public @Nullable NativePacket read() {
    return handle.<@Nullable NativePacket>call(
        state -> {
          for (NativePacket packet; (packet = state.reader().read()) != null; ) {
            int stream = packet.stream();
            if (selected.contains(stream)) {
              return packet;
            }
            packet.close();
            if (stream >= info.streams().size()) {
              damage.note(
                  Loss.Reason.TRACK,
                  "Stream %s of %s starts too late to be seen and was left out; the option analyzeduration looks further"
                      .formatted(stream, input.name()));
            }
          }
          return null;
        });
  }

  @Override
  public void select(Set<Integer> streams) {
    handle.run(
        state -> {
          selected = Set.copyOf(streams);
          discardOthers(state.context());
        });
  }

  private void discardOthers(AVFormatContext context) {
    for (int i = 0; i < context.nb_streams(); i++) {
      context.streams(i).discard(selected.contains(i) ? AVDISCARD_DEFAULT : AVDISCARD_ALL);
    }
  }

  @Override
  public boolean seek(int stream, long timestamp) {
    if (stream < 0) {
      return seek(
          context -> {
            int main = av_find_default_stream_index(context);
            prepare(
                context,
                main,
                Times.rescale(timestamp, Times.MICROS, Times.baseOf(context.streams(main))));
            return avformat_seek_file(context, -1, Long.MIN_VALUE, timestamp, timestamp, 0);
          });
    }
    return seek(
        context -> {
          if (stream >= context.nb_streams()) {
            return -1;
          }
          prepare(context, stream, timestamp);
          return av_seek_frame(context, stream, timestamp, AVSEEK_FLAG_BACKWARD);
        });
  }

  /** An MP4 whose header counts no frames has them in fragments. */
  private static void prepare(AVFormatContext context, int stream, long timestamp) {
    if (OpenInput.has(context, ContainerTrait.SAMPLE_TABLE)
        && context.streams(stream).nb_frames() == 0
        && context.streams(stream).codecpar().codec_type() == AVMEDIA_TYPE_VIDEO) {
      Fragments.visitBefore(context, stream, timestamp);
    }
  }

  @Override
  public boolean seekToByte(long position) {
    return seek(context -> av_seek_frame(context, -1, position, AVSEEK_FLAG_BYTE));
  }

  private boolean seek(ToIntFunction<AVFormatContext> attempt) {
    return handle.call(
        state -> {
          // That demuxer seeks by opening another file. With one picture from Java, only starting
          // over works.
          boolean onePicture =
              state.content != null
                  && OpenInput.has(state.context(), ContainerTrait.NUMBERED_FILES);
          if (!traits.seekable() || onePicture || state.context().nb_streams() == 0) {
            return false;
          }
          state.reader().learnPalettes();
          String step = "seek in " + input.name();
          state.watchdog.begin(step);
          int code = attempt.applyAsInt(state.context());
          state.watchdog.check(code == Errors.NO_MEMORY ? code : 0, step);
          if (code >= 0) {
            state.reader().forgetPeeked();
          }
          return code >= 0;
        });
  }

  @Override
  public boolean rewind() {
    return handle.call(
        state -> {
          if (!traits.seekable()) {
            return false;
          }
          state.reader().close();
          state.reader = null;
          AVFormatContext context = connect(state, false).open.context;
          discardOthers(context);
          return true;
        });
  }

  @Override
  public long indexedKeyFrame(int stream, long timestamp) {
    return handle.call(
        state -> {
          AVIndexEntry entry = keyEntry(state, stream, timestamp);
          return entry == null ? Times.NONE : entry.timestamp();
        });
  }

  @Override
  public boolean inspect(Consumer<AVFormatContext> action) {
    handle.run(
        state -> {
          state.watchdog.begin("read " + input.name());
          action.accept(state.context());
        });
    return true;
  }

  @Override
  public boolean findsKeyFrames() {
    return fragmented;
  }

  @Override
  public void expectBytes(long position, int length) {
    handle.run(state -> state.reader().open.expect(position, length));
  }

  @Override
  public void expectKeyFrame(int stream, long timestamp) {
    handle.run(
        state -> {
          AVIndexEntry entry = keyEntry(state, stream, timestamp);
          if (entry != null) {
            state
                .reader()
                .open
                .expect(entry.pos(), entry.size() > 0 ? entry.size() : USUAL_KEY_FRAME);
          }
        });
  }

  private static @Nullable AVIndexEntry keyEntry(State state, int stream, long timestamp) {
    return stream < state.context().nb_streams()
        ? avformat_index_get_entry_from_timestamp(
            state.context().streams(stream), timestamp, AVSEEK_FLAG_BACKWARD)
        : null;
  }

  @Override
  public void close() {
    handle.close();
  }

  /** All that must be freed, apart from its owner so that a cleaner can do it. */
  private static final class State {
    final Watchdog watchdog;
    @Nullable Content content;
    @Nullable PacketReader reader;
    boolean findsLate;
    boolean oversized;

    State(Watchdog watchdog) {
      this.watchdog = watchdog;
    }

    PacketReader reader() {
      if (reader == null) {
        throw new IllegalStateException("This demuxer failed to open its input again");
      }
      return reader;
    }

    AVFormatContext context() {
      return reader().open.context;
    }

    void close() {
      watchdog.beginClosing();
      Closing.all(reader, content, watchdog);
    }
  }
}
