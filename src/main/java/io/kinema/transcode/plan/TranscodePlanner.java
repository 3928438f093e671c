package io.kinema.transcode.plan;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Plan;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.OutputSpec;
import io.kinema.track.encode.OutputProfile;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the streams of each output of a typed job, and gives a reason for each that it leaves
 * out.
 */
final class TranscodePlanner {
  private static final Pattern CONTAINER_TAGS =
      Pattern.compile("(?i)major_brand|minor_version|compatible_brands|encoder|duration|iTunSMPB");

  private final TranscodeSpec job;
  private final List<MediaInfo> inputs;
  private final JobPlan jobPlan = new JobPlan();

  TranscodePlanner(TranscodeSpec job, List<MediaInfo> inputs) {
    this.job = job;
    this.inputs = inputs;
  }

  JobPlan plan() {
    ComplexGraph graph = job.graph.isEmpty() ? null : ComplexGraph.bind(job.graph, inputs);
    jobPlan.graph = graph;
    StreamRef.all(inputs).stream()
        .filter(ref -> job.unturned.contains(ref.input()))
        .forEach(ref -> jobPlan.reading(ref).autoRotate = false);
    job.targets.forEach(this::plan);
    if (graph != null) {
      graph.requireConnected(jobPlan.lanes());
    }
    job.sources.stream()
        .map(source -> source.first().threads())
        .filter(threads -> threads > 0)
        .findFirst()
        .ifPresent(threads -> capThreads(threads.toString()));
    return jobPlan;
  }

  private void capThreads(String threads) {
    jobPlan.graphOptions.put("threads", threads);
    StreamRef.all(inputs).forEach(ref -> jobPlan.reading(ref).options.put("threads", threads));
    for (StreamPlan lane : jobPlan.lanes()) {
      lane.options =
          lane.options.andThen(
              options ->
                  options.containsKey("threads")
                      ? options
                      : Immutable.with(options, "threads", threads));
    }
  }

  private void plan(TargetSpec given) {
    TargetSpec target = given.disc == null ? given : withDisc(given, DiscSettings.of(given.disc));
    OutputPlan output = new OutputPlan(OutputProfile.tune(job.protectingInputs(target)));
    output.start = target.start;
    output.duration = target.duration;
    output.sizeLimit = target.sizeLimit;
    output.shortest = target.shortest;
    StreamPlanner choice = new StreamPlanner(job, target, output, inputs);
    Map<StreamRef, String> reasons = new HashMap<>();
    if (target.mappings.isEmpty()) {
      chooseStreams(choice, output, target, reasons);
    } else {
      target.mappings.forEach(mapping -> map(mapping, choice, target));
    }
    for (StreamRef ref : StreamRef.all(inputs)) {
      boolean used =
          output.lanes.stream().anyMatch(lane -> lane.label.equals(ref.toString()))
              || (jobPlan.graph != null && jobPlan.graph.feeds().contains(ref));
      if (!used) {
        drop(ref, reasons.get(ref), output);
      }
    }
    if (output.lanes.stream()
        .allMatch(lane -> lane.type == MediaType.ATTACHMENT || lane.isCoverArt())) {
      String message =
          "Cannot write "
              + output.output.name()
              + ": no stream can go into it"
              + reasons.entrySet().stream()
                  .map(
                      reason ->
                          "; "
                              + reason.getKey().in(inputs).codec()
                              + " "
                              + reason.getKey().in(inputs).type()
                              + ": "
                              + reason.getValue())
                  .sorted()
                  .distinct()
                  .collect(Collectors.joining());
      throw message.contains("no decoder")
          ? new UnsupportedMediaException(message)
          : new InvalidMediaException(message);
    }
    if (!target.dropsTags && !inputs.isEmpty()) {
      output.tags.putAll(inputs.get(0).tags());
    }
    liftOggTags(output, target);
    output.tags.keySet().removeIf(key -> CONTAINER_TAGS.matcher(key).matches());
    target.tags.forEach((key, value) -> setTag(output.tags, key, value));
    if (target.chapters != null) {
      output.chapters.addAll(target.chapters);
    } else {
      IntStream.range(0, inputs.size())
          .filter(i -> !inputs.get(i).chapters().isEmpty())
          .findFirst()
          .ifPresent(i -> output.carryChapters(inputs.get(i), job.sources.get(i)));
    }
    if (choice.isPictures()
        && output.output.kind() == OutputSpec.Kind.FILE
        && output.output.fileName().matches(".*%\\d*d.*")) {
      jobPlan.warnings.add(
          "Only one picture is in "
              + output.output.name()
              + ": a file's name is no pattern; Output.sequence writes numbered pictures");
    }
    output.ensureDefaults();
    jobPlan.outputs.add(output);
  }

