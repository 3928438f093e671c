package io.kinema.transcode.plan;

import static java.util.Objects.requireNonNull;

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
import io.kinema.internal.Options;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.AudioFit;
import io.kinema.track.encode.EncoderPlan;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.VideoFit;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides for each stream of one typed output whether it is copied or encoded, and how. */
final class StreamPlanner {

  /** Browsers show a GIF's frame for a tenth of a second if it asks for less than a fiftieth. */
  private static final Rational FASTEST_GIF = Rational.of(50);

  final OutputProfile profile;
  private final TranscodeSpec job;
  private final TargetSpec target;
  private final OutputPlan output;
  private final List<MediaInfo> inputs;
  private final OutputFormat format;

  StreamPlanner(TranscodeSpec job, TargetSpec target, OutputPlan output, List<MediaInfo> inputs) {
    this.job = job;
    this.target = target;
    this.output = output;
    this.inputs = inputs;
    profile = OutputProfile.of(output.output);
    format = profile.container();
  }

  boolean isPictures() {
    return profile.has(ContainerTrait.PICTURES);
  }

  /** Adds a lane to the output, or returns why it cannot go there. */
  Optional<String> add(StreamPlan lane, EncodingSpec given) {
    if (given.mode == EncodingSpec.Mode.DROP) {
      return Optional.empty();
    }
    if (lane.isCoverArt() && !isPictures() && given.mode == EncodingSpec.Mode.AUTO) {
      return addCover(lane);
    }
    boolean main =
        lane.type == MediaType.VIDEO
            || (lane.type == MediaType.AUDIO
                && output.lanes.stream().noneMatch(other -> other.type == MediaType.VIDEO));
    EncodingSpec encoding =
        target.quality < 0 || !main
            ? given
            : Settings.changed(
                given,
                copy -> {
                  copy.wishes = given.wishes.with(wishes -> wishes.quality = target.quality);
                  copy.needsEncoding = "quality";
                });
    if (given.mode == EncodingSpec.Mode.COPY && main && target.quality >= 0) {
      throw new IllegalArgumentException(
          "The " + lane.type + " is copied, so it cannot be given a quality");
    }
    Optional<String> refusal = decide(lane, encoding);
    if (refusal.isEmpty()) {
      if (lane.isContinuous()) {
        profile.requireKnown(lane.encoder == null ? lane.codecName : lane.encoder.codecName());
      }
      if (target.dropsTags) {
        lane.tags
            .keySet()
            .removeIf(key -> !key.matches("(?i)language|filename|mimetype|alpha_mode"));
      }
      encoding.tags.forEach((key, value) -> TranscodePlanner.setTag(lane.tags, key, value));
      if (encoding.dispositions != null) {
        lane.dispositions.clear();
        lane.dispositions.addAll(encoding.dispositions);
      }
      lane.bitstreamFilters = encoding.bitstreamFilters;
      lane.mostFrames =
          isPictures() && output.output.kind() != OutputSpec.Kind.SEQUENCE
              ? 1
              : encoding.mostFrames;
      output.lanes.add(lane);
    }
    return refusal;
  }

  Optional<String> addCover(StreamPlan lane) {
    Parameters picture = requireNonNull(lane.copied);
    if (!profile.has(ContainerTrait.COVER_ART)
        || !lane.codecName.matches("mjpeg|png")
        || picture.width() <= 0) {
      return Optional.of(format.name() + " holds no such cover art");
    }
    lane.reason = "cover art";
    boolean jpeg = lane.codecName.equals("mjpeg");
    StreamPlan added =
        !profile.has(ContainerTrait.ATTACHMENTS)
            ? lane
            : StreamPlan.attachment(
                lane.label,
                lane.tags.getOrDefault("filename", jpeg ? "cover.jpg" : "cover.png"),
                picture.cover());
    if (added != lane) {
      added.tags.put("mimetype", jpeg ? "image/jpeg" : "image/png");
    }
    output.lanes.add(added);
    return Optional.empty();
  }

