package io.kinema.format.access;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_ALL;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_DISCONT;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.demux.AnalysedInput;
import io.kinema.format.demux.Contexts;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.Natives;
import io.kinema.internal.Offload;
import io.kinema.internal.Times;
import io.kinema.internal.Turn;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.jspecify.annotations.Nullable;

/** The packets of a file, stream, URL or device. */
final class ContainerSource implements DescribedSource {
  /** In bytes, for an index that gives no sizes. */
  private static final int USUAL_KEY_FRAME = 1 << 18;

  private final InputSpec input;
  private final Damage damage;
  private final Watchdog watchdog;
  private final Handle<AnalysedInput> handle;
  private final MediaInfo info;
  private final Traits traits;
  private final long startMicros;
  private final boolean fragmented;
  private volatile Set<Integer> selected;

  private ContainerSource(
      InputSpec input, Damage damage, Watchdog watchdog, Handle<AnalysedInput> handle) {
    this.input = input;
    this.damage = damage;
    this.watchdog = watchdog;
    this.handle = handle;
    info = handle.call(this::describe);
    selected = Set.copyOf(info.streams().stream().map(StreamInfo::index).toList());
    long start = handle.call(open -> open.context().start_time());
    startMicros = start == Times.NONE ? 0 : start;
    traits = handle.call(open -> traitsOf(open.context()));
    fragmented = handle.call(AnalysedInput::isFragmented);
  }

  private Traits traitsOf(AVFormatContext context) {
    int flags = context.iformat().flags();
    boolean ownIo =
        (flags & AVFMT_NOFILE) != 0 || Contexts.has(context, ContainerTrait.READS_PARTS);
    boolean seekable =
        (ownIo && input.isRepeatable())
            ? (info.duration().isPresent() || context.pb() != null)
            : Contexts.canSeekBytes(context);
    boolean live = input.kind() == InputSpec.Kind.DEVICE || hasNoKnownEnd(context, ownIo, seekable);
    return new Traits(
        (flags & AVFMT_TS_DISCONT) != 0,
        (flags & AVFMT_NOTIMESTAMPS) != 0,
        Contexts.has(context, ContainerTrait.SEEKS_BY_TIME),
        ownIo,
        seekable && !live,
        live);
  }

  private MediaInfo describe(AnalysedInput open) {
    open.open();
    MediaInfo described = new Describer(open, input).describe();
    watchdog.rethrow("open " + input.name());
    if (described.streams().isEmpty()
        && Contexts.has(open.context(), ContainerTrait.SAMPLE_TABLE)) {
      throw new InvalidMediaException(
          "Cannot open " + input.name() + ": its index lists no stream; the file may be cut short");
    }
    return described;
  }

  private boolean hasNoKnownEnd(AVFormatContext context, boolean ownIo, boolean seekable) {
    if (ownIo) {
      return info.duration().isEmpty()
          && (input.isNetwork() || Contexts.has(context, ContainerTrait.LIVE));
    }
    // A fragmented MP4 gives its first fragment's length for the whole.
    boolean fragmented =
        Contexts.has(context, ContainerTrait.SAMPLE_TABLE)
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
    Damage damage = new Damage(input.strict());
    AnalysedInput analysed = new AnalysedInput(request, watchdog, damage);
    Handle<AnalysedInput> handle =
        Handle.ofBlocking("demuxer", analysed, AnalysedInput::close, watchdog::abort);
    return Closing.onFailure(handle, () -> new ContainerSource(input, damage, watchdog, handle));
  }

  @Override
  public MediaInfo info() {
    return info;
  }

  /** Returns the frames of an animated WebP, of which this source has only the first. */
  Optional<AnimatedWebp> animation() {
    return handle.call(AnalysedInput::animation);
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
        open -> {
          for (NativePacket packet; (packet = open.read()) != null; ) {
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
        open -> {
          selected = Set.copyOf(streams);
          discardOthers(open.context());
        });
  }

  private void discardOthers(AVFormatContext context) {
    for (int i = 0; i < context.nb_streams(); i++) {
      context.streams(i).discard(selected.contains(i) ? AVDISCARD_DEFAULT : AVDISCARD_ALL);
    }
  }

  @Override
  public boolean seek(int stream, long timestamp) {
    return handle.call(open -> traits.seekable() && open.seek(stream, timestamp));
  }

  @Override
  public boolean seekToByte(long position) {
    return handle.call(open -> traits.seekable() && open.seekToByte(position));
  }

  @Override
  public boolean rewind() {
    return handle.call(
        open -> {
          if (!traits.seekable()) {
            return false;
          }
          open.reopen();
          discardOthers(open.context());
          return true;
        });
  }

  @Override
  public long indexedKeyFrame(int stream, long timestamp) {
    return handle.call(
        open -> {
          AVIndexEntry entry = open.keyEntry(stream, timestamp);
          return entry == null ? Times.NONE : entry.timestamp();
        });
  }

  @Override
  public boolean inspect(Consumer<AVFormatContext> action) {
    handle.run(
        open -> {
          watchdog.begin("read " + input.name());
          action.accept(open.context());
        });
    return true;
  }

  @Override
  public boolean findsKeyFrames() {
    return fragmented;
  }

  @Override
  public void expectBytes(long position, int length) {
    handle.run(open -> open.expect(position, length));
  }

  @Override
  public void expectKeyFrame(int stream, long timestamp) {
    handle.run(
        open -> {
          AVIndexEntry entry = open.keyEntry(stream, timestamp);
          if (entry != null) {
            open.expect(entry.pos(), entry.size() > 0 ? entry.size() : USUAL_KEY_FRAME);
          }
        });
  }

  @Override
  public void close() {
    handle.close();
  }
}