  /** Ogg has no tags of the file: title and artist are its stream's, in and out. */
  private void liftOggTags(OutputPlan output, TargetSpec target) {
    List<StreamPlan> playing = output.lanes.stream().filter(StreamPlan::isContinuous).toList();
    StreamRef only = playing.size() == 1 ? playing.get(0).source : null;
    if (only != null
        && ContainerTraits.of(inputs.get(only.input()).format()).has(ContainerTrait.STREAM_TAGS)) {
      Map<String, String> own = playing.get(0).tags;
      only.in(inputs)
          .tags()
          .forEach(
              (key, value) -> {
                if (!key.equalsIgnoreCase("language") && own.remove(key, value)) {
                  setTag(output.tags, key, value);
                }
              });
    }
    if (OutputProfile.of(output.output).has(ContainerTrait.STREAM_TAGS)) {
      playing.forEach(lane -> target.tags.keySet().forEach(key -> setTag(lane.tags, key, "")));
    }
  }

  static void setTag(Map<String, String> tags, String key, String value) {
    tags.keySet().removeIf(key::equalsIgnoreCase);
    if (!value.isEmpty()) {
      tags.put(key, value);
    }
  }

  private void drop(StreamRef ref, @Nullable String unasked, OutputPlan output) {
    StreamInfo stream = ref.in(inputs);
    jobPlan.dropped.add(
        new Plan.Step(
            jobPlan.outputs.size(),
            ref.toString(),
            stream.type(),
            Plan.Action.DROP,
            stream.codec(),
            unasked != null ? unasked : "not asked for"));
    if (unasked != null) {
      jobPlan.warnings.add(
          "The "
              + stream.codec()
              + " "
              + stream.type()
              + " stream "
              + ref
              + " is not in "
              + output.output.name()
              + ": "
              + unasked);
    }
  }

  private void map(TargetSpec.Mapping mapping, StreamPlanner choice, TargetSpec target) {
    boolean optional = mapping.streams().endsWith("?");
    List<StreamPlan> lanes =
        mapping.streams().startsWith("[")
            ? List.of(fromGraph(ComplexGraph.output(jobPlan.graph, mapping.streams())))
            : StreamRef.select(mapping.streams().replaceFirst("\\?$", ""), inputs).stream()
                .map(ref -> StreamPlan.of(ref, inputs))
                .toList();
    if (lanes.isEmpty() && !optional) {
      throw new IllegalArgumentException(
          "No stream matches '" + mapping.streams() + "'; a trailing ? makes that no error");
    }
    for (StreamPlan lane : lanes) {
      choice
          .add(lane, mapping.encoding() != null ? mapping.encoding() : target.encoding(lane.type))
          .ifPresent(
              reason -> {
                throw new UnsupportedMediaException(
                    "Cannot write the " + lane.type + " of " + lane.label + ": " + reason);
              });
    }
  }

  private StreamPlan fromGraph(int output) {
    return StreamPlan.of(requireNonNull(jobPlan.graph), output);
  }

