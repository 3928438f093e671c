package io.kinema.transcode.engine;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.Trim;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decodes one input stream for all who use it, trimmed and upright. */
final class DecodeStage extends Stage {
  private final DecoderSpec spec;
  private final Parameters stream;
  private final DecodePlan plan;
  private final Job job;
  private final Damage damage;
  private final NativeDecoder decoder;
  private final Trim trim;
  private final @Nullable PieceGate gate;
  private final Refilter upright =
      new Refilter(frame -> DisplayMatrix.filters(frame.params().orientation()));

  private boolean described;
  private long packets;
  private long frames;
  private String lastDamage = "";
  private int firstChannels;
  private @Nullable FrameParameters grown;

  DecodeStage(Attempt attempt, StreamRef ref, Trim trim) {
    super("decode-" + ref, ref.type() == MediaType.VIDEO ? 8 : 64);
    this.trim = trim;
    job = attempt.job();
    plan = attempt.plan().decoding(ref);
    damage = attempt.inputOf(ref).damage();
    DecoderSpec stored = ref.decoderSpec();
    Parameters facts = stored.stream().withLayout(Layouts.specified(stored.stream().layout()));
    stream = plan.orientation() == null ? facts : facts.withOrientation(plan.orientation());
    Span piece = job.sourceOf(ref).piece();
    gate = piece == null ? null : new PieceGate(piece);
    Map<String, String> options = new LinkedHashMap<>(stored.options());
    if (job.sourceOf(ref).first().lowLatency()) {
      options.put("thread_type", "slice");
    }
    options.putAll(plan.options());
    spec =
        stored.with().stream(stream)
            .decoder(plan.decoder())
            .options(options)
            .wholePictures(job.follows(Rule.WHOLE_PICTURES))
            .seamlessAudio(job.follows(Rule.SEAMLESS_AUDIO))
            .build();
    decoder = new NativeDecoder(spec, this::reportDamage);
  }

  private void reportDamage(String report) {
    lastDamage = report;
    damage.report(report);
  }

  @Override
  void run() {
    for (boolean ended = false;
        !ended && isWanted() && !trim.isOver() && (gate == null || !gate.isOver()); ) {
      try (Item item = inbox.take()) {
        switch (item.kind()) {
          case DATA -> {
            packets++;
            if (gate != null) {
              decoder.skipUnreferenced(
                  gate.precedes(item.packet()) && CodecTraits.maySkipUnreferenced(stream));
            }
            Closing.handOver(decoder.decode(item.packet()), this::pass);
          }
          case NUDGE -> describe();
          default -> {
            Closing.handOver(decoder.finish(), this::pass);
            decoder.reset();
            ended = item.isEnd();
          }
        }
      }
    }
    if (frames == 0 && packets > 0 && !lastDamage.isEmpty() && isWanted()) {
      throw new InvalidMediaException(lastDamage + "; not one frame could be decoded");
    }
    trim.finish(this::turn);
    Closing.handOver(upright.finish(), this::emit);
    describe();
  }

  private void pass(NativeFrame frame) {
    if (Times.isKnown(plan.frameRate())) {
      frame.setTiming(frames, 1, plan.frameRate().inverse());
    }
    frames++;
    if (gate != null && !Closing.onFailure(frame, () -> gate.admits(frame))) {
      frame.close();
      return;
    }
    if (stream.type() == MediaType.AUDIO) {
      watchChannels(frame.params());
    }
    resolveColor(frame);
    if (plan.orientation() != null) {
      frame.setOrientation(plan.orientation());
    }
    trim.apply(frame, this::turn);
  }

  private void resolveColor(NativeFrame frame) {
    if (stream.type() == MediaType.VIDEO && job.follows(Rule.ASSUME_COLOUR)) {
      frame.resolveColor();
    }
  }

  private void watchChannels(FrameParameters sound) {
    firstChannels = firstChannels == 0 ? sound.channels() : firstChannels;
    if (sound.channels() > (grown == null ? firstChannels : grown.channels())) {
      grown = sound;
    }
  }

  /** Returns the sound with the most channels, if more than the first; once the stage has ended. */
  Optional<FrameParameters> grown() {
    return Optional.ofNullable(grown);
  }

  private void turn(NativeFrame frame) {
    if (stream.type() == MediaType.VIDEO && plan.autoRotate()) {
      Closing.handOver(upright.apply(frame), this::emit);
    } else {
      emit(frame);
    }
  }

  private void emit(NativeFrame frame) {
    described = true;
    send(Item.of(frame));
  }

  /**
   * Says what the frames would look like, so that filters, encoders and the header need not wait
   * for one.
   */
  private void describe() {
    if (described || !isWanted()) {
      return;
    }
    if (stream.expectedParams().isEmpty()) {
      damage.note(
          Loss.Reason.TRACK,
          "The %s %s of %s has no frame to tell its format"
              .formatted(stream.codecName(), stream.type(), spec.origin()));
    }
    // Any format will do for a stream that stays empty.
    Parameters anyPicture = stream.withWidth(320).withHeight(240).withFormat(0);
    Parameters anySound = stream.withSampleRate(48000).withLayout("stereo").withChannels(2);
    Parameters any = stream.type() == MediaType.AUDIO ? anySound.withFormat(1) : anyPicture;
    FrameParameters params = stream.expectedParams().or(any::expectedParams).orElseThrow();
    NativeFrame example = NativeFrame.describing(params);
    example.setOrientation(params.orientation());
    resolveColor(example);
    turn(example);
  }

  @Override
  public void close() {
    Closing.all(decoder, trim, upright);
  }
}
