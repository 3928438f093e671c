package io.kinema.transcode.engine;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.codec.NativeDecoder;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Decodes one input stream for all who use it, trimmed and upright. */
final class DecodeStage extends Stage {
  private final DecoderSpec spec;
  private final Parameters stream;
  private final JobPlan.Reading reading;
  private final boolean ffmpegRules;
  private final Damage damage;
  private final NativeDecoder decoder;
  private final Trim trim;
  private final Refilter upright =
      new Refilter(frame -> DisplayMatrix.filters(frame.params().orientation()));
  private final List<Outlet> outlets = new ArrayList<>();
  private boolean described;
  private long packets;
  private long frames;
  private String lastDamage = "";

  DecodeStage(
      StreamRef ref,
      DecoderSpec stored,
      JobPlan.Reading reading,
      Trim trim,
      Damage damage,
      Job job) {
    super("decode-" + ref, stored.stream().type() == MediaType.VIDEO ? 8 : 64);
    Parameters facts = stored.stream().withLayout(Layouts.specified(stored.stream().layout()));
    stream = reading.orientation == null ? facts : facts.withOrientation(reading.orientation);
    this.reading = reading;
    this.trim = trim;
    this.damage = damage;
    ffmpegRules = job.ffmpegRules;
    Map<String, String> options = new LinkedHashMap<>(stored.options());
    if (job.sources.get(ref.input()).first().lowLatency()) {
      options.put("thread_type", "slice");
    }
    options.putAll(reading.options);
    spec =
        stored.with().stream(stream)
            .decoder(reading.decoder)
            .options(options)
            .decodesAlpha(!ffmpegRules)
            .seamlessAudio(!ffmpegRules)
            .build();
    decoder =
        new NativeDecoder(
            spec,
            report -> {
              lastDamage = report;
              damage.report(report);
            });
  }

  void connect(Outlet outlet) {
    outlets.add(outlet);
  }

  @Override
  void run() {
    for (boolean ended = false; !ended && !outlets.isEmpty() && !trim.isOver(); ) {
      try (Item item = inbox.take()) {
        switch (item.kind()) {
          case DATA -> {
            packets++;
            pass(decoder.decode(item.packet()));
          }
          case NUDGE -> describe();
          default -> {
            pass(decoder.finish());
            decoder.reset();
            ended = item.kind() == Item.Kind.END;
          }
        }
      }
    }
    if (frames == 0 && packets > 0 && !lastDamage.isEmpty() && !outlets.isEmpty()) {
      throw new InvalidMediaException(lastDamage + "; not one frame could be decoded");
    }
    trim.finish(this::turn);
    Closing.handOver(upright.finish(), this::emit);
    describe();
    Outlet.broadcast(Item.signal(Item.Kind.END), outlets);
  }

  private void pass(List<NativeFrame> decoded) {
    Closing.handOver(
        decoded,
        frame -> {
          if (Times.isKnown(reading.frameRate)) {
            frame.setTiming(frames, 1, reading.frameRate.inverse());
          }
          frames++;
          if (stream.type() == MediaType.VIDEO && !ffmpegRules) {
            frame.resolveColor();
          }
          if (reading.orientation != null) {
            frame.setOrientation(reading.orientation);
          }
          trim.apply(frame, this::turn);
        });
  }

  private void turn(NativeFrame frame) {
    if (stream.type() == MediaType.VIDEO && reading.autoRotate) {
      Closing.handOver(upright.apply(frame), this::emit);
    } else {
      emit(frame);
    }
  }

  private void emit(NativeFrame frame) {
    described = true;
    Outlet.broadcast(Item.of(frame), outlets);
  }

  /**
   * Says what the frames would look like, so that filters, encoders and the header need not wait
   * for one.
   */
  private void describe() {
    if (described || outlets.isEmpty()) {
      return;
    }
    FrameParameters params =
        stream
            .expectedParams()
            .orElseGet(
                () -> {
                  damage.note(
                      "The "
                          + stream.codecName()
                          + " "
                          + stream.type()
                          + " of "
                          + spec.origin()
                          + " has no frame to tell its format");
                  return stream.type() == MediaType.AUDIO
                      ? FrameParameters.ofAudio(1, 48000, "stereo", Rational.of(1, 48000))
                      : new FrameParameters(
                          MediaType.VIDEO,
                          0,
                          320,
                          240,
                          Rational.ONE,
                          Colors.UNSPECIFIED,
                          0,
                          Colors.UNSPECIFIED,
                          Colors.UNSPECIFIED,
                          Orientation.UPRIGHT,
                          0,
                          "",
                          0,
                          stream.timeBase());
                });
    NativeFrame example = NativeFrame.describing(params);
    example.setOrientation(params.orientation());
    if (stream.type() == MediaType.VIDEO && !ffmpegRules) {
      example.resolveColor();
    }
    turn(example);
  }

  @Override
  public void close() {
    Closing.all(decoder, trim, upright);
  }
}
