package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNullElse;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Losses;
import io.kinema.internal.Settings;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.Fit;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.StreamPlanner.Refusal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Chooses the streams of each output of a typed job, and says why it leaves any out. */
final class TranscodePlanner {
  private static final List<MediaType> STREAM_ORDER =
      List.of(
          MediaType.VIDEO,
          MediaType.AUDIO,
          MediaType.SUBTITLE,
          MediaType.ATTACHMENT,
          MediaType.DATA,
          MediaType.UNKNOWN);

  private final TranscodeSpec job;
  private final List<MediaInfo> inputs;
  private final @Nullable ComplexGraph graph;
  private final List<OutputPlan> outputs = new ArrayList<>();
  private final List<Plan.Step> dropped = new ArrayList<>();
  private final List<Loss> losses = new ArrayList<>();
  private final Set<StreamRef> changing;
  private final EditPlan edits;

  TranscodePlanner(TranscodeSpec job, List<MediaInfo> inputs, Set<StreamRef> changing) {
    this.changing = changing;
    this.job = job;
    this.inputs = inputs;
    edits = new EditPlan(job, inputs);
    graph = job.graph().isEmpty() ? null : ComplexGraph.bind(job.graph(), inputs);
  }

  JobPlan plan() {
    for (TargetSpec target : job.targets()) {
      String disc = target.disc();
      outputs.add(output(disc == null ? target : DiscSettings.of(disc).prescribe(target)));
    }
    if (graph != null) {
      graph.requireConnected(outputs);
    }
    Map<StreamRef, DecodePlan> decodings = new HashMap<>();
    for (StreamRef ref : StreamRef.all(inputs)) {
      edits.whySuperseded(ref).ifPresent(why -> noteDropped(ref, 0, why));
      decodings.put(ref, decoding(ref));
    }
    Refusal noPlace = new Refusal("as Kinema writes it, this output has no place for it", false);
    for (StreamRef ref : edits.streams()) {
      if (job.wantsAll() && isUnused(ref)) {
        drop(ref, noPlace, 0, outputs.get(0).output());
      }
    }
    String threads = Integer.toString(job.threads());
    Map<String, String> options =
        Map.of("threads", threads, "aresample_swr_opts", Refilter.SAFE_DOWNMIX);
    return new JobPlan(outputs, decodings, graph, options, dropped, losses);
  }

  private boolean isUnused(Origin origin) {
    return outputs.stream().allMatch(output -> output.uses(origin) == 0);
  }

  private DecodePlan decoding(StreamRef ref) {
    StreamEdits own = edits.of(ref);
    boolean toSrgb =
        own.has(EditTrait.DRAWS)
            && ref.type() == MediaType.VIDEO
            && outputs.stream()
                .flatMap(output -> output.streams().stream())
                .filter(stream -> stream.origin().equals(ref))
                .allMatch(stream -> mapsColour(stream, ref));
    return DecodePlan.DEFAULT
        .withAutoRotate(!job.sources().get(ref.input()).unturned())
        .withEdits(own.withToSrgb(toSrgb));
  }

  private static boolean mapsColour(StreamPlan stream, StreamRef ref) {
    if (!(stream.action() instanceof StreamAction.Encode encode) || encode.fit() == null) {
      return false;
    }
    Fit fit = encode.fit().get();
    ref.facts().expectedParams().ifPresent(fit::foresee);
    return fit.lost().containsKey(Loss.Reason.COLOR);
  }

  private boolean inputsEnd() {
    return job.sources().stream().allMatch(source -> source.loops() >= 0)
        && inputs.stream().allMatch(input -> input.duration().isPresent());
  }

  private OutputPlan output(TargetSpec target) {
    OutputSpec tuned = OutputProfile.tune(job.protectedOutput(target));
    OutputSpec spec = inputsEnd() ? OutputProfile.listingAll(tuned) : tuned;
    OutputProfile profile = OutputProfile.of(spec);
    StreamPlanner planner =
        new StreamPlanner(new EncodePlanner(job, target, profile, inputs, edits), changing);
    Map<StreamRef, Refusal> refusals =
        target.mappings().isEmpty() ? chooseStreams(planner, profile, target) : Map.of();
    target.mappings().forEach(mapping -> map(mapping, planner, target));
    OutputPlan output =
        new OutputPlan(
                spec, target.start(), target.duration(), target.sizeLimit(), target.shortest())
            .withStreams(List.copyOf(planner.streams));
    for (StreamRef ref : edits.streams()) {
      boolean filtered = graph != null && graph.feeds().contains(ref);
      if (output.uses(ref) == 0 && !job.wantsAll() && !filtered) {
        drop(ref, refusals.get(ref), outputs.size(), spec);
      }
    }
    if (output.streams().stream()
        .allMatch(stream -> stream.type() == MediaType.ATTACHMENT || stream.isCoverArt())) {
      throw nothingFits(spec, refusals);
    }
    if (profile.has(ContainerTrait.PICTURES)
        && spec.kind() == OutputSpec.Kind.FILE
        && spec.fileName().matches(".*%\\d*d.*")) {
      String message =
          "Only one picture is in %s: a file's name is no pattern; Output.sequence writes numbered pictures"
              .formatted(spec.name());
      losses.add(Losses.ofOutput(Loss.Reason.DURATION, outputs.size(), message));
    }
    OutputPlan labelled = new Labelling(job, inputs, graph, target, profile, edits).apply(output);
    return new StaleTags(job, inputs, target, edits).remove(labelled, outputs.size(), losses);
  }

