package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Losses;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobListener;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes one output, and tells whether anything came for it. */
final class MuxStage extends Stage {
  private final int index;
  private final OutputPlan plan;
  private final JobListener listener;
  private final boolean refusesEmpty;
  private final boolean coverInTag;
  private final Damage warnings;
  private final DeferredMuxer muxer;
  final List<MuxStream> streams;
  private volatile boolean full;

  MuxStage(
      int index,
      OutputPlan plan,
      List<Lane> lanes,
      Function<Lane, @Nullable SampleEntry> entries,
      Job job,
      Damage warnings) {
    super("write-" + index, 256);
    this.index = index;
    this.plan = plan;
    this.warnings = warnings;
    listener = job.listener();
    OutputFormat format = OutputFormat.of(plan.output());
    // An empty picture is no file at all, and an old one would pass for the result.
    refusesEmpty =
        job.follows(Rule.REFUSE_EMPTY)
            || (format.has(ContainerTrait.STILL) && !plan.output().fileName().contains("%"));
    coverInTag =
        job.follows(Rule.REPORT_LOSSES)
            && OutputProfile.of(plan.output()).has(ContainerTrait.COVER_IN_TAG);
    muxer =
        new DeferredMuxer(
            plan.output(),
            lanes.size(),
            header -> {
              plan.tags().forEach(header::tag);
              for (Lane lane : lanes) {
                if (lane.plan().action() instanceof StreamAction.Attach cover && coverInTag) {
                  header.tag(
                      "METADATA_BLOCK_PICTURE",
                      Base64.getEncoder().encodeToString(cover.parameters().extradata()));
                }
              }
              plan.chapters()
                  .forEach(
                      chapter -> header.chapter(chapter.start(), chapter.end(), chapter.tags()));
              plan.programs()
                  .forEach(
                      program -> header.program(program.id(), program.streams(), program.tags()));
            });
    streams =
        lanes.stream()
            .map(
                lane -> new MuxStream(lane, entries.apply(lane), muxer, format, listener, warnings))
            .toList();
  }

  @Override
  void run() {
    for (MuxStream stream : streams) {
      StreamAction action = stream.lane.plan().action();
      if (action instanceof StreamAction.Copy copy && stream.lane.plan().producer() == null) {
        stream.describe(copy.parameters());
      } else if (action instanceof StreamAction.Attach attach) {
        if (!coverInTag) {
          stream.describe(attach.parameters());
        }
        stream.markEnded();
      }
    }
    while (!full && !streams.stream().allMatch(MuxStream::hasEnded)) {
      receive(inbox.take());
      flush();
    }
    flush();
    streams.forEach(MuxStream::finish);
    reportEmptyStreams();
    streams.forEach(stream -> stream.lane.pace().finish());
    if (isNamedLater()) {
      muxer.sink().writeTrailer();
    } else {
      muxer.sink().commit();
    }
    listener.wrote(index, muxer.sink());
  }

  /** Tells whether the output has met its size limit. */
  boolean isFull() {
    return full;
  }

  private boolean isNamedLater() {
    return plan.output().path() != null && !plan.output().live();
  }

  /** Gives the finished files their names. For the job's thread, once nothing else can fail. */
  void commit() {
    if (isNamedLater()) {
      muxer.sink().commit();
    }
  }

  private void reportEmptyStreams() {
    List<Lane> empty =
        streams.stream()
            .filter(stream -> stream.packets() == 0)
            .map(stream -> stream.lane)
            .filter(lane -> lane.plan().type() != MediaType.ATTACHMENT)
            // Some encoders give only statistics in a first pass.
            .filter(
                lane ->
                    !(lane.plan().action() instanceof StreamAction.Encode encode
                        && encode.encoder().pass() == EncoderSpec.Pass.FIRST))
            .toList();
    if (refusesEmpty
        && !empty.isEmpty()
        && streams.stream()
            .noneMatch(stream -> stream.packets() > 0 && !stream.lane.plan().isCoverArt())) {
      throw nothingToWrite();
    }
    empty.forEach(
        lane ->
            warnings.note(
                Losses.ofStream(
                    Loss.Reason.TRACK,
                    lane.outputIndex(),
                    lane.plan().label(),
                    "The %s of %s is empty in %s"
                        .formatted(
                            lane.plan().type(), lane.plan().label(), plan.output().name()))));
  }

  private InvalidMediaException nothingToWrite() {
    return new InvalidMediaException(
        "Cannot write "
            + plan.output().name()
            + ": not one frame came for it; the input may be empty, or end before the start time");
  }

  private void receive(Item item) {
    MuxStream stream = streams.get(item.port());
    switch (item.kind()) {
      case HEADER -> stream.describe((Parameters) requireNonNull(item.payload()));
      case END -> stream.markEnded();
      case NUDGE -> stream.stopWaiting(new byte[0]);
      default -> stream.add(item.packet());
    }
  }

  private void flush() {
    if (muxer.isEmpty() && !streams.isEmpty() && streams.stream().allMatch(MuxStream::hasEnded)) {
      throw nothingToWrite();
    }
    if (muxer.open()) {
      listener.began(index, muxer.sink());
      if (OutputFormat.of(plan.output()).has(ContainerTrait.NEEDS_SDP)) {
        listener.sessionDescription(muxer.sink().sessionDescription());
      }
    }
    muxer.drain(
        (packet, stream) -> {
          full |= plan.sizeLimit() != Long.MAX_VALUE && bytesWritten() >= plan.sizeLimit();
          if (!full) {
            streams.get(stream).write(packet);
            listener.wrote(index, muxer.sink());
          }
        });
  }

  /** Formats that open their own files report none, so the packets count too. */
  private long bytesWritten() {
    return Math.max(
        muxer.sink().bytesWritten(), streams.stream().mapToLong(MuxStream::bytes).sum());
  }

  @Override
  public void close() {
    Closing.all(() -> Closing.all(streams), muxer);
  }
}
