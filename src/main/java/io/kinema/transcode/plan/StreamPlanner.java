package io.kinema.transcode.plan;

import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Disposition;
import io.kinema.core.FrameRateMode;
import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.Notation;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Immutable;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderPlan;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.VideoFit;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.Step;
import io.kinema.transcode.edit.StreamEdits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides for each stream of one typed output whether it is copied or encoded, and how. */
final class StreamPlanner {
  /** Browsers show a GIF's frame for a tenth of a second if it asks for less than a fiftieth. */
  private static final Rational FASTEST_GIF = Rational.of(50);

  /** Without these a stream would be another, so they stay where all other tags are dropped. */
  private static final Pattern ESSENTIAL_TAGS =
      Pattern.compile("(?i)language|filename|mimetype|alpha_mode");

  /** A user who writes one of these filters chooses the sample rate. */
  private static final Pattern SETS_RATE = Pattern.compile("\\b(aresample|asetrate|aformat)\\b");

  final List<StreamPlan> streams = new ArrayList<>();
  private final TranscodeSpec job;
  private final TargetSpec target;
  private final OutputProfile profile;
  private final List<MediaInfo> inputs;
  private final Set<StreamRef> changing;
  private final EditPlan edits;

  StreamPlanner(
      TranscodeSpec job,
      TargetSpec target,
      OutputProfile profile,
      List<MediaInfo> inputs,
      Set<StreamRef> changing,
      EditPlan edits) {
    this.changing = changing;
    this.edits = edits;
    this.job = job;
    this.target = target;
    this.profile = profile;
    this.inputs = inputs;
  }

  /** Adds a stream to the output, or returns why it cannot go there. */
  Optional<Refusal> add(Origin origin, EncodingSpec given) {
    if (given.mode() == EncodingSpec.Mode.DROP) {
      return Optional.empty();
    }
    StreamRef ref = origin instanceof StreamRef stream ? stream : null;
    if (ref != null
        && ref.info().isCoverArt()
        && !profile.has(ContainerTrait.PICTURES)
        && given.mode() == EncodingSpec.Mode.AUTO) {
      return addCover(ref);
    }
    EncodingSpec encoding =
        withQuality(
            origin.type(),
            ref == null || edits.language(ref).isEmpty()
                ? given
                : given.withTags(Tags.with(given.tags(), "language", edits.language(ref))));
    if (encoding.mode() == EncodingSpec.Mode.COPY) {
      if (ref == null) {
        throw new IllegalArgumentException(
            "The filter output " + origin + " cannot be copied; it must be encoded");
      }
      return accept(copy(ref, "asked for", false), encoding);
    }
    if (ref != null
        && ref.type() == MediaType.ATTACHMENT
        && profile.has(ContainerTrait.ATTACHMENTS)) {
      return accept(StreamPlan.copy(ref, "attached"), encoding);
    }
    String codec =
        encoding.encoder().codec() != null
            ? encoding.encoder().codec()
            : defaultCodec(origin, encoding.encoder());
    Optional<String> why = ref == null ? Optional.of("filtered") : whyEncoded(ref, encoding);
    if (ref != null && why.isEmpty() && (!codec.isEmpty() || ref.type() == MediaType.SUBTITLE)) {
      boolean couldEncode = !codec.isEmpty() && whyNotEncoded(ref, codec).isEmpty();
      return accept(copy(ref, "it already fits", couldEncode), encoding);
    }
    if (codec.isEmpty()) {
      return refuse(
          Refusal.Reason.NO_PLACE, "as Kinema writes it, this output holds no " + origin.type());
    }
    Optional<Refusal> refusal = ref == null ? Optional.empty() : whyNotEncoded(ref, codec);
    if (refusal.isPresent()) {
      return refusal;
    }
    StreamPlan encoded =
        StreamPlan.encode(
            origin, encode(origin, Codec.encoder(codec), encoding), why.orElseThrow());
    return accept(encoded.withDisposition(Disposition.ATTACHED_PIC, false), encoding);
  }

