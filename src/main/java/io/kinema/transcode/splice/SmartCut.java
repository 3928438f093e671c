package io.kinema.transcode.splice;

import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.PixelFormat;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.SideData;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.Quality;
import io.kinema.track.encode.VideoFit;
import io.kinema.transcode.edit.Cut;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.splice.CutScan.Unfit;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a job that only cuts its video into one that copies all of it but the edges. Cuts move to
 * the bounds of frames, so that every frame keeps its length.
 */
public final class SmartCut {
  /** Far above the usual, so that the edges look like what is copied. */
  private static final int EDGE_QUALITY = 85;

  /** The profiles of H.264 that have less than an encoder would use, by their numbers. */
  private static final Map<Integer, List<String>> LOW_PROFILES =
      Map.of(66, List.of("baseline", "constrained_baseline"), 77, List.of("main", "main"));

  private final TranscodeSpec given;
  private TranscodeSpec job;
  private @Nullable StreamRef video;
  private @Nullable Splice splice;
  private String reason = "";

  public SmartCut(TranscodeSpec asked, List<MediaInfo> inputs) {
    EncodingSpec picture = picture(asked);
    boolean copies = picture.mode() == EncodingSpec.Mode.COPY;
    given = copies ? withPicture(asked, picture.withMode(EncodingSpec.Mode.AUTO)) : asked;
    job = given;
    JobPlan plan = given.toJob().planner().plan(inputs, Set.of());
    StreamPlan stream = videoOf(plan).orElse(null);
    if (stream != null) {
      video = (StreamRef) stream.origin();
      try {
        requireSpliceable(video, plan.firstOutput().profile(), inputs.get(0));
        reason = scan(video);
      } catch (Unfit unfit) {
        reason = "no smart cut: " + unfit.getMessage();
        job = unfit instanceof CutScan.Mismatch ? inOwnCodec(video) : job;
      }
    }
  }

  /** Returns the job so that it keeps the codec and the HDR, as a smart cut would have. */
  private TranscodeSpec inOwnCodec(StreamRef ref) {
    FrameParameters frames = ref.facts().expectedParams().orElse(null);
    boolean hdr = frames != null && frames.isHdr() && Pixels.bitDepth(frames.format()) > 8;
    EncoderSettings own = picture(given).encoder().withCodec(ref.info().codec());
    return withPicture(given, picture(given).withEncoder(own.withKeepHdr(hdr || own.keepHdr())));
  }

  private static EncodingSpec picture(TranscodeSpec job) {
    return job.targets().get(0).encoding(MediaType.VIDEO);
  }

  private static TranscodeSpec withPicture(TranscodeSpec job, EncodingSpec picture) {
    return job.withTarget(job.targets().get(0).withEncoding(MediaType.VIDEO, picture));
  }

  private static Optional<StreamPlan> videoOf(JobPlan plan) {
    return plan.firstOutput().streams().stream()
        .filter(stream -> stream.isMovingPicture() && stream.isEncoded())
        .findFirst();
  }

  private void requireSpliceable(StreamRef ref, OutputProfile profile, MediaInfo input)
      throws Unfit {
    TargetSpec target = given.targets().get(0);
    EncodingSpec picture = target.encoding(MediaType.VIDEO);
    Parameters facts = ref.facts();
    String codec = ref.info().codec();
    String pixels =
        ref.info().video().flatMap(VideoInfo::pixelFormat).map(PixelFormat::name).orElse("unknown");
    boolean holds =
        profile.plays(MediaType.VIDEO, codec)
            || (profile.has(ContainerTrait.QUICKTIME) && profile.container().supports(codec));
    Unfit.throwIf(
        !given.sources().get(0).isPlain(), "the source is joined, looped, offset or live");
    Unfit.throwIf(
        picture.mode() != EncodingSpec.Mode.AUTO
            || !picture.needsEncoding().isEmpty()
            || picture.encoder().fit() != null
            || picture.mostFrames() != Long.MAX_VALUE
            || target.quality() != null,
        "settings change the video");
    Unfit.throwIf(!onlyCuts(), "it has edits other than cuts");
    Unfit.throwIf(!CodecTrait.SPLICEABLE.appliesTo(facts), codec + " cannot be spliced");
    Unfit.throwIf(
        !holds || profile.has(ContainerTrait.PLAYLIST) || profile.has(ContainerTrait.FIXED_RATE),
        codec + " is not copied into " + profile.container().name());
    Unfit.throwIf(Infos.has(input, ContainerTrait.NO_PTS), "its frames have no times of their own");
    Unfit.throwIf(facts.isInterlaced(), "it is interlaced");
    Codec encoder =
        Codec.findEncoder(codec)
            .orElseThrow(() -> new Unfit("this build has no encoder for " + codec));
    String plain = pixels.replace("yuvj", "yuv");
    boolean takes = encoder.pixelFormats().stream().anyMatch(format -> format.name().equals(plain));
    Unfit.throwIf(!takes, "this build cannot encode " + codec + " in " + pixels);
    Size size = Size.of(Math.max(1, facts.width()), Math.max(1, facts.height()));
    Unfit.throwIf(!VideoFit.takes(encoder, size), "its encoder cannot make that size");
    Unfit.throwIf(
        facts.has(StreamFlag.SIDE_ALPHA)
            || IntStream.of(facts.cropping()).sum() > 0
            || SideData.names(facts, false).contains(SideData.DOLBY_VISION),
        "it has alpha, a crop or Dolby Vision's data");
    boolean turns = profile.has(ContainerTrait.QUICKTIME) || profile.has(ContainerTrait.ANY_CODEC);
    Unfit.throwIf(
        facts.orientation() != Orientation.UPRIGHT && !turns, "it must be turned upright");
  }

