package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNullElse;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Losses;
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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the streams of each output of a typed job, and gives a reason for each that it leaves
 * out.
 */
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
    job.targets()
        .forEach(
            target ->
                outputs.add(
                    output(
                        target.disc() == null
                            ? target
                            : DiscSettings.of(target.disc()).prescribe(target))));
    if (graph != null) {
      graph.requireConnected(outputs);
    }
    edits
        .superseded()
        .forEach(
            (ref, why) ->
                dropped.add(
                    new Plan.Step(
                        0, ref.toString(), ref.type(), Plan.Action.DROP, ref.info().codec(), why)));
    if (job.wantsAll()) {
      edits.streams().stream()
          .filter(ref -> outputs.stream().allMatch(output -> output.uses(ref) == 0))
          .forEach(
              ref ->
                  drop(
                      ref,
                      new Refusal(
                          Refusal.Reason.NO_PLACE,
                          "as Kinema writes it, this output has no place for it"),
                      0,
                      outputs.get(0).output()));
    }
    Map<StreamRef, DecodePlan> decodings =
        StreamRef.all(inputs).stream().collect(Collectors.toMap(ref -> ref, this::decoding));
    return new JobPlan(
        outputs,
        decodings,
        graph,
        Map.of(
            "threads",
            Integer.toString(job.threads()),
            "aresample_swr_opts",
            Refilter.SAFE_DOWNMIX),
        dropped,
        losses);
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
    StreamPlanner planner = new StreamPlanner(job, target, profile, inputs, changing, edits);
    Map<StreamRef, Refusal> refusals =
        target.mappings().isEmpty() ? chooseStreams(planner, profile, target) : Map.of();
    target.mappings().forEach(mapping -> map(mapping, planner, target));
    OutputPlan output =
        new OutputPlan(
                spec, target.start(), target.duration(), target.sizeLimit(), target.shortest())
            .withStreams(List.copyOf(planner.streams));
    for (StreamRef ref : edits.streams()) {
      if (output.uses(ref) == 0
          && !job.wantsAll()
          && (graph == null || !graph.feeds().contains(ref))) {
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
      losses.add(
          Losses.ofOutput(
              Loss.Reason.DURATION,
              outputs.size(),
              "Only one picture is in "
                  + spec.name()
                  + ": a file's name is no pattern; Output.sequence writes numbered pictures"));
    }
    return new StaleTags(job, inputs, target, edits)
        .remove(
            new Labelling(job, inputs, graph, target, profile, edits).apply(output),
            outputs.size(),
            losses);
  }

  private static MediaException nothingFits(OutputSpec output, Map<StreamRef, Refusal> refusals) {
    String reasons =
        refusals.entrySet().stream()
            .map(
                each ->
                    "; "
                        + each.getKey().info().codec()
                        + " "
                        + each.getKey().type()
                        + ": "
                        + each.getValue().text())
            .sorted()
            .distinct()
            .collect(Collectors.joining());
    String message = "Cannot write " + output.name() + ": no stream can go into it" + reasons;
    return refusals.values().stream()
            .anyMatch(refusal -> refusal.reason() == Refusal.Reason.NO_DECODER)
        ? new UnsupportedMediaException(message)
        : new InvalidMediaException(message);
  }

  private void drop(StreamRef ref, @Nullable Refusal refusal, int index, OutputSpec output) {
    String codec = ref.info().codec();
    boolean restated = isRestated(ref);
    String reason =
        restated
            ? "it only repeats the chapters or the timecode tag"
            : refusal != null ? refusal.text() : "not asked for";
    dropped.add(new Plan.Step(index, ref.toString(), ref.type(), Plan.Action.DROP, codec, reason));
    if (refusal != null && !restated) {
      losses.add(
          Losses.ofStream(
              ref.info().isCoverArt() ? Loss.Reason.COVER : Loss.Reason.TRACK,
              index,
              ref.toString(),
              "%s lacks the %s of %s: %s"
                  .formatted(output.name(), TrackNames.of(ref), ref, reason)));
    }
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
            && input.streams().stream()
                .anyMatch(
                    stream ->
                        stream.type() == MediaType.VIDEO && stream.tag("timecode").isPresent());
    return ref.type() == MediaType.DATA && (chapters || timecode);
  }

  private void map(TargetSpec.Mapping mapping, StreamPlanner planner, TargetSpec target) {
    String text = mapping.streams();
    List<? extends Origin> origins =
        text.startsWith("[")
            ? List.of(ComplexGraph.output(graph, text))
            : StreamRef.select(text.replaceFirst("\\?$", ""), inputs);
    if (origins.isEmpty() && !text.endsWith("?")) {
      throw new IllegalArgumentException(
          "No stream matches '" + text + "'; a trailing ? makes that no error");
    }
    for (Origin origin : origins) {
      Optional<Refusal> refusal =
          planner.add(
              origin, requireNonNullElse(mapping.encoding(), target.encoding(origin.type())));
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
                : Optional.of(
                    new Refusal(
                        Refusal.Reason.OTHER_CHOSEN, "another " + type + " stream was chosen"));
        refusal.ifPresent(why -> refusals.put(ref, why));
        first = first == null && refusal.isEmpty() ? ref : first;
      }
    }
    if (!profile.has(ContainerTrait.PICTURES)
        && target.encoding(MediaType.VIDEO).mode() != EncodingSpec.Mode.DROP) {
      edits.streams().stream()
          .filter(ref -> ref.info().isCoverArt())
          .forEach(ref -> planner.addCover(ref).ifPresent(why -> refusals.put(ref, why)));
    }
    return refusals;
  }

  private boolean isUnclaimed(Origin pad) {
    return outputs.stream().allMatch(output -> output.uses(pad) == 0)
        && job.targets().stream()
            .flatMap(target -> target.mappings().stream())
            .noneMatch(mapping -> mapping.streams().equals(pad.toString()));
  }

  /** Where only one stream of a type goes, an input's best comes first. */
  private List<StreamRef> candidates(MediaType type, boolean several, OutputProfile profile) {
    return edits.streams().stream()
        .filter(
            ref ->
                ref.type() == type
                    && (!ref.info().isCoverArt() || profile.has(ContainerTrait.PICTURES)))
        .sorted(
            Comparator.comparingInt(StreamRef::input)
                .thenComparing(
                    ref ->
                        !several
                            && inputs
                                .get(ref.input())
                                .best(type)
                                .filter(best -> best.index() == ref.stream())
                                .isEmpty()))
        .toList();
  }
}
