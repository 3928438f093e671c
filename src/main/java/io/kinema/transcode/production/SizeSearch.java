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
import io.kinema.transcode.plan.Playback;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.planner.EditPlan;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the whole clip within a number of bytes. No encoder promises a size, so each try goes into
 * a temporary file and is weighed, and the next one corrects for what it showed.
 */
final class SizeSearch {
  /** Fractions of the largest size: what a try aims at, and what ends the search. */
  private static final double AIM = 0.94;

  private static final double ENOUGH = 0.82;

  /** A try ends once it is this many times too large; the rest is extrapolated. */
  private static final double HOPELESS = 1.5;

  /** Beside video that needs the rest, sound gets no more than this share. */
  private static final double SOUND_SHARE = 0.25;

  /** With fewer bits for each pixel of a frame, a smaller picture looks better. */
  private static final double LEAST_BITS_PER_PIXEL = 0.015;

  /** The least that is still a film, and still speech. */
  private static final double FEWEST_PIXELS = 96 * 54;

  private static final long LOWEST_VIDEO_RATE = 4000;
  private static final long LOWEST_AUDIO_RATE = 12_000;
  private static final int MOST_TRIES = 10;

  /** The sizes are bytes for the whole clip. */
  private record Try(
      Budget budget, RunReport result, Path file, double size, double video, double audio) {}

  private final TranscodeSpec job;
  private final TargetSpec target;
  private final OutputSpec output;
  private final long limit;
  private final List<MediaInfo> inputs;
  private final MediaInfo source;
  private final Takes takes;
  private final LoudnessSearch loudness;
  private final Spool spool;
  private final Budget.Streams streams;
  private final double seconds;
  private @Nullable Try best;