  private Optional<String> decide(StreamPlan lane, EncodingSpec encoding) {
    StreamRef ref = lane.source;
    if (encoding.mode == EncodingSpec.Mode.COPY) {
      if (ref == null) {
        throw new IllegalArgumentException(
            "The filter output " + lane.label + " cannot be copied; it must be encoded");
      }
      lane.reason = "asked for";
      return Optional.empty();
    }
    if (lane.type == MediaType.ATTACHMENT && profile.has(ContainerTrait.ATTACHMENTS)) {
      lane.reason = "attached";
      return Optional.empty();
    }
    String codec =
        encoding.wishes.codec != null ? encoding.wishes.codec : defaultCodec(lane, encoding.wishes);
    boolean unasked = encoding.mode == EncodingSpec.Mode.AUTO && encoding.needsEncoding.isEmpty();
    Optional<String> why =
        ref == null
            ? Optional.of("filtered")
            : !unasked
                ? Optional.of(
                    encoding.needsEncoding.isEmpty()
                        ? "asked for"
                        : "for " + encoding.needsEncoding)
                : encoding.mostFrames != Long.MAX_VALUE
                    ? Optional.of("to cut exactly")
                    : whyNotCopied(ref, encoding.wishes);
    if (why.isEmpty() && (!codec.isEmpty() || lane.type == MediaType.SUBTITLE)) {
      lane.reason = "it already fits";
      return Optional.empty();
    }
    if (codec.isEmpty()) {
      return Optional.of("this output holds no " + lane.type);
    }
    if (ref != null) {
      StreamInfo stream = ref.in(inputs);
      if (Codec.findDecoder(stream.codec()).isEmpty()) {
        return Optional.of("this build of FFmpeg has no decoder for " + stream.codec());
      }
      if (lane.type != MediaType.SUBTITLE && stream.video().isEmpty() && stream.audio().isEmpty()) {
        return Optional.of("it has no data that tells its format");
      }
      if (lane.type == MediaType.SUBTITLE
          && ComplexGraph.isPictureSubtitles(stream)
              != Codec.encoder(codec).capabilities().contains(Codec.Capability.BITMAP_SUBTITLES)) {
        return Optional.of("subtitles cannot be converted between pictures and text");
      }
    }
    lane.encodeWith(Codec.encoder(codec), why.orElseThrow());
    configure(lane, encoding);
    return Optional.empty();
  }

  private String defaultCodec(StreamPlan lane, EncoderSettings wishes) {
    String usual = profile.codec(lane.type);
    StreamInfo stream = lane.source == null ? null : lane.source.in(inputs);
    if (wishes.keepHdr
        && usual.matches("h264|vp9")
        && (stream == null || stream.video().flatMap(VideoInfo::hdr).isPresent())) {
      // Neither OpenH264 nor this build's VP9 encoder has 10 bits.
      if (usual.equals("h264") && Codec.findEncoder("libx265").isPresent()) {
        return "libx265";
      }
      if (!profile.has(ContainerTrait.AV1)) {
        throw new UnsupportedMediaException(
            "Cannot keep HDR in "
                + output.output.name()
                + ": this build writes it as AV1, which needs MP4, Matroska or WebM; the GPL build writes HEVC");
      }
      return "libaom-av1";
    }
    if (stream != null && usual.startsWith("pcm_s16") && format.name().matches("wav|aiff")) {
      Parameters facts = CodecAccess.facts(stream.parameters());
      if (stream
          .audio()
          .flatMap(AudioInfo::sampleFormat)
          .filter(samples -> samples.packed() == SampleFormat.S32)
          .isPresent()) {
        return usual.replace("16", facts.bitsPerRawSample() > 24 ? "32" : "24");
      }
      return stream.codec().startsWith("pcm_f")
          ? format.name().equals("wav") ? "pcm_f32le" : "pcm_s24be"
          : usual;
    }
    return usual;
  }

  /** Tells whether a stream's sound starts late in a container that starts everything at zero. */
  private boolean needsSilentLead(StreamRef ref) {
    StreamInfo stream = ref.in(inputs);
    boolean late =
        job.sources.get(ref.input()).offset > 0
            || (profile.has(ContainerTrait.COUNTS_FRAMES)
                && stream.start().orElse(Duration.ZERO).toMillis() > 30);
    return late
        && stream.type() == MediaType.AUDIO
        && target.start == Times.NONE
        && !profile.has(ContainerTrait.LATE_START);
  }

  /** Returns why a stream cannot simply be copied. */
  private Optional<String> whyNotCopied(StreamRef ref, EncoderSettings wishes) {
    StreamInfo stream = ref.in(inputs);
    Parameters facts = CodecAccess.facts(stream.parameters());
    SourceSpec source = job.sources.get(ref.input());
    boolean anything = profile.has(ContainerTrait.ANY_CODEC);
    if (facts.synthetic()) {
      return Optional.of("it is raw");
    }
    if (!profile.plays(stream.type(), stream.codec())) {
      return Optional.of(stream.codec() + " does not belong in " + format.name());
    }
    if (ComplexGraph.isPictureSubtitles(stream)) {
      return Optional.empty();
    }
    if (source.offset < 0
        || source.seek != Times.NONE
        || source.duration != Times.NONE
        || target.start != Times.NONE
        || target.duration != Times.NONE) {
      return Optional.of("to cut exactly");
    }
    if (stream.type() == MediaType.AUDIO
        && (stream.audio().isEmpty()
            || (stream.codec().equals("mp3")
                && facts.sampleRate() < 16000
                && profile.has(ContainerTrait.QUICKTIME)))) {
      return Optional.of("its rate does not fit");
    }
    if (needsSilentLead(ref)) {
      return Optional.of("to delay it with silence");
    }
    if (facts.hidesFrames() && !profile.has(ContainerTrait.QUICKTIME)) {
      return Optional.of("to leave out the frames that its edit list hides");
    }
    if (stream.type() != MediaType.VIDEO) {
      return Optional.empty();
    }
    VideoInfo video = stream.video().orElse(null);
    if (video == null
        || (facts.reorderDepth() > 0
            && inputs
                .get(ref.input())
                .format()
                .matches("avi|h264|hevc|m4v|mpegvideo|mpeg|asf|mxf"))) {
      return Optional.of("its frames have no times of their own");
    }
    if (wishes.fit != null
        && !video.displaySize().fitInside(wishes.fit).equals(video.displaySize())) {
      return Optional.of("to fit " + wishes.fit);
    }
    if (video.orientation() != Orientation.UPRIGHT
        && !profile.has(ContainerTrait.QUICKTIME)
        && !anything
        && !job.unturned.contains(ref.input())) {
      return Optional.of("to turn it upright");
    }
    boolean plain =
        video.pixelFormat().filter(pixels -> pixels.name().matches("yuvj?420p")).isPresent()
            && video.hdr().isEmpty()
            && (!video.interlaced() || format.name().equals("mpegts"));
    return plain
            || anything
            || (wishes.keepHdr && video.hdr().isPresent())
            || !stream.codec().matches("h264|vp8|vp9|av1")
        ? Optional.empty()
        : Optional.of("many players take only progressive 8-bit 4:2:0");
  }

