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
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.VideoFit;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameTiming;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides the codec, settings and timing of each encoded stream of one typed output. */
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

  /** Leaves room in a shrunk video for the container, and for an encoder that overshoots. */
  private static final double SHRUNK_SHARE = 0.85;

  /** The most that sound takes at the default quality. */
  private static final long BITS_PER_CHANNEL = 64_000;

  /** Where sound takes nearly all, the picture is not starved to make up for it. */
  private static final double LEAST_SHARE_OF_FILE = 0.2;

  CopyCheck check(StreamRef ref) {
    boolean onlyRotated = edits.onlyRotates() && ref.type() == MediaType.VIDEO;
    SourceSpec source = job.sources().get(ref.input());
    return new CopyCheck(ref, inputs.get(ref.input()), source, target, profile, onlyRotated);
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
    String deeper = usual.replace("16", "24");
    if (stream == null || !usual.startsWith("pcm_s16") || !profile.plays(MediaType.AUDIO, deeper)) {
      return usual;
    }
    SampleFormat samples = stream.audio().flatMap(AudioInfo::sampleFormat).orElse(null);
    if (samples != null && samples.packed() == SampleFormat.S32) {
      return Infos.parameters(stream).bitsPerRawSample() > 24 ? usual.replace("16", "32") : deeper;
    }
    if (!stream.codec().startsWith("pcm_f")) {
      return usual;
    }
    String floats = usual.replace("s16", "f32");
    return profile.plays(MediaType.AUDIO, floats) ? floats : deeper;
  }

  private String hdrCodec(String usual) {
    if (usual.equals("h264") && Codec.findEncoder("libx265").isPresent()) {
      return "libx265";
    }
    if (!profile.has(ContainerTrait.AV1)) {
      throw new UnsupportedMediaException(
          "Cannot keep HDR in %s: this build writes it as AV1, which needs MP4, Matroska or WebM; the GPL build writes HEVC"
              .formatted(profile.output().name()));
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
      String threads = Integer.toString(job.threads());
      plan = plan.withOptions(Immutable.with(plan.options(), "threads", threads));
    }
    String filters = origin.type() == MediaType.SUBTITLE ? "" : encoding.filters();
    StreamAction.Encode action = StreamAction.Encode.of(origin, plan, filters);
    for (String option : settings.options().keySet()) {
      if (!encoder.hasOption(option)) {
        Stream<OptionInfo> known =
            Stream.concat(encoder.options().stream(), encoder.commonOptions().stream());
        throw Options.unknown(
            option, "the encoder " + encoder.name(), known.map(OptionInfo::name).toList());
      }
    }
    if (origin.type() != MediaType.VIDEO) {
      boolean late = origin instanceof StreamRef ref && check(ref).needsSilentLead();
      // A disc's target is a changed copy and is not found, but such a job has one output.
      int output = Math.max(0, job.targets().indexOf(target));
      String level = job.levels().getOrDefault(TranscodeSpec.levelKey(origin, output), "");
      EncoderSettings sound =
          settings.withSilentLead(late || settings.silentLead()).withLevel(level);
      return action
          .withFit(() -> new AudioFit(encoder, sound))
          .withStep(origin.type() == MediaType.AUDIO ? encoding.step() : null);
    }
    if (encoding.twoPass() && EncoderTraits.of(encoder).has(EncoderTraits.Trait.NO_TWO_PASS)) {
      throw new UnsupportedMediaException(
          "OpenH264 has no two-pass mode; x264 in the GPL build (org.bytedeco:ffmpeg-platform-gpl) has");
    }
    boolean aimless = encoding.twoPass() && !settings.options().containsKey("b");
    Settings.require(!aimless, "Two passes aim at a bit rate; set one with bitRate()");
    KeyFrames keys = encoding.keyFrames();
    boolean keysChosen = keys.interval() != null || !keys.times().isEmpty();
    boolean sameShape = origin instanceof StreamRef ref && !edits.of(ref).has(EditTrait.RESHAPES);
    return action
        .withFit(() -> new VideoFit(encoder, settings, profile.has(ContainerTrait.SIDE_ALPHA)))
        .withKeepsGeometry(sameShape && encoding.filters().isEmpty())
        .withShrinks(settings.ceiling() != null && encoding.encoder().ceiling() == null)
        .withStep(encoding.step())
        .withTwoPass(encoding.twoPass())
        .withTiming(timing(origin, encoder, encoding))
        .withKeyFrames(keysChosen ? keys : keys.withInterval(segmentLength()));
  }

  /**
   * Keeps filters from changing the sample rate, as {@code loudnorm} would, and shrinking from
   * making the file larger.
   */
  private EncoderSettings likeSource(StreamRef ref, Codec encoder, EncodingSpec encoding) {
    EncoderSettings settings = encoding.encoder();
    if (ref.type() == MediaType.AUDIO) {
      String filters = encoding.filters();
      boolean keepsRate =
          settings.sourceRate() == 0 && !filters.isEmpty() && !SETS_RATE.matcher(filters).find();
      return keepsRate ? settings.withSourceRate(ref.facts().sampleRate()) : settings;
    }
    boolean delivery = CodecTraits.of(encoder.codecName()).has(CodecTrait.DELIVERY);
    return delivery ? capped(settings, ref) : settings;
  }

  /** Caps the bit rate of video that is made smaller, unless the user chose its quality. */
  private EncoderSettings capped(EncoderSettings settings, StreamRef video) {
    MediaInfo input = inputs.get(video.input());
    long total = input.bitRate().orElse(0);
    double seconds = input.duration().map(length -> length.toMillis() / 1000.0).orElse(0.0);
    if (video.info().video().filter(picture -> CopyCheck.shrinks(picture, settings)).isEmpty()
        || settings.ceiling() != null
        || settings.quality() != null
        || settings.hasRateControl()
        || settings.options().containsKey("maxrate")
        || video.facts().has(StreamFlag.SYNTHETIC)
        || total <= 0
        || seconds <= 0) {
      return settings;
    }
    long sound = 0;
    for (StreamInfo track : Infos.streams(input, MediaType.AUDIO)) {
      long rate = Infos.parameters(track).bitRate();
      boolean copied = rate > 0 && profile.plays(MediaType.AUDIO, track.codec());
      sound += copied ? rate : BITS_PER_CHANNEL * Infos.parameters(track).channels();
    }
    long left = Math.max(total - sound, Math.round(total * LEAST_SHARE_OF_FILE));
    long own = video.facts().bitRate() > 0 ? video.facts().bitRate() : total;
    long most = Math.round(SHRUNK_SHARE * Math.min(own, left));
    return settings.withCeiling(new EncoderSettings.Ceiling(most, seconds));
  }

  /** Sound from the job's graph gets the highest rate that goes in. */
  private EncoderSettings withGraphRate(Origin origin, EncodingSpec encoding) {
    if (origin.type() != MediaType.AUDIO
        || SETS_RATE.matcher(job.graph() + "," + encoding.filters()).find()) {
      return encoding.encoder();
    }
    List<StreamRef> feeds = ComplexGraph.bind(job.graph(), inputs).feeds();
    int highest = feeds.stream().mapToInt(feed -> feed.facts().sampleRate()).max().orElse(0);
    return encoding.encoder().withSourceRate(highest);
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
    FrameRateMode usual = fixed ? FrameRateMode.CONSTANT : FrameRateMode.VARIABLE;
    FrameRateMode mode = requireNonNullElse(encoding.rateMode(), usual);
    return FrameTiming.DEFAULT.withFrameRate(rate).withMode(mode);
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
