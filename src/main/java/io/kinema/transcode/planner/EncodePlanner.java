package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.core.FrameRateMode;
import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.Notation;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Immutable;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.VideoFit;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameTiming;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how the streams of one typed output are encoded: with which codec, settings and timing.
 */
record EncodePlanner(
    TranscodeSpec job,
    TargetSpec target,
    OutputProfile profile,
    List<MediaInfo> inputs,
    EditPlan edits) {
  /** Browsers show a GIF's frame for a tenth of a second if it asks for less than a fiftieth. */
  private static final Rational FASTEST_GIF = Rational.of(50);

  /** A user who writes one of these filters chooses the sample rate. */
  private static final Pattern SETS_RATE = Pattern.compile("\\b(aresample|asetrate|aformat)\\b");

  CopyCheck check(StreamRef ref) {
    return new CopyCheck(
        ref,
        inputs.get(ref.input()),
        job.sources().get(ref.input()),
        target,
        profile,
        edits.onlyRotates() && ref.type() == MediaType.VIDEO);
  }

  String defaultCodec(Origin origin, EncoderSettings settings) {
    String usual = profile.codec(origin.type());
    StreamInfo stream = origin instanceof StreamRef ref ? ref.info() : null;
    if (stream != null
        && stream.type() == MediaType.SUBTITLE
        && profile.plays(MediaType.SUBTITLE, stream.codec())
        && Codec.findEncoder(stream.codec()).isPresent()) {
      return stream.codec();
    }
    if (settings.keepHdr()
        && CodecTraits.of(usual).has(CodecTrait.EIGHT_BITS)
        && (stream == null || stream.video().flatMap(VideoInfo::hdr).isPresent())) {
      return hdrCodec(usual);
    }
    // A container that holds deeper PCM keeps a deeper source's bits.
    if (stream == null
        || !usual.startsWith("pcm_s16")
        || !profile.plays(MediaType.AUDIO, usual.replace("16", "24"))) {
      return usual;
    }
    if (stream
        .audio()
        .flatMap(AudioInfo::sampleFormat)
        .filter(samples -> samples.packed() == SampleFormat.S32)
        .isPresent()) {
      return usual.replace("16", Infos.parameters(stream).bitsPerRawSample() > 24 ? "32" : "24");
    }
    if (!stream.codec().startsWith("pcm_f")) {
      return usual;
    }
    String floats = usual.replace("s16", "f32");
    return profile.plays(MediaType.AUDIO, floats) ? floats : usual.replace("16", "24");
  }

  private String hdrCodec(String usual) {
    if (usual.equals("h264") && Codec.findEncoder("libx265").isPresent()) {
      return "libx265";
    }
    if (!profile.has(ContainerTrait.AV1)) {
      throw new UnsupportedMediaException(
          "Cannot keep HDR in "
              + profile.output().name()
              + ": this build writes it as AV1, which needs MP4, Matroska or WebM; the GPL build writes HEVC");
    }
    return "libaom-av1";
  }

  StreamAction.Encode encode(Origin origin, Codec encoder, EncodingSpec encoding) {
    EncoderSettings settings =
        origin instanceof StreamRef ref
            ? likeSource(ref, encoder, encoding)
            : withGraphRate(origin, encoding);
    EncoderSpec plan = settings.toSpec(encoder, profile.container().needsGlobalHeader());
    if (job.threads() > 0 && !settings.options().containsKey("threads")) {
      plan =
          plan.withOptions(
              Immutable.with(plan.options(), "threads", Integer.toString(job.threads())));
    }
    StreamAction.Encode action =
        StreamAction.Encode.of(
            origin, plan, origin.type() == MediaType.SUBTITLE ? "" : encoding.filters());
    for (String option : settings.options().keySet()) {
      if (!encoder.hasOption(option)) {
        throw Options.unknown(
            option,
            "the encoder " + encoder.name(),
            Stream.concat(encoder.options().stream(), encoder.commonOptions().stream())
                .map(OptionInfo::name)
                .toList());
      }
    }
    if (origin.type() != MediaType.VIDEO) {
      boolean silentLead =
          settings.silentLead()
              || (origin instanceof StreamRef ref && check(ref).needsSilentLead());
      // A disc's settings make a target anew; such a job has one output.
      int output = Math.max(0, job.targets().indexOf(target));
      String level = job.levels().getOrDefault(TranscodeSpec.levelKey(origin, output), "");
      return action
          .withFit(
              () -> new AudioFit(encoder, settings.withSilentLead(silentLead).withLevel(level)))
          .withStep(origin.type() == MediaType.AUDIO ? encoding.step() : null);
    }
    if (encoding.twoPass() && EncoderTraits.of(encoder).has(EncoderTraits.Trait.NO_TWO_PASS)) {
      throw new UnsupportedMediaException(
          "OpenH264 has no two-pass mode; x264 in the GPL build (org.bytedeco:ffmpeg-platform-gpl) has");
    }
    if (encoding.twoPass() && !settings.options().containsKey("b")) {
      throw new IllegalArgumentException("Two passes aim at a bit rate; set one with bitRate()");
    }
    KeyFrames keys = encoding.keyFrames();
    return action
        .withFit(() -> new VideoFit(encoder, settings, profile.has(ContainerTrait.SIDE_ALPHA)))
        .withKeepsGeometry(
            encoding.filters().isEmpty()
                && origin instanceof StreamRef ref
                && !edits.of(ref).has(EditTrait.RESHAPES))
        .withShrinks(settings.ceiling() != null && encoding.encoder().ceiling() == null)
        .withStep(encoding.step())
        .withTwoPass(encoding.twoPass())
        .withTiming(timing(origin, encoder, encoding))
        .withKeyFrames(
            keys.interval() == null && keys.times().isEmpty()
                ? keys.withInterval(segmentLength())
                : keys);
  }

  /**
   * Keeps filters from changing the sample rate, as {@code loudnorm} would, and shrinking from
   * making the file larger.
   */
  private EncoderSettings likeSource(StreamRef ref, Codec encoder, EncodingSpec encoding) {
    EncoderSettings settings = encoding.encoder();
    if (ref.type() == MediaType.AUDIO) {
      boolean keepsRate =
          settings.sourceRate() == 0
              && !encoding.filters().isEmpty()
              && !SETS_RATE.matcher(encoding.filters()).find();
      return keepsRate ? settings.withSourceRate(ref.facts().sampleRate()) : settings;
    }
    return settings.ceiling() == null
            && CodecTraits.of(encoder.codecName()).has(CodecTrait.DELIVERY)
        ? settings.withCeiling(
            Shrinking.ceiling(ref, inputs.get(ref.input()), settings, profile).orElse(null))
        : settings;
  }

  /** Sound from the job's graph gets the highest rate that goes in. */
  private EncoderSettings withGraphRate(Origin origin, EncodingSpec encoding) {
    if (origin.type() != MediaType.AUDIO
        || SETS_RATE.matcher(job.graph() + "," + encoding.filters()).find()) {
      return encoding.encoder();
    }
    return encoding
        .encoder()
        .withSourceRate(
            ComplexGraph.bind(job.graph(), inputs).feeds().stream()
                .mapToInt(feed -> feed.facts().sampleRate())
                .max()
                .orElse(0));
  }

  private FrameTiming timing(Origin origin, Codec encoder, EncodingSpec encoding) {
    boolean tooFast =
        CodecTraits.of(encoder.codecName()).has(CodecTrait.PALETTE)
            && origin instanceof StreamRef ref
            && Times.orElse(edits.of(ref).frameRate(), ref.facts().frameRate()).toDouble()
                > FASTEST_GIF.toDouble();
    Rational rate = Times.orElse(encoding.frameRate(), tooFast ? FASTEST_GIF : Times.UNKNOWN);
    boolean countsFrames =
        profile.container().isUntimed()
            && !profile.has(ContainerTrait.PICTURES)
            && !profile.has(ContainerTrait.DISCARDS);
    boolean fixed =
        Times.isKnown(rate)
            || !encoder.frameRates().isEmpty()
            || profile.has(ContainerTrait.FIXED_RATE)
            || countsFrames;
    return FrameTiming.DEFAULT
        .withFrameRate(rate)
        .withMode(
            requireNonNullElse(
                encoding.rateMode(), fixed ? FrameRateMode.CONSTANT : FrameRateMode.VARIABLE));
  }

  /** Segments can start only at key frames. */
  private @Nullable Duration segmentLength() {
    return Stream.of("segment_time", "hls_time", "seg_duration")
        .flatMap(option -> Stream.ofNullable(profile.output().options().get(option)))
        .map(Notation::time)
        .filter(length -> length.compareTo(Duration.ZERO) > 0)
        .findFirst()
        .orElse(null);
  }
}