  /** Segments can start only at key frames. */
  private @Nullable Duration segmentLength() {
    return Stream.of("segment_time", "hls_time", "seg_duration")
        .flatMap(option -> Stream.ofNullable(output.output.options().get(option)))
        .map(Notation::time)
        .filter(length -> length.compareTo(Duration.ZERO) > 0)
        .findFirst()
        .orElse(null);
  }

  private void configure(StreamPlan lane, EncodingSpec encoding) {
    Codec encoder = requireNonNull(lane.encoder);
    for (String option : encoding.wishes.options.keySet()) {
      if (!encoder.hasOption(option)) {
        throw Options.unknown(
            option,
            "the encoder " + encoder.name(),
            Stream.concat(encoder.options().stream(), encoder.commonOptions().stream())
                .map(OptionInfo::name)
                .toList());
      }
    }
    lane.dispositions.remove(Disposition.ATTACHED_PIC);
    lane.subtitleOptions = encoding.wishes.options;
    if (lane.type == MediaType.SUBTITLE) {
      return;
    }
    if (!encoding.filters.isEmpty()) {
      lane.setFilters(encoding.filters);
    }
    lane.globalHeader = format.needsGlobalHeader();
    lane.options =
        (params, rate) -> {
          Map<String, String> all =
              new LinkedHashMap<>(
                  EncoderPlan.tuned(encoder, encoding.wishes, false)
                      .defaults()
                      .apply(params, rate));
          all.putAll(encoding.wishes.options);
          return all;
        };
    lane.fit =
        lane.type == MediaType.VIDEO
            ? new VideoFit(encoder, encoding.wishes, profile.has(ContainerTrait.SIDE_ALPHA))
            : new AudioFit(
                encoder,
                encoding.wishes.with(
                    wishes ->
                        wishes.silentLead = lane.source != null && needsSilentLead(lane.source)));
    if (lane.type == MediaType.AUDIO) {
      return;
    }
    boolean tooFast =
        encoder.name().equals("gif")
            && lane.source != null
            && CodecAccess.facts(lane.source.in(inputs).parameters()).frameRate().toDouble()
                > FASTEST_GIF.toDouble();
    lane.frameRate = Times.orElse(encoding.frameRate, tooFast ? FASTEST_GIF : Times.UNKNOWN);
    boolean fixed =
        Times.isKnown(lane.frameRate)
            || !encoder.frameRates().isEmpty()
            || profile.has(ContainerTrait.FIXED_RATE)
            || (format.isUntimed() && !isPictures() && !format.name().equals("null"));
    lane.rateMode =
        encoding.rateMode != null
            ? encoding.rateMode
            : fixed ? FrameRateMode.CONSTANT : FrameRateMode.VARIABLE;

    lane.keepsClock = true;
    lane.step = encoding.step;
    Predicate<NativeFrame> atTimes = KeyFrames.at(encoding.keyTimes);
    Duration interval =
        encoding.keyInterval != null || !encoding.keyTimes.isEmpty()
            ? encoding.keyInterval
            : segmentLength();
    Predicate<NativeFrame> atIntervals =
        interval == null ? frame -> false : KeyFrames.every(interval);
    lane.forcedKey = frame -> Boolean.logicalOr(atTimes.test(frame), atIntervals.test(frame));
    if (encoding.twoPass) {
      if (encoder.name().equals("libopenh264")) {
        throw new UnsupportedMediaException(
            "OpenH264 has no two-pass mode; x264 in the GPL build (org.bytedeco:ffmpeg-platform-gpl) has");
      }
      if (!encoding.wishes.options.containsKey("b")) {
        throw new IllegalArgumentException("Two passes aim at a bit rate; set one with bitRate()");
      }
      lane.pass = StreamPlan.BOTH_PASSES;
    }
  }
}
