package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNullElse;

import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.format.StreamInfo;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.edit.PlannedEdit;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.tag.Languages;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Decides for each stream of one typed output whether it is copied or encoded. */
final class StreamPlanner {
  /** These say what a stream is, so they stay when all other tags are dropped. */
  private static final Pattern ESSENTIAL_TAGS =
      Pattern.compile("(?i)language|filename|mimetype|alpha_mode");

  /** Why a stream cannot go into an output, in words for the user. */
  record Refusal(String text, boolean lacksDecoder) {}

  final List<StreamPlan> streams = new ArrayList<>();
  private final TargetSpec target;
  private final OutputProfile profile;
  private final Set<StreamRef> changing;
  private final EditPlan edits;
  private final EncodePlanner encodings;

  StreamPlanner(EncodePlanner encodings, Set<StreamRef> changing) {
    this.encodings = encodings;
    this.changing = changing;
    target = encodings.target();
    profile = encodings.profile();
    edits = encodings.edits();
  }

  /** Adds a stream to the output, or returns why it cannot go there. */
  Optional<Refusal> add(Origin origin, EncodingSpec given) {
    if (given.mode() == EncodingSpec.Mode.DROP) {
      return Optional.empty();
    }
    StreamRef ref = origin instanceof StreamRef stream ? stream : null;
    boolean keepsCover =
        given.mode() == EncodingSpec.Mode.AUTO && !profile.has(ContainerTrait.PICTURES);
    if (keepsCover && ref != null && ref.info().isCoverArt()) {
      return addCover(ref);
    }
    EncodingSpec encoding = withQuality(origin.type(), given);
    if (ref != null && !edits.language(ref).isEmpty()) {
      encoding = encoding.withTags(Tags.with(given.tags(), "language", edits.language(ref)));
    }
    if (encoding.mode() == EncodingSpec.Mode.COPY) {
      if (ref == null) {
        throw new IllegalArgumentException(
            "The filter output " + origin + " cannot be copied; it must be encoded");
      }
      return accept(copy(ref, "asked for", false), encoding);
    }
    boolean attaches = profile.has(ContainerTrait.ATTACHMENTS);
    if (attaches && ref != null && ref.type() == MediaType.ATTACHMENT) {
      return accept(StreamPlan.copy(ref, "attached"), encoding);
    }
    String named = encoding.encoder().codec();
    String codec = named != null ? named : encodings.defaultCodec(origin, encoding.encoder());
    Optional<String> why = ref == null ? Optional.of("filtered") : whyEncoded(ref, encoding);
    if (ref != null && why.isEmpty() && (!codec.isEmpty() || ref.type() == MediaType.SUBTITLE)) {
      boolean couldEncode = !codec.isEmpty() && whyNotEncoded(ref, codec).isEmpty();
      return accept(copy(ref, "it already fits", couldEncode), encoding);
    }
    if (codec.isEmpty()) {
      String what = origin.type() + (origin.type() == MediaType.DATA ? " tracks" : "");
      return refuse("as Kinema writes it, this output holds no " + what);
    }
    Optional<Refusal> refusal = ref == null ? Optional.empty() : whyNotEncoded(ref, codec);
    if (refusal.isPresent()) {
      return refusal;
    }
    StreamAction.Encode action = encodings.encode(origin, Codec.encoder(codec), encoding);
    StreamPlan encoded = StreamPlan.encode(origin, action, why.orElseThrow());
    return accept(encoded.withDisposition(Disposition.ATTACHED_PIC, false), encoding);
  }

  /**
   * A turn goes into the display matrix, and subtitles are moved as packets. No other edit leaves a
   * stream as it is.
   */
  private StreamPlan copy(StreamRef ref, String reason, boolean couldEncode) {
    StreamEdits own = edits.of(ref);
    for (PlannedEdit step : own.steps()) {
      if (step.edit().turn().isEmpty()) {
        throw copiedDespite(ref.type(), step.edit().noun());
      }
    }
    Orientation turn = own.turn().orElseThrow();
    if (ref.type() == MediaType.ATTACHMENT) {
      return StreamPlan.copy(ref, reason);
    }
    Parameters stream = ref.facts();
    if (turn != Orientation.UPRIGHT) {
      stream = stream.withOrientation(DisplayMatrix.then(stream.orientation(), turn));
    }
    return StreamPlan.copy(ref, reason)
        .withAction(new StreamAction.Copy(stream, false, couldEncode));
  }

  private static IllegalArgumentException copiedDespite(MediaType type, String change) {
    return new IllegalArgumentException(
        "The %s is copied, so it cannot be given %s".formatted(type, change));
  }

  static Optional<Refusal> refuse(String text) {
    return Optional.of(new Refusal(text, false));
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
            .withTags(fitted(Tags.with(tags, encoding.tags())))
            .withSampleEntry(profile)
            .withDispositions(requireNonNullElse(encoding.dispositions(), stream.dispositions()))
            .withBitstreamFilters(encoding.bitstreamFilters())
            .withMostFrames(onePicture ? 1 : encoding.mostFrames()));
    return Optional.empty();
  }

  /** Puts the language and title in the forms that the container keeps. */
  private Map<String, String> fitted(Map<String, String> tags) {
    String given = Tags.find(tags, "language").orElse("");
    // A language keeps its region in a container that takes any text.
    boolean verbatim =
        given.length() != 2 && profile.capacity().streamTags().matcher("any").matches();
    boolean mov = profile.has(ContainerTrait.MAC_LANGUAGES);
    String code = mov ? Languages.forMov(given) : Languages.threeLetters(given);
    Map<String, String> fitted = verbatim ? tags : Tags.with(tags, "language", code);
    // Many players, and FFmpeg itself, read an MP4 track's title only from its handler's name.
    return Tags.find(fitted, "title")
        .filter(title -> profile.has(ContainerTrait.QUICKTIME))
        .map(title -> Tags.with(fitted, "handler_name", title))
        .orElse(fitted);
  }

  Optional<Refusal> addCover(StreamRef ref) {
    StreamPlan cover = Covers.plan(ref, profile, streams);
    if (cover == null) {
      return refuse(
          "as Kinema writes it, " + profile.container().name() + " holds no such cover art");
    }
    streams.add(cover);
    return Optional.empty();
  }

  /** The target's quality is for the video, or for the audio if there is none. */
  private EncodingSpec withQuality(MediaType type, EncodingSpec given) {
    boolean hasVideo = streams.stream().anyMatch(other -> other.type() == MediaType.VIDEO);
    boolean applies = type == MediaType.VIDEO || (type == MediaType.AUDIO && !hasVideo);
    if (target.quality() == null || !applies) {
      return given;
    }
    if (given.mode() == EncodingSpec.Mode.COPY) {
      throw copiedDespite(type, "a quality");
    }
    EncoderSettings settings = given.encoder().withQuality(target.quality());
    return given.withEncoder(settings).withNeedsEncoding("quality");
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
      return Optional.of(
          new Refusal("this build of FFmpeg has no decoder for " + stream.codec(), true));
    }
    if (ref.type() != MediaType.SUBTITLE && stream.video().isEmpty() && stream.audio().isEmpty()) {
      return refuse("it has no data that tells its format");
    }
    if (ref.type() == MediaType.SUBTITLE && !ref.suits(Codec.encoder(codec))) {
      return refuse("subtitles cannot be converted between pictures and text");
    }
    return Optional.empty();
  }
}