  SizeSearch(
      TranscodeSpec job,
      long limit,
      List<MediaInfo> inputs,
      Takes takes,
      LoudnessSearch loudness,
      Spool spool) {
    this.job = job;
    this.limit = limit;
    this.inputs = inputs;
    this.takes = takes;
    this.loudness = loudness;
    this.spool = spool;
    target = job.targets().get(0);
    output = job.protectedOutput(target);
    source = inputs.get(0);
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
          "Cannot keep "
              + source.name()
              + " to a largest size: that needs its length, which is not known; set one with duration()");
    }
    seconds = Math.max(0.04, edits.length() / 1e6);
    streams = Budget.survey(job, edits, inputs);
  }

  RunReport run() {
    Try first = attempt(Budget.AS_GIVEN);
    if (best == null && streams.songCoverBytes() > limit / 2) {
      return withoutCover();
    }
    Thinning thinning =
        streams.video() != null && !takesRate() && streams.audio() == null ? thinning(first) : null;
    Budget least =
        thinning != null
            ? thinning.least()
            : new Budget(
                streams.video() == null ? 0 : LOWEST_VIDEO_RATE,
                streams.video() == null ? 1 : scale(0),
                streams.audio() == null || isSparing(first) ? 0 : LOWEST_AUDIO_RATE);
    Try last = search(first, least, thinning);
    // A first try that was given up early may have taken any sound for sparing.
    if (best == null && streams.audio() != null && least.audioRate() == 0) {
      least = least.withAudioRate(LOWEST_AUDIO_RATE);
      last = search(first, least, thinning);
    }
    if (best == null && streams.songCoverBytes() > 0) {
      return withoutCover();
    }
    if (best == null) {
      throw impossible(last.size < HOPELESS * limit ? last : attempt(least, Long.MAX_VALUE));
    }
    spareForSound(first);
    loudness.settle(job.withTarget(best.budget.apply(target, streams)));
    takes.finish();
    Spool.deliver(best.file, output);
    // The bit rates are the search's own, and nobody asked for them.
    boolean given = best.budget.equals(Budget.AS_GIVEN);
    return best.result.withLosses(
        Stream.concat(
                best.result.losses().stream()
                    .filter(loss -> given || loss.reason() != Loss.Reason.BIT_RATE),
                best.budget.losses(streams, target).stream())
            .toList());
  }

  /** Corrects the first try until one is good enough, and returns the last. */
  private Try search(Try first, Budget least, @Nullable Thinning thinning) {
    Try last = first;
    Set<Budget> tried = new HashSet<>(Set.of(Budget.AS_GIVEN));
    if (last.size > limit || mustShrink()) {
      while (tried.size() < MOST_TRIES && (best == null || best.size < ENOUGH * limit)) {
        Budget next =
            thinning == null
                ? next(last, least)
                : thinning.next(
                    last.budget, Math.max(0, AIM * limit - last.size + last.video) / last.video);
        if (!tried.add(next)) {
          break;
        }
        Try before = last;
        last = attempt(next);
        boolean saturated =
            thinning == null
                && before.size <= limit
                && last.size <= limit
                && next.scale() == 1
                && before.budget.videoRate() > 0
                && last.size < 1.02 * before.size;
        if (saturated || (next.equals(least) && best == null)) {
          break;
        }
      }
    }
    if (best == null && !last.budget.equals(least)) {
      last = attempt(least);
    }
    return last;
  }

  /** A song's sound matters more than its picture. */
  private RunReport withoutCover() {
    TargetSpec bare =
        target.withEncoding(MediaType.VIDEO, EncodingSpec.AUTO.withMode(EncodingSpec.Mode.DROP));
    RunReport result =
        new SizeSearch(job.withTarget(bare), limit, inputs, takes, loudness, spool).run();
    Loss cover =
        new Loss(
            Loss.Reason.COVER,
            OptionalInt.of(0),
            Optional.empty(),
            List.of(),
            "The cover of %s bytes is not in %s, to keep to the largest size"
                .formatted(streams.songCoverBytes(), output.name()));
    return result.plusLosses(List.of(cover));
  }

  /** Only an animation loses frames, and only if the job does not say how many it has. */
  private Thinning thinning(Try first) {
    Codec encoder = requireNonNull(streams.video());
    EncodingSpec picture = target.encoding(MediaType.VIDEO);
    boolean animation =
        CodecTraits.of(encoder.codecName()).has(CodecTrait.CUMULATIVE)
            || EncoderTraits.of(encoder).quality() == Quality.WEBP;
    long packets = first.result.streams().get(0).packets();
    // WebP's encoder gives all frames in one packet.
    double rate =
        packets > 1
            ? packets / Math.max(0.02, Times.seconds(first.result.duration()))
            : streams.frameRate();
    boolean free = animation && !Times.isKnown(picture.frameRate()) && picture.rateMode() == null;
    return new Thinning(streams.pixels(), free ? rate * seconds : 0, seconds);
  }

  /** Gives back to the sound what the best try has left unused. */
  private void spareForSound(Try first) {
    Try kept = requireNonNull(best);
    if (kept.budget.audioRate() > 0 && kept.size - kept.audio + first.audio <= limit) {
      attempt(kept.budget.withAudioRate(0));
    }
    // The second aim is for an encoder that overshot the first.
    for (double aim : List.of(AIM, ENOUGH)) {
      kept = requireNonNull(best);
      if (kept.budget.audioRate() > 0 && kept.size < (aim - 0.15) * limit) {
        double bytes = Math.min(first.audio, aim * limit - kept.size + kept.audio);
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
    EncoderSettings picture = target.encoding(MediaType.VIDEO).encoder();
    return streams.video() != null
        && takesRate()
        && source.bitRate().orElse(0) / 8.0 * seconds > limit
        && target.quality() == null
        && picture.quality() == null
        && !picture.hasRateControl();
  }

  /** Silence, for one, takes less as it is than the lowest rate would give it. */
  private boolean isSparing(Try first) {
    return 8 * first.audio / seconds < streams.tracks() * LOWEST_AUDIO_RATE / 2.0;
  }

  private boolean takesRate() {
    return EncoderTraits.of(requireNonNull(streams.video())).quality().takesRate();
  }

  private LimitExceededException impossible(Try smallest) {
    // Encoders on several threads do not give the same size twice.
    long possible = (long) Math.ceil(smallest.size * 1.02 / 1000) * 1000;
    return new LimitExceededException(
        "Cannot write %s within %s bytes: the least that the whole clip needs in this format is %s bytes"
            .formatted(output.name(), limit, possible));
  }

  private Budget next(Try last, Budget least) {
    double overhead = last.size - last.video - last.audio;
    double available = 8 * (AIM * limit - overhead) / seconds;
    double soundRate = 8 * last.audio / seconds;
    Budget before = last.budget;
    if (streams.video() == null) {
      double wanted = (available - 8 * last.video / seconds) / Math.max(1, streams.tracks());
      double asked =
          before.audioRate() == 0
              ? wanted
              : before.audioRate() * wanted * streams.tracks() / soundRate;
      return streams.audio() == null
          ? least
          : least.withAudioRate((long) Math.max(LOWEST_AUDIO_RATE, asked));
    }
    if (before.videoRate() == 0) {
      double share = Math.max(SOUND_SHARE * available, available - 8 * last.video / seconds);
      long audio =
          streams.audio() == null || soundRate <= share
              ? 0
              : (long)
                  Math.max(
                      LOWEST_AUDIO_RATE,
                      Math.min(share, available - LOWEST_VIDEO_RATE) / streams.tracks());
      double wanted = available - (audio == 0 ? soundRate : audio * streams.tracks());
      double pixels =
          takesRate()
              ? wanted / streams.frameRate() / LEAST_BITS_PER_PIXEL
              : streams.pixels() * wanted * seconds / 8 / last.video;
      return wanted < LOWEST_VIDEO_RATE / 2.0
          ? least
          : new Budget(
              (long) wanted,
              8 * last.video / seconds <= 2 * wanted && takesRate() ? 1 : scale(pixels),
              audio);
    }
    double wanted = available - soundRate;
    double got = 8 * last.video / seconds;
    if (wanted < LOWEST_VIDEO_RATE / 2.0) {
      long leaner = (long) (before.audioRate() * (available - got) / soundRate);
      return leaner > LOWEST_AUDIO_RATE ? before.withAudioRate(leaner) : least;
    }
    double pixels = streams.pixels() * before.scale() * before.scale();
    boolean tooLarge = last.size > limit;
    if (!tooLarge
        && before.audioRate() > 0
        && before.scale() == 1
        && got < 0.7 * before.videoRate()) {
      // What the picture has no use for goes to the sound.
      return before.withAudioRate((long) (before.audioRate() * (available - got) / soundRate));
    }
    // An encoder that is far from its rate has met its floor or its ceiling, and only the picture's
    // size moves those.
    if (!takesRate()
        || (tooLarge && got > 1.3 * before.videoRate())
        || (!tooLarge && before.scale() < 1 && got < 0.7 * before.videoRate())) {
      Budget resized =
          before
              .withVideoRate((long) wanted)
              .withScale(scale(pixels * wanted / got * (tooLarge && takesRate() ? 0.7 : 1)));
      return tooLarge && before.scale() == least.scale() ? least : resized;
    }
    return before.withVideoRate(
        (long) Math.max(LOWEST_VIDEO_RATE, before.videoRate() * Math.min(4, wanted / got)));
  }

  private double scale(double pixels) {
    return Math.min(1, Math.sqrt(Math.max(FEWEST_PIXELS, pixels) / streams.pixels()));
  }

  private Try attempt(Budget budget) {
    return attempt(
        budget,
        (long)
            Math.min(
                Long.MAX_VALUE / 2.0, HOPELESS * limit + 2.0 * streams.headerBytes() + (1 << 16)));
  }

  private Try attempt(Budget budget, long hopeless) {
    Path file = spool.file(output.extension());
    OutputSpec temporary = Spool.redirect(output, file).withOverwrite(true).withLive(false);
    RunReport result =
        takes.run(
            loudness
                .settle(job.withTarget(budget.apply(target, streams)))
                .withTarget(
                    budget.apply(target, streams).withOutput(temporary).withSizeLimit(hopeless)),
            UnaryOperator.identity(),
            budget.equals(Budget.AS_GIVEN) ? 0.3 : 0.7);
    try {
      long size = Files.size(file);
      double whole =
          size < hopeless
              ? 1
              : Math.max(1, seconds / Math.max(0.02, Times.seconds(result.duration())));
      double once = Math.min(size, streams.headerBytes());
      Try made =
          new Try(
              budget,
              result,
              file,
              once + whole * (size - once),
              whole * bytes(result, MediaType.VIDEO),
              whole * bytes(result, MediaType.AUDIO));
      Try worse = made;
      if (size <= limit
          && (best == null || size > best.size || budget.equals(best.budget.withAudioRate(0)))) {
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
  private double bytes(RunReport result, MediaType type) {
    return Math.max(
        1,
        result.streams().stream()
            .filter(
                stream -> stream.type() == type && (type != MediaType.VIDEO || stream.index() == 0))
            .mapToLong(Result.Written::bytes)
            .sum());
  }
}
