package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.edit.PlannedEdit;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Decides for each stream of one typed output whether it is copied or encoded. */
final class StreamPlanner {
  /** Without these a stream would be another, so they stay where all other tags are dropped. */
  private static final Pattern ESSENTIAL_TAGS =
      Pattern.compile("(?i)language|filename|mimetype|alpha_mode");

  final List<StreamPlan> streams = new ArrayList<>();
  private final TargetSpec target;
  private final OutputProfile profile;
  private final Set<StreamRef> changing;
  private final EditPlan edits;
  private final EncodePlanner encodings;

  StreamPlanner(
      TranscodeSpec job,
      TargetSpec target,
      OutputProfile profile,
      List<MediaInfo> inputs,
      Set<StreamRef> changing,
      EditPlan edits) {
    this.changing = changing;
    this.edits = edits;
    this.target = target;
    this.profile = profile;
    encodings = new EncodePlanner(job, target, profile, inputs, edits);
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
            : encodings.defaultCodec(origin, encoding.encoder());
    Optional<String> why = ref == null ? Optional.of("filtered") : whyEncoded(ref, encoding);
    if (ref != null && why.isEmpty() && (!codec.isEmpty() || ref.type() == MediaType.SUBTITLE)) {
      boolean couldEncode = !codec.isEmpty() && whyNotEncoded(ref, codec).isEmpty();
      return accept(copy(ref, "it already fits", couldEncode), encoding);
    }
    if (codec.isEmpty()) {
      return refuse(
          Refusal.Reason.NO_PLACE,
          "as Kinema writes it, this output holds no "
              + origin.type()
              + (origin.type() == MediaType.DATA ? " tracks" : ""));
    }
    Optional<Refusal> refusal = ref == null ? Optional.empty() : whyNotEncoded(ref, codec);
    if (refusal.isPresent()) {
      return refusal;
    }
    StreamPlan encoded =
        StreamPlan.encode(
            origin, encodings.encode(origin, Codec.encoder(codec), encoding), why.orElseThrow());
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
                                    .map(PlannedEdit::edit)
                                    .filter(edit -> edit.turn().isEmpty())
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
        : encodings.check(ref).whyNotCopied(encoding.encoder());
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
}