  private void chooseStreams(
      StreamPlanner choice, OutputPlan output, TargetSpec target, Map<StreamRef, String> reasons) {
    List<Graph.Pad> pads = jobPlan.graph == null ? List.of() : jobPlan.graph.pads().outputs();
    Set<Integer> taken =
        jobPlan.lanes().stream().map(lane -> lane.graphOutput).collect(Collectors.toSet());
    for (MediaType type :
        List.of(
            MediaType.VIDEO,
            MediaType.AUDIO,
            MediaType.SUBTITLE,
            MediaType.ATTACHMENT,
            MediaType.DATA,
            MediaType.UNKNOWN)) {
      EncodingSpec encoding = target.encoding(type);
      for (int pad = 0; pad < pads.size(); pad++) {
        String label = "[" + pads.get(pad).label() + "]";
        boolean mapped =
            job.targets.stream()
                .flatMap(other -> other.mappings.stream())
                .anyMatch(mapping -> mapping.streams().equals(label));
        if (pads.get(pad).type() == type && !taken.contains(pad) && !mapped) {
          choice.add(fromGraph(pad), encoding);
        }
      }
      if (encoding.mode == EncodingSpec.Mode.DROP
          || output.lanes.stream().anyMatch(lane -> lane.type == type)) {
        continue;
      }
      for (StreamRef ref : candidates(type, choice)) {
        List<StreamPlan> alike = output.lanes.stream().filter(lane -> lane.type == type).toList();
        boolean several =
            type != MediaType.VIDEO
                && choice.profile.has(ContainerTrait.TRACKS)
                && (type != MediaType.AUDIO
                    || alike.stream()
                        .allMatch(lane -> requireNonNull(lane.source).input() == ref.input()));
        (alike.isEmpty() || several
                ? choice.add(StreamPlan.of(ref, inputs), encoding)
                : Optional.of("another " + type + " stream was chosen"))
            .ifPresent(reason -> reasons.put(ref, reason));
      }
    }
    StreamRef.all(inputs).stream()
        .filter(
            ref ->
                ref.in(inputs).isCoverArt()
                    && !choice.isPictures()
                    && target.encoding(MediaType.VIDEO).mode != EncodingSpec.Mode.DROP)
        .forEach(
            ref ->
                choice
                    .addCover(StreamPlan.of(ref, inputs))
                    .ifPresent(reason -> reasons.put(ref, reason)));
  }

  /** Where only one stream of a type goes, an input's best comes first. */
  private List<StreamRef> candidates(MediaType type, StreamPlanner choice) {
    boolean one = type == MediaType.VIDEO || !choice.profile.has(ContainerTrait.TRACKS);
    return StreamRef.all(inputs).stream()
        .filter(
            ref ->
                ref.in(inputs).type() == type
                    && (!ref.in(inputs).isCoverArt() || choice.isPictures()))
        .sorted(
            Comparator.comparingInt(StreamRef::input)
                .thenComparing(
                    ref ->
                        one
                            && inputs
                                .get(ref.input())
                                .best(type)
                                .filter(best -> best.index() == ref.stream())
                                .isEmpty()))
        .toList();
  }

  private static TargetSpec withDisc(TargetSpec target, DiscSettings disc) {
    return Settings.changed(
        target,
        copy -> {
          copy.output =
              requireNonNull(target.output)
                  .withFormat(disc.format())
                  .withDefaults(Immutable.with(disc.muxer(), "max_delay", "700000"));
          copy.byType =
              Immutable.with(
                  Immutable.with(
                      target.byType,
                      MediaType.VIDEO,
                      prescribe(
                          target.encoding(MediaType.VIDEO),
                          disc.videoCodec(),
                          disc.video(),
                          video -> {
                            video.frameRate = disc.frameRate();
                            video.wishes.size = disc.size();
                            video.wishes.screens =
                                List.of(Rational.of(4, 3), Rational.of(16, 9))
                                    .subList(0, disc.format().equals("vcd") ? 1 : 2);
                            video.wishes.pixelFormat = disc.pixelFormat();
                          })),
                  MediaType.AUDIO,
                  prescribe(
                      target.encoding(MediaType.AUDIO),
                      disc.audioCodec(),
                      disc.audio(),
                      audio -> {
                        audio.wishes.sampleRate = disc.sampleRate();
                        audio.wishes.layout = disc.channels() == 2 ? "stereo" : audio.wishes.layout;
                      }));
        });
  }

  private static EncodingSpec prescribe(
      EncodingSpec given, String codec, Map<String, String> options, Consumer<EncodingSpec> more) {
    return given.mode == EncodingSpec.Mode.DROP
        ? given
        : Settings.changed(
            given,
            copy -> {
              Map<String, String> merged = new LinkedHashMap<>(options);
              merged.putAll(given.wishes.options);
              copy.needsEncoding = "the disc's standard";
              copy.wishes =
                  given.wishes.with(
                      wishes -> {
                        wishes.codec = codec;
                        wishes.options = merged;
                      });
              more.accept(copy);
            });
  }
}
