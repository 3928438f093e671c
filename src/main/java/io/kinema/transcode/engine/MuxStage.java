package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.mux.Header;
import io.kinema.internal.Closing;
import io.kinema.internal.Losses;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.DeferredMuxer;
import io.kinema.transcode.audit.OutputCheck;
import io.kinema.transcode.audit.WrittenStream;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.JobListener;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** Writes one output, and tells whether anything came for it. */
final class MuxStage extends Stage {
  private final Attempt attempt;
  private final int index;
  private final OutputPlan plan;
  private final JobListener listener;
  private final boolean refusesEmpty;
  private final boolean coverInTag;

  private final DeferredMuxer muxer;
  final List<MuxStream> streams;
  private volatile boolean full;

  MuxStage(Attempt attempt, int index, List<Lane> lanes) {
    super("write-" + index, 256);
    this.index = index;
    plan = attempt.plan().outputs().get(index);
    this.attempt = attempt;
    listener = attempt.job().listener();
    OutputFormat format = OutputFormat.of(plan.output());
    // An empty picture is no file at all, and an old one would pass for the result.
    refusesEmpty =
        attempt.follows(Rule.REFUSE_EMPTY)
            || (format.has(ContainerTrait.STILL) && !plan.output().fileName().contains("%"));
    coverInTag =
        attempt.follows(Rule.REPORT_LOSSES) && plan.profile().has(ContainerTrait.COVER_IN_TAG);
    muxer = new DeferredMuxer(plan.output(), lanes.size(), this::fillHeader);
    streams = lanes.stream().map(lane -> new MuxStream(lane, muxer, format)).toList();
  }

  private void fillHeader(Header header) {
    plan.tags().forEach(header::tag);
    for (StreamPlan stream : plan.streams()) {
      if (stream.action() instanceof StreamAction.Attach cover && coverInTag) {
        byte[] picture = cover.parameters().extradata();
        header.tag("METADATA_BLOCK_PICTURE", Base64.getEncoder().encodeToString(picture));
      }
    }
    plan.chapters().forEach(each -> header.chapter(each.start(), each.end(), each.tags()));
    plan.programs().forEach(each -> header.program(each.id(), each.streams(), each.tags()));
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

  /** Returns what the finished output lacks, once the stages have ended. */
  List<Loss> losses(boolean stopped) {
    List<WrittenStream> written = streams.stream().map(stream -> stream.forAudit(full)).toList();
    List<MediaInfo> inputs = Timeline.infos(attempt.inputs());
    return new OutputCheck(index, written, attempt.job(), attempt.plan(), inputs).losses(stopped);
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
    List<StreamPlan> empty = new ArrayList<>();
    boolean hasContent = false;
    for (MuxStream stream : streams) {
      StreamPlan own = stream.lane.plan();
      // Some encoders give only statistics in a first pass.
      boolean firstPass = own.isEncoded(how -> how.encoder().pass() == EncoderSpec.Pass.FIRST);
      if (stream.packets() == 0 && own.type() != MediaType.ATTACHMENT && !firstPass) {
        empty.add(own);
      }
      hasContent |= stream.packets() > 0 && !own.isCoverArt();
    }
    if (refusesEmpty && !empty.isEmpty() && !hasContent) {
      throw nothingToWrite();
    }
    for (StreamPlan stream : empty) {
      String message =
          "The %s of %s is empty in %s"
              .formatted(stream.type(), stream.label(), plan.output().name());
      attempt.warnings().note(Losses.ofStream(Loss.Reason.TRACK, index, stream.label(), message));
    }
  }

  private InvalidMediaException nothingToWrite() {
    return new InvalidMediaException(
        "Cannot write %s: not one frame came for it; the input may be empty, or end before the start time"
            .formatted(plan.output().name()));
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
    muxer.drain(this::write);
  }

  private void write(NativePacket packet, int stream) {
    full |= plan.sizeLimit() != Long.MAX_VALUE && bytesWritten() >= plan.sizeLimit();
    if (!full) {
      streams.get(stream).write(packet);
      listener.wrote(index, muxer.sink());
    }
  }

  /** Formats that open their own files report none, so the packets count too. */
  private long bytesWritten() {
    long inPackets = streams.stream().mapToLong(MuxStream::bytes).sum();
    return Math.max(muxer.sink().bytesWritten(), inPackets);
  }

  @Override
  public void close() {
    Closing.all(() -> Closing.all(streams), muxer);
  }
}