  /** All cuts become one at the start, so none may follow an edit that needs the clip's length. */
  private boolean onlyCuts() {
    boolean lengthUsed = false;
    for (EditSpec edit : given.edits()) {
      lengthUsed |= edit.has(EditTrait.NEEDS_LENGTH);
      if (isCut(edit) ? lengthUsed : edit.touchesPicture()) {
        return false;
      }
    }
    return true;
  }

  private static boolean isCut(EditSpec edit) {
    return edit.traits().equals(Set.of(EditTrait.RETIMES)) && edit.after(TimeMap.SAME).speed() == 1;
  }

  /** Finds the parts, and returns words for the plan. */
  private String scan(StreamRef ref) throws Unfit {
    SourceSpec trimmed = given.sources().get(0);
    SourceSpec whole = trimmed.withSeek(Times.NONE).withDuration(Times.NONE);
    long from = Math.max(0, trimmed.seek());
    long until = trimmed.duration() == Times.NONE ? Span.OPEN : from + trimmed.duration();
    TimeMap map = TimeMap.SAME.keeping(List.of(new Span(from, until)));
    for (EditSpec edit : given.edits()) {
      map = edit.after(map);
    }
    List<Splice.Part> parts = new ArrayList<>();
    List<Span> kept = new ArrayList<>();
    Rational base = ref.facts().timeBase();
    boolean halves =
        EncoderTraits.of(Codec.encoder(ref.info().codec())).has(EncoderTraits.Trait.FEW_THREADS);
    long frames = 0;
    long written = 0;
    long reached = 0;
    for (Span range : map.kept()) {
      Span left = new Span(Math.max(reached, range.start()), Math.max(reached, range.end()));
      CutScan scan = new CutScan(given.toJob(), whole, ref, left);
      Span found = scan.span(scan.start, scan.end);
      // Before the first frame and after the last, the sound goes on as it was asked to.
      boolean any = found.length() > 0;
      boolean snapsStart = any && found.start() <= range.start() + CutScan.NEAR;
      boolean snapsEnd = any && found.end() >= range.end() - CutScan.NEAR;
      long start = snapsStart ? found.start() : left.start();
      reached = Math.max(reached, snapsEnd ? found.end() : range.end());
      kept.add(new Span(start, reached));
      long first = Times.ticks(start, base);
      parts.addAll(scan.parts(written - first, halves));
      written += Times.ticks(reached, base) - first;
      frames += scan.count();
    }
    List<Splice.Copied> copies = Splice.copies(parts);
    long copied = copies.stream().mapToLong(copy -> copy.times().length).sum();

    job =
        TranscodeSpec.of(List.of(whole))
            .withTargets(given.targets())
            .withEdit(new Cut(kept, true), null)
            .withLength(given.length() == Times.NONE ? Times.NONE : given.length() + from);
    Iterator<SourceSpec> others = given.sources().listIterator(1);
    for (EditSpec edit : given.edits()) {
      if (!isCut(edit)) {
        job = job.withEdit(edit, edit.has(EditTrait.READS_FILE) ? others.next().first() : null);
      }
    }
    if (copied == 0) {
      return "no smart cut: nothing that is kept starts at a key frame that stands alone";
    }
    StreamAction.Encode edges = edges(ref);
    if (copied < frames) {

      EdgeTrial.check(given.toJob(), whole, ref, copies.get(0).span(), edges.encoder());
    }
    splice =
        new Splice(whole, List.copyOf(parts), edges, DecodePlan.DEFAULT.withAutoRotate(false), 2);
    return "smart cut: %s of %s frames are encoded".formatted(frames - copied, frames);
  }

  private static StreamAction.Encode edges(StreamRef ref) {
    Codec encoder = Codec.encoder(ref.info().codec());
    // Without reordering, the edges fit under any delay that the copied frames have.
    Map<String, String> options = Map.of("bf", "0");
    List<String> profile =
        ref.info().codec().equals("h264") ? LOW_PROFILES.get(ref.facts().profile() & 0xff) : null;
    if (profile != null) {
      String name = profile.get(EncoderTraits.of(encoder).quality() == Quality.OPENH264 ? 1 : 0);
      options = Immutable.with(options, "profile", name);
      options = Immutable.with(options, "coder", name.equals("main") ? "cabac" : "cavlc");
    }
    EncoderSettings settings =
        EncoderSettings.DEFAULT.withQuality(EDGE_QUALITY).withOptions(options);
    return StreamAction.Encode.of(ref, settings.toSpec(encoder, true), "");
  }

  /** Returns the job with its cuts at the bounds of frames; unchanged if it cannot be spliced. */
  public TranscodeSpec job() {
    return job;
  }

  /** Returns a run of {@link #job} whose video is spliced, or else says why not. */
  public Job spliced(Job run) {
    return run.withPlanner(
        (inputs, changing) -> spliced(run.planner().plan(inputs, changing), changing));
  }

  private JobPlan spliced(JobPlan plan, Set<StreamRef> changing) {
    StreamPlan stream = videoOf(plan).orElse(null);
    if (stream == null || video == null) {
      return plan;
    }
    if (splice == null || changing.contains(video)) {
      String why = splice == null ? reason : "no smart cut: its parts do not join";
      return plan.replacing(stream, stream.withReason(why));
    }
    StreamPlan copy =
        StreamPlan.copy(video, reason)
            .withTags(stream.tags())
            .withDispositions(stream.dispositions())
            .withBitstreamFilters(stream.bitstreamFilters())
            .withProducer(splice);
    return plan.replacing(stream, copy.withSampleEntry(plan.firstOutput().profile()));
  }
}