  private static MediaException nothingFits(OutputSpec output, Map<StreamRef, Refusal> refusals) {
    Set<String> reasons = new TreeSet<>();
    refusals.forEach(
        (ref, why) ->
            reasons.add("; " + ref.info().codec() + " " + ref.type() + ": " + why.text()));
    String message =
        "Cannot write " + output.name() + ": no stream can go into it" + String.join("", reasons);
    return refusals.values().stream().anyMatch(Refusal::lacksDecoder)
        ? new UnsupportedMediaException(message)
        : new InvalidMediaException(message);
  }

  private void drop(StreamRef ref, @Nullable Refusal refusal, int index, OutputSpec output) {
    if (isRestated(ref)) {
      noteDropped(ref, index, "it only repeats the chapters or the timecode tag");
    } else if (refusal == null) {
      noteDropped(ref, index, "not asked for");
    } else {
      noteDropped(ref, index, refusal.text());
      Loss.Reason reason = ref.info().isCoverArt() ? Loss.Reason.COVER : Loss.Reason.TRACK;
      String message =
          "%s lacks the %s of %s: %s"
              .formatted(output.name(), TrackNames.of(ref), ref, refusal.text());
      losses.add(Losses.ofStream(reason, index, ref.toString(), message));
    }
  }

  private void noteDropped(StreamRef ref, int index, String why) {
    String codec = ref.info().codec();
    dropped.add(new Plan.Step(index, ref.toString(), ref.type(), Plan.Action.DROP, codec, why));
  }

  /**
   * QuickTime keeps chapters and a timecode as tracks, which FFmpeg reads into their usual places
   * and writes anew.
   */
  private boolean isRestated(StreamRef ref) {
    MediaInfo input = inputs.get(ref.input());
    boolean chapters = ref.facts().tag() == Parameters.tagOf("text") && !input.chapters().isEmpty();
    boolean timecode =
        ref.facts().tag() == Parameters.tagOf("tmcd")
            && Infos.streams(input, MediaType.VIDEO).stream()
                .anyMatch(video -> video.tag("timecode").isPresent());
    return ref.type() == MediaType.DATA && (chapters || timecode);
  }

  private void map(TargetSpec.Mapping mapping, StreamPlanner planner, TargetSpec target) {
    String text = mapping.streams();
    List<? extends Origin> origins =
        text.startsWith("[")
            ? List.of(ComplexGraph.output(graph, text))
            : StreamRef.select(text.replaceFirst("\\?$", ""), inputs);
    boolean met = !origins.isEmpty() || text.endsWith("?");
    Settings.require(met, "No stream matches '%s'; a trailing ? makes that no error", text);
    for (Origin origin : origins) {
      EncodingSpec encoding =
          requireNonNullElse(mapping.encoding(), target.encoding(origin.type()));
      Optional<Refusal> refusal = planner.add(origin, encoding);
      if (refusal.isPresent()) {
        throw new UnsupportedMediaException(
            "Cannot write the " + origin.type() + " of " + origin + ": " + refusal.get().text());
      }
    }
  }

  private Map<StreamRef, Refusal> chooseStreams(
      StreamPlanner planner, OutputProfile profile, TargetSpec target) {
    Map<StreamRef, Refusal> refusals = new HashMap<>();
    for (MediaType type : STREAM_ORDER) {
      EncodingSpec encoding = target.encoding(type);
      ComplexGraph.outputs(graph).stream()
          .filter(pad -> pad.type() == type && isUnclaimed(pad))
          .forEach(pad -> planner.add(pad, encoding));
      if (encoding.mode() == EncodingSpec.Mode.DROP
          || planner.streams.stream().anyMatch(stream -> stream.type() == type)) {
        continue;
      }
      boolean several = type != MediaType.VIDEO && profile.has(ContainerTrait.TRACKS);
      StreamRef first = null;
      for (StreamRef ref : candidates(type, several, profile)) {
        // Another input's sound is for mixing, not a second language.
        boolean room =
            first == null || (several && (type != MediaType.AUDIO || first.input() == ref.input()));
        Optional<Refusal> refusal =
            room
                ? planner.add(ref, encoding)
                : StreamPlanner.refuse("another " + type + " stream was chosen");
        refusal.ifPresent(why -> refusals.put(ref, why));
        first = first == null && refusal.isEmpty() ? ref : first;
      }
    }
    if (!profile.has(ContainerTrait.PICTURES) && target.video().mode() != EncodingSpec.Mode.DROP) {
      edits.streams().stream()
          .filter(ref -> ref.info().isCoverArt())
          .forEach(ref -> planner.addCover(ref).ifPresent(why -> refusals.put(ref, why)));
    }
    return refusals;
  }

  private boolean isUnclaimed(Origin pad) {
    return isUnused(pad)
        && job.targets().stream()
            .flatMap(target -> target.mappings().stream())
            .noneMatch(mapping -> mapping.streams().equals(pad.toString()));
  }

  /** Where only one stream of a type goes, an input's best comes first. */
  private List<StreamRef> candidates(MediaType type, boolean several, OutputProfile profile) {
    Comparator<StreamRef> byInput = Comparator.comparingInt(StreamRef::input);
    return edits.streams().stream()
        .filter(ref -> ref.type() == type)
        .filter(ref -> !ref.info().isCoverArt() || profile.has(ContainerTrait.PICTURES))
        .sorted(byInput.thenComparing(ref -> !several && !isBest(ref)))
        .toList();
  }

  private boolean isBest(StreamRef ref) {
    StreamInfo best = inputs.get(ref.input()).best(ref.type()).orElse(null);
    return best != null && best.index() == ref.stream();
  }
}
