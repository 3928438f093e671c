package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Samples;
import io.kinema.track.encode.Fit;
import io.kinema.track.encode.StreamEncoder;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.flow.Outlet;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamAction.Encode;
import io.kinema.transcode.step.ReturnedFrames;
import io.kinema.transcode.timing.Trim;
import io.kinema.transcode.timing.VideoSync;
import org.jspecify.annotations.Nullable;

/**
 * The way from a filter graph's output to an encoder: fitting, the user's step, trimming, the frame
 * rate and the limits.
 */
final class FrameLane implements AutoCloseable {
  final Pace pace;
  private final Lane lane;
  private final Encode plan;
  private final Outlet outlet;
  private final Job job;
  private final Trim trim;
  private final Refilter fit;
  private final Refilter refit;
  private Rational graphRate = Times.UNKNOWN;
  private @Nullable FrameParameters example;
  private @Nullable FrameParameters firstParams;
  private @Nullable VideoSync sync;
  private boolean begun;
  private boolean full;
  private long count;

  /**
   * The samples that the limit on frames still allows; negative unless the encoder has a frame size
   * of its own.
   */
  private long samplesLeft = Times.NONE;

  FrameLane(Lane lane, Encode plan, @Nullable Fit chooser, Outlet outlet, FrameSources sources) {
    this.lane = lane;
    this.plan = plan;
    this.outlet = outlet;
    pace = lane.pace();
    job = lane.attempt().job();
    trim = new Trim(lane.output().start(), lane.output().duration(), job.follows(Rule.EXACT_CUTS));
    boolean whole = job.follows(Rule.WHOLE_PICTURES);
    // An encoder cannot change its size or format, so later frames are made like the first.
    Refilter.Chooser likeFirst =
        frame -> {
          firstParams = firstParams != null ? firstParams : frame.params();
          return Refilter.conversion(frame.params(), firstParams, whole);
        };
    Refilter.Chooser afterStep =
        frame ->
            ReturnedFrames.filters(frame.params(), requireNonNull(firstParams), whole, chooser);
    fit = new Refilter(chooser != null ? chooser : likeFirst, sources::graph);
    refit = new Refilter(afterStep, sources::graph);
  }

  /** Returns the filters that end this output of its graph. */
  String tail() {
    return GraphSpec.chain(lane.plan().isFromGraph() ? plan.filters() : "", plan.tail());
  }

  /** Consumes a frame. */
  void accept(NativeFrame frame, Rational rate) {
    if (pace.isDone()) {
      frame.close();
      return;
    }
    graphRate = rate;
    if (frame.hasData()) {
      if (frame.type() == MediaType.AUDIO) {
        frame.setTiming(Samples.position(frame), frame.samples(), frame.sampleBase());
      }
      if (frame.duration() <= 0 && Times.isKnown(rate)) {
        frame.setTiming(
            frame.pts(), Times.rescale(1, rate.inverse(), frame.timeBase()), frame.timeBase());
      }
      if (frame.pts() != Times.NONE) {
        pace.moveTo(frame.endMicros());
      }
    }
    example = example != null ? example : frame.params();
    trim.apply(frame, this::fit);
    if (full || trim.isOver()) {
      finish();
    }
  }

  /** Lets the encoder open, if no frame has come yet. */
  void describe(Graph graph, int output) {
    if (!begun) {
      accept(NativeFrame.describing(graph.outputParams(output)), graph.outputRate(output));
    }
  }

  void end(Graph graph, int output) {
    example = example != null ? example : graph.outputParams(output);
    graphRate = graph.outputRate(output);
    finish();
  }

  private void finish() {
    if (pace.isDone()) {
      return;
    }
    trim.finish(this::fit);
    Closing.handOver(fit.finish(), this::step);
    if (!begun) {
      fit(NativeFrame.describing(requireNonNull(example)));
    }
    if (sync != null) {
      sync.finish();
    }
    pace.finish();
    outlet.send(Item.END);
  }

  private void fit(NativeFrame frame) {
    if (frame.type() == MediaType.VIDEO && job.follows(Rule.ASSUME_COLOUR)) {
      frame.resolveColor();
    }
    Closing.handOver(fit.apply(frame), this::step);
  }

  private void step(NativeFrame frame) {
    if (plan.step() == null || !frame.hasData()) {
      retime(frame);
      return;
    }
    firstParams = firstParams != null ? firstParams : frame.params();
    Closing.handOver(refit.apply(plan.step().apply(frame)), this::retime);
  }

  private void retime(NativeFrame frame) {
    begun = true;
    long start = lane.output().shift();
    if (frame.type() == MediaType.AUDIO) {
      Rational sample = frame.sampleBase();
      if (frame.hasData()) {
        frame.setTiming(
            Samples.position(frame) - Times.ticks(start, sample), frame.samples(), sample);
      }
      send(limited(frame));
      return;
    }
    if (Times.isKnown(plan.displayAspect())) {
      FrameParameters params = frame.params();
      frame.setPixelAspect(
          Times.pixelAspect(plan.displayAspect(), params.width(), params.height()));
    }
    if (sync == null) {
      sync =
          new VideoSync(
              lane.counts(),
              plan.timing(),
              plan.codec(),
              start,
              job.follows(Rule.NEAREST_FRAMES),
              graphRate,
              frame.timeBase(),
              this::send);
      outlet.send(Item.frameRate(sync.rate()));
    }
    sync.accept(frame);
  }

  /** A limit on frames counts those of the encoder, which may cut the sound anew. */
  private NativeFrame limited(NativeFrame sound) {
    long most = lane.plan().mostFrames();
    if (samplesLeft == Times.NONE) {
      int size =
          most > Integer.MAX_VALUE ? 0 : StreamEncoder.frameSize(plan.encoder(), sound.params());
      samplesLeft = size > 0 ? size * most : -1;
    }
    if (samplesLeft <= 0 || !sound.hasData()) {
      return sound;
    }
    NativeFrame kept =
        requireNonNull(Samples.trim(sound, Long.MIN_VALUE, sound.pts() + samplesLeft));
    samplesLeft -= kept.samples();
    count = samplesLeft == 0 ? most - 1 : -1;
    return kept;
  }

  private boolean send(NativeFrame frame) {
    boolean real = frame.hasData();
    full |=
        real && (count >= lane.plan().mostFrames() || frame.startMicros() >= lane.output().limit());
    if (full && real && count == 0) {
      outlet.send(Item.of(NativeFrame.describing(frame.params())));
    }
    if (full) {
      frame.close();
      return false;
    }

    full = !outlet.send(Item.of(frame)) || (real && ++count >= lane.plan().mostFrames());
    return !full;
  }

  @Override
  public void close() {
    Closing.all(trim, fit, refit, sync);
  }
}
