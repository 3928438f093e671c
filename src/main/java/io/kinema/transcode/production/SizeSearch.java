package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Errors;
import io.kinema.internal.Losses;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Spool;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.Quality;
import io.kinema.track.source.Playback;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.EditPlan;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Writes the whole clip within a number of bytes. No encoder promises a size, so each try goes into
 * a temporary file and is weighed, and the next one corrects for what it showed.
 */
final class SizeSearch {
  /** A try that has this share of the largest size ends the search. */
  private static final double ENOUGH = 0.82;

  /** A try ends once it is this many times too large; the rest is extrapolated. */
  private static final double HOPELESS = 1.5;

  private static final int MOST_TRIES = 10;

  private record Try(Budget budget, RunReport result, Path file, RateCorrection.Weight weight) {
    double size() {
      return weight.all();
    }
  }

  private final TranscodeSpec job;
  private final TargetSpec target;
  private final OutputSpec output;
  private final long limit;
  private final List<MediaInfo> inputs;
  private final GoalContext context;
  private final RateCorrection rates;
  private final Budget.Streams streams;
  private final double seconds;
  private @Nullable Try best;

  SizeSearch(GoalContext context, TranscodeSpec job, long limit, List<MediaInfo> inputs) {
    this.job = job;
    this.limit = limit;
    this.inputs = inputs;
    this.context = context;
    target = job.target();
    output = job.protectedOutput(target);
    MediaInfo source = inputs.get(0);
    if (output.isUrl()
        || output.kind() == OutputSpec.Kind.DEVICE
        || output.kind() == OutputSpec.Kind.SEQUENCE
        || (OutputFormat.of(output).hasOwnIo()
            && !OutputFormat.of(output).has(ContainerTrait.STILL))) {
      throw new IllegalArgumentException(
          "A largest size is for one file, a stream or memory, not for " + output.name());
    }
    EditPlan edits = new EditPlan(job, inputs);
    if (edits.length() == Times.NONE && !Playback.isStill(source)) {
      throw new UnsupportedMediaException(
          "Cannot keep %s to a largest size: that needs its length, which is not known; set one with duration()"
              .formatted(source.name()));
    }
    seconds = Math.max(0.04, edits.length() / 1e6);
    streams = Budget.survey(job, edits, inputs);
    Codec video = streams.video();
    boolean takesRate = video != null && EncoderTraits.of(video).quality().takesRate();
    rates = new RateCorrection(streams, limit, seconds, takesRate);
  }

  RunReport run() {
    Try first = attempt(Budget.AS_GIVEN);
    if (best == null && streams.songCoverBytes() > limit / 2) {
      return withoutCover();
    }
    boolean thins = streams.video() != null && !rates.videoTakesRate() && streams.audio() == null;
    Thinning thinning = thins ? thinning(first) : null;
    Budget least = thinning != null ? thinning.least() : rates.least(first.weight);
    Try last = search(first, least, thinning);
    // A first try that was given up early may have made any sound look cheap.
    if (best == null && streams.audio() != null && least.audioRate() == 0) {
      least = least.withAudioRate(RateCorrection.LOWEST_AUDIO_RATE);
      last = search(first, least, thinning);
    }
    if (best == null && streams.songCoverBytes() > 0) {
      return withoutCover();
    }
    if (best == null) {
      throw impossible(last.size() < HOPELESS * limit ? last : attempt(least, Long.MAX_VALUE));
    }
    spareForSound(first);
    context.loudness().settle(job.withTarget(best.budget.apply(target, streams)));
    context.runs().finish();
    Spool.deliver(best.file, output);
    List<Loss> losses = new ArrayList<>(best.result.losses());
    if (!best.budget.equals(Budget.AS_GIVEN)) {
      // The search chose these bit rates, so missing them is no loss to the user.
      losses.removeIf(loss -> loss.reason() == Loss.Reason.BIT_RATE);
    }
    return best.result.withLosses(losses).plusLosses(best.budget.losses(streams, target));
  }

  /** Corrects the first try until one is good enough, and returns the last. */
  private Try search(Try first, Budget least, @Nullable Thinning thinning) {
    Try last = first;
    Set<Budget> tried = new HashSet<>(Set.of(Budget.AS_GIVEN));
    boolean corrects = last.size() > limit || mustShrink();
    while (corrects
        && tried.size() < MOST_TRIES
        && (best == null || best.size() < ENOUGH * limit)) {
      double forVideo = RateCorrection.AIM * limit - last.size() + last.weight.video();
      Budget next =
          thinning == null
              ? rates.next(last.budget, last.weight, least)
              : thinning.next(last.budget, Math.max(0, forVideo) / last.weight.video());
      if (!tried.add(next)) {
        break;
      }
      Try before = last;
      last = attempt(next);
      boolean saturated =
          thinning == null
              && before.size() <= limit
              && last.size() <= limit
              && next.scale() == 1
              && before.budget.videoRate() > 0
              && last.size() < 1.02 * before.size();
      if (saturated || (next.equals(least) && best == null)) {
        break;
      }
    }
    if (best == null && !last.budget.equals(least)) {
      last = attempt(least);
    }
    return last;
  }

