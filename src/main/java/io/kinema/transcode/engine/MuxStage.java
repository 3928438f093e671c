package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.format.Muxer;
import io.kinema.internal.Access;
import io.kinema.internal.Closing;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.container.PacketSink;
import io.kinema.internal.media.Parameters;
import io.kinema.io.access.IoAccess;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes one output. Its header needs every stream's format, so packets wait until the last encoder
 * has opened.
 */
final class MuxStage extends Stage {
  private static final long MOST_WAITING_BYTES = 256 << 20;

  private final OutputPlan plan;
  private final JobPlan jobPlan;
  private final boolean allowsEmpty;
  private final Damage warnings;
  private final List<MuxStream> streams;
  private final Deque<Item> waiting = new ArrayDeque<>();
  private long waitingBytes;
  private @Nullable Muxer muxer;
  private @Nullable Muxer unnamed;

  MuxStage(
      int index,
      OutputPlan plan,
      List<Lane> lanes,
      JobPlan jobPlan,
      boolean allowsEmpty,
      Damage warnings) {
    super("write-" + index, 256);
    this.plan = plan;
    this.jobPlan = jobPlan;
    this.allowsEmpty = allowsEmpty;
    this.warnings = warnings;
    OutputFormat format = OutputFormat.of(plan.output);
    streams = lanes.stream().map(lane -> new MuxStream(lane, format, warnings)).toList();
  }

  @Override
  void run() {
    for (MuxStream stream : streams) {
      StreamPlan lane = stream.lane.plan;
      if (lane.encoder == null) {
        stream.describe(requireNonNull(lane.copied));
      }
      if (lane.type == MediaType.ATTACHMENT) {
        stream.markEnded();
      }
    }
    boolean full = false;
    while (!full && !streams.stream().allMatch(MuxStream::hasEnded)) {
      receive(inbox.take());
      if (muxer != null || streams.stream().allMatch(MuxStream::isReady)) {
        full = flush();
      }
    }
    if (!full) {
      flush();
    }
    Muxer open = requireNonNull(muxer);
    streams.stream()
        .filter(stream -> stream.index >= 0)
        .forEach(stream -> stream.write(null, open, jobPlan.videoStatistics));
    List<Lane> empty =
        streams.stream()
            .map(stream -> stream.lane)
            .filter(lane -> lane.plan.type != MediaType.ATTACHMENT && lane.packets.get() == 0)
            // Some encoders give only statistics in a first pass.
            .filter(lane -> lane.plan.pass != 1)
            .toList();
    if (!allowsEmpty
        && !empty.isEmpty()
        && streams.stream()
            .noneMatch(stream -> stream.lane.packets.get() > 0 && !stream.lane.plan.isCoverArt())) {
      throw nothingToWrite();
    }
    empty.forEach(
        lane ->
            warnings.note(
                "The "
                    + lane.plan.type
                    + " of "
                    + lane.plan.label
                    + " is empty in "
                    + plan.output.name()));
    streams.forEach(stream -> stream.lane.done = true);
    if (plan.output.path() == null || plan.output.live()) {
      open.finish();
    } else {
      Access.lookUp(Muxer.class, PacketSink.class).apply(open).writeTrailer();
      unnamed = open;
    }
  }

  /** Gives the finished files their names. For the job's thread, once nothing else can fail. */
  void commit() {
    if (unnamed != null) {
      unnamed.finish();
    }
  }

  private InvalidMediaException nothingToWrite() {
    return new InvalidMediaException(
        "Cannot write "
            + plan.output.name()
            + ": not one frame came for it; the input may be empty, or end before the start time");
  }

  private void receive(Item item) {
    MuxStream stream = streams.get(item.port());
    switch (item.kind()) {
      case HEADER -> stream.describe((Parameters) requireNonNull(item.payload()));
      case END -> stream.markEnded();
      default -> {
        waiting.add(item);
        waitingBytes += item.bytes();
        if (muxer == null && waitingBytes > MOST_WAITING_BYTES) {
          throw new LimitExceededException(
              "Cannot write "
                  + plan.output.name()
                  + ": 256 MiB of packets wait for a stream whose first frame does not come");
        }
      }
    }
  }

  /** Writes what waits, and tells whether the size limit is reached. */
  private boolean flush() {
    Muxer open = muxer != null ? muxer : open();
    for (Item next; (next = waiting.poll()) != null; ) {
      try (Item item = next) {
        if (plan.sizeLimit != Long.MAX_VALUE
            && Math.max(
                    open.bytesWritten(),
                    streams.stream().mapToLong(stream -> stream.lane.bytes.get()).sum())
                >= plan.sizeLimit) {
          return true;
        }
        streams.get(item.port()).write(item.packet(), open, jobPlan.videoStatistics);
      }
    }
    return false;
  }

  private Muxer open() {
    Muxer.Builder builder = Muxer.to(IoAccess.output(plan.output));
    int count = 0;
    for (MuxStream stream : streams) {
      Parameters parameters = stream.parameters();
      if (parameters != null) {
        StreamPlan lane = stream.lane.plan;
        builder.stream(
            CodecAccess.wrap(DecoderSpec.of(parameters)), lane.tags, lane.dispositions, lane.id);
        stream.index = count++;
      }
    }
    if (count == 0 && !streams.isEmpty()) {
      throw nothingToWrite();
    }
    plan.tags.forEach(builder::tag);
    plan.chapters.forEach(builder::chapter);
    plan.programs.forEach(builder::program);
    muxer = builder.open();
    if (jobPlan.sessionDescriptions != null
        && OutputFormat.of(plan.output).has(ContainerTrait.NEEDS_SDP)) {
      jobPlan.sessionDescriptions.accept(muxer.sessionDescription());
    }
    return muxer;
  }

  @Override
  public void close() {
    Closing.all(waiting);
    Closing.all(() -> Closing.all(streams), muxer);
  }
}