  /**
   * A turn goes into the display matrix, and subtitles are moved as packets. No other edit leaves a
   * stream as it is.
   */
  private StreamPlan copy(StreamRef ref, String reason, boolean couldEncode) {
    StreamEdits own = edits.of(ref);
    Orientation turn =
        own.turn()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "The %s is copied, so it cannot be given %s"
                            .formatted(
                                ref.type(),
                                own.steps().stream()
                                    .map(Step::edit)
                                    .filter(edit -> !(edit instanceof EditSpec.Turn))
                                    .findFirst()
                                    .orElseThrow()
                                    .noun())));
    Parameters stream =
        turn == Orientation.UPRIGHT
            ? ref.facts()
            : ref.facts().withOrientation(DisplayMatrix.then(ref.facts().orientation(), turn));
    StreamPlan plan = StreamPlan.copy(ref, reason);
    return ref.type() == MediaType.ATTACHMENT
        ? plan
        : plan.withAction(new StreamAction.Copy(stream, false, couldEncode));
  }

  private static Optional<Refusal> refuse(Refusal.Reason reason, String text) {
    return Optional.of(new Refusal(reason, text));
  }

  private Optional<Refusal> accept(StreamPlan stream, EncodingSpec encoding) {
    if (stream.isContinuous()) {
      profile.requireKnown(stream.writtenCodec());
    }
    boolean onePicture =
        profile.has(ContainerTrait.PICTURES) && profile.output().kind() != OutputSpec.Kind.SEQUENCE;
    Map<String, String> tags =
        target.dropsTags()
            ? Tags.without(stream.tags(), ESSENTIAL_TAGS.asMatchPredicate().negate())
            : stream.tags();
    streams.add(
        stream
            .withTags(StreamTags.fit(Tags.with(tags, encoding.tags()), profile))
            .withSampleEntry(profile)
            .withDispositions(requireNonNullElse(encoding.dispositions(), stream.dispositions()))
            .withBitstreamFilters(encoding.bitstreamFilters())
            .withMostFrames(onePicture ? 1 : encoding.mostFrames()));
    return Optional.empty();
  }

  Optional<Refusal> addCover(StreamRef ref) {
    Optional<StreamPlan> cover = Covers.plan(ref, profile, streams);
    cover.ifPresent(streams::add);
    return cover.isPresent()
        ? Optional.empty()
        : refuse(
            Refusal.Reason.NO_PLACE,
            "as Kinema writes it, " + profile.container().name() + " holds no such cover art");
  }

  /** The target's quality is for the video, or for the audio if there is none. */
  private EncodingSpec withQuality(MediaType type, EncodingSpec given) {
    boolean hasVideo = streams.stream().anyMatch(other -> other.type() == MediaType.VIDEO);
    if (target.quality() == null
        || !(type == MediaType.VIDEO || (type == MediaType.AUDIO && !hasVideo))) {
      return given;
    }
    if (given.mode() == EncodingSpec.Mode.COPY) {
      throw new IllegalArgumentException(
          "The " + type + " is copied, so it cannot be given a quality");
    }
    return given
        .withEncoder(given.encoder().withQuality(target.quality()))
        .withNeedsEncoding("quality");
  }

  private CopyCheck check(StreamRef ref) {
    return new CopyCheck(
        ref,
        inputs.get(ref.input()),
        job.sources().get(ref.input()),
        target,
        profile,
        edits.onlyRotates() && ref.type() == MediaType.VIDEO);
  }

  private Optional<String> whyEncoded(StreamRef ref, EncodingSpec encoding) {
    if (!encoding.needsEncoding().isEmpty()) {
      return Optional.of("for " + encoding.needsEncoding());
    }
    if (encoding.mode() != EncodingSpec.Mode.AUTO) {
      return Optional.of("asked for");
    }
    StreamEdits own = edits.of(ref);
    boolean byMatrix =
        profile.has(ContainerTrait.QUICKTIME)
            && encoding.encoder().fit() == null
            && own.turn().filter(turn -> !turn.mirrored()).isPresent();
    if (!own.steps().isEmpty() && !byMatrix) {
      return Optional.of("for " + own.steps().get(0).edit().noun());
    }
    if (ref.type() == MediaType.SUBTITLE
        && !own.clock().isSame()
        && Codec.findEncoder(ref.info().codec()).isPresent()) {
      return Optional.of("to move its cues");
    }
    if (changing.contains(ref)) {
      return Optional.of("its size, rate or layout changes midway");
    }
    return encoding.mostFrames() != Long.MAX_VALUE
        ? Optional.of("to cut exactly")
        : check(ref).whyNotCopied(encoding.encoder());
  }

  private static Optional<Refusal> whyNotEncoded(StreamRef ref, String codec) {
    StreamInfo stream = ref.info();
    if (Codec.findDecoder(stream.codec()).isEmpty()) {
      return refuse(
          Refusal.Reason.NO_DECODER, "this build of FFmpeg has no decoder for " + stream.codec());
    }
    if (ref.type() != MediaType.SUBTITLE && stream.video().isEmpty() && stream.audio().isEmpty()) {
      return refuse(Refusal.Reason.NO_DATA, "it has no data that tells its format");
    }
    if (ref.type() == MediaType.SUBTITLE && !ref.suits(Codec.encoder(codec))) {
      return refuse(
          Refusal.Reason.NO_PLACE, "subtitles cannot be converted between pictures and text");
    }
    return Optional.empty();
  }

  private String defaultCodec(Origin origin, EncoderSettings settings) {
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
      return usual.replace(
          "16", CodecAccess.facts(stream.parameters()).bitsPerRawSample() > 24 ? "32" : "24");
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

  private StreamAction.Encode encode(Origin origin, Codec encoder, EncodingSpec encoding) {
    EncoderSettings settings =
        origin instanceof StreamRef ref
            ? likeSource(ref, encoder, encoding)
            : withGraphRate(origin, encoding);
    EncoderPlan plan =
        EncoderPlan.tuned(encoder, settings, profile.container().needsGlobalHeader());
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
      String level = job.levels().getOrDefault(origin.toString(), "");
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
                && !edits.of(ref).reshapes())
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