  /** A song's sound matters more than its picture. */
  private RunReport withoutCover() {
    TargetSpec bare = target.withEncoding(MediaType.VIDEO, EncodingSpec.DROP);
    RunReport result = new SizeSearch(context, job.withTarget(bare), limit, inputs).run();
    String message =
        "The cover of %s bytes is not in %s, to keep to the largest size"
            .formatted(streams.songCoverBytes(), output.name());
    return result.plusLosses(List.of(Losses.ofOutput(Loss.Reason.COVER, 0, message)));
  }

  /** Only an animation loses frames, and only if the job does not say how many it has. */
  private Thinning thinning(Try first) {
    Codec encoder = requireNonNull(streams.video());
    EncodingSpec picture = target.video();
    boolean animation =
        CodecTraits.of(encoder.codecName()).has(CodecTrait.CUMULATIVE)
            || EncoderTraits.of(encoder).quality() == Quality.WEBP;
    long packets = first.result.streams().get(0).packets();
    // WebP's encoder gives all frames in one packet.
    double rate = packets > 1 ? packets / writtenSeconds(first.result) : streams.frameRate();
    boolean free = animation && !Times.isKnown(picture.frameRate()) && picture.rateMode() == null;
    return new Thinning(streams.pixels(), free ? rate * seconds : 0, seconds);
  }

  /** Gives back to the sound what the best try has left unused. */
  private void spareForSound(Try first) {
    Try kept = requireNonNull(best);
    if (kept.budget.audioRate() > 0
        && kept.size() - kept.weight.audio() + first.weight.audio() <= limit) {
      attempt(kept.budget.withAudioRate(0));
    }
    // The second aim is for an encoder that overshot the first.
    for (double aim : List.of(RateCorrection.AIM, ENOUGH)) {
      kept = requireNonNull(best);
      if (kept.budget.audioRate() > 0 && kept.size() < (aim - 0.15) * limit) {
        double bytes =
            Math.min(first.weight.audio(), aim * limit - kept.size() + kept.weight.audio());
        long rate = (long) (8 * bytes / seconds / streams.tracks());
        if (rate > kept.budget.audioRate()) {
          attempt(kept.budget.withAudioRate(rate));
        }
      }
    }
  }

  /**
   * A video whose source is too large gets the bytes that it may have, even if the default quality
   * would take far fewer.
   */
  private boolean mustShrink() {
    EncoderSettings picture = target.video().encoder();
    return rates.videoTakesRate()
        && inputs.get(0).bitRate().orElse(0) / 8.0 * seconds > limit
        && target.quality() == null
        && picture.quality() == null
        && !picture.hasRateControl();
  }

  private LimitExceededException impossible(Try smallest) {
    // Encoders on several threads do not give the same size twice.
    long possible = (long) Math.ceil(smallest.size() * 1.02 / 1000) * 1000;
    return new LimitExceededException(
        "Cannot write %s within %s bytes: the least that the whole clip needs in this format is %s bytes"
            .formatted(output.name(), limit, possible));
  }

  private Try attempt(Budget budget) {
    double hopeless = HOPELESS * limit + 2.0 * streams.headerBytes() + (1 << 16);
    return attempt(budget, (long) Math.min(Long.MAX_VALUE / 2.0, hopeless));
  }

  private Try attempt(Budget budget, long hopeless) {
    Path file = context.spool().file(output.extension());
    OutputSpec temporary = Spool.redirect(output, file).withOverwrite(true).withLive(false);
    TargetSpec budgeted = budget.apply(target, streams);
    TranscodeSpec levelled = context.loudness().settle(job.withTarget(budgeted));
    TranscodeSpec trial =
        levelled.withTarget(budgeted.withOutput(temporary).withSizeLimit(hopeless));
    double share = budget.equals(Budget.AS_GIVEN) ? 0.3 : 0.7;
    RunReport result = context.runs().run(trial, UnaryOperator.identity(), share);
    try {
      long size = Files.size(file);
      double whole = size < hopeless ? 1 : Math.max(1, seconds / writtenSeconds(result));
      double once = Math.min(size, streams.headerBytes());
      double all = once + whole * (size - once);
      double video = whole * bytes(result, MediaType.VIDEO);
      double audio = whole * bytes(result, MediaType.AUDIO);
      Try made = new Try(budget, result, file, new RateCorrection.Weight(all, video, audio));
      Try worse = made;
      if (size <= limit
          && (best == null || size > best.size() || budget.equals(best.budget.withAudioRate(0)))) {
        worse = best;
        best = made;
      }
      if (worse != null) {
        Files.delete(worse.file);
      }
      return made;
    } catch (IOException e) {
      throw Errors.of(e, "weigh a try at " + output.name());
    }
  }

  /** Cover art is one packet, and counts as overhead. */
  private static double bytes(RunReport result, MediaType type) {
    long sum = 0;
    for (Result.Written stream : result.streams()) {
      if (stream.type() == type && (type != MediaType.VIDEO || stream.index() == 0)) {
        sum += stream.bytes();
      }
    }
    return Math.max(1, sum);
  }

  private static double writtenSeconds(RunReport result) {
    return Math.max(0.02, Times.seconds(result.duration()));
  }
}
