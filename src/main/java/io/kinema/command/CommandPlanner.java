package io.kinema.command;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Plan;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Escape;
import io.kinema.internal.Options;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a command line into a plan, once its inputs are open. */
record CommandPlanner(Arguments arguments, List<SourceSpec> sources, List<OutputSpec> outputs) {
  JobPlan plan(List<MediaInfo> inputs) {
    if (outputs.isEmpty()) {
      throw new IllegalArgumentException("The command has no output file");
    }
    JobPlan jobPlan = new JobPlan();
    String graphs =
        arguments.global.all("filter_complex").stream()
            .map(graph -> graph.value().strip().replaceFirst(";$", ""))
            .collect(Collectors.joining(";"));
    ComplexGraph graph = graphs.isEmpty() ? null : ComplexGraph.bind(graphs, inputs);
    jobPlan.graph = graph;
    for (int index = 0; index < outputs.size(); index++) {
      jobPlan.outputs.add(output(index, inputs, jobPlan));
    }
    if (graph != null) {
      graph.requireConnected(jobPlan.lanes());
    }
    for (StreamRef ref : StreamRef.all(inputs)) {
      StreamInfo stream = ref.in(inputs);
      List<StreamPlan> users =
          jobPlan.lanes().stream().filter(lane -> ref.equals(lane.source)).toList();
      if (users.isEmpty() && (graph == null || !graph.feeds().contains(ref))) {
        jobPlan.dropped.add(
            new Plan.Step(
                0, ref.toString(), stream.type(), Plan.Action.DROP, stream.codec(), "not mapped"));
        continue;
      }
      JobPlan.Reading reading = jobPlan.reading(ref);
      InputFlags.read(arguments.inputs.get(ref.input()), inputs.get(ref.input()), stream, reading);
      Orientation orientation = reading.orientation;
      if (orientation != null) {
        users.forEach(
            lane -> lane.copied = requireNonNull(lane.copied).withOrientation(orientation));
      }
    }
    graphOptions(jobPlan);
    return jobPlan;
  }

  private OutputPlan output(int index, List<MediaInfo> inputs, JobPlan jobPlan) {
    Section flags = arguments.outputs.get(index);
    OutputPlan output = new OutputPlan(outputs.get(index));
    OutputFormat format = OutputFormat.of(output.output);
    output.start = flags.time("ss");
    output.duration = flags.duration();
    output.shortest = flags.isOn("shortest");
    output.sizeLimit =
        flags
            .get("fs")
            .map(bytes -> (long) Section.number("fs", bytes, 1, 1e18))
            .orElse(Long.MAX_VALUE);
    output.lanes.addAll(
        new Mapping(arguments, flags, inputs, format, jobPlan.graph).choose(index == 0));
    if (output.lanes.isEmpty() && !format.allowsNoStreams()) {
      throw new InvalidMediaException(
          "Cannot write " + output.output.name() + ": no stream goes into it");
    }
    MetadataFlags metadata = new MetadataFlags(flags, output, inputs);
    metadata.carryOver(sources);
    for (int i = 0; i < output.lanes.size(); i++) {
      StreamPlan lane = output.lanes.get(i);
      StreamRef ref = lane.source;
      StreamFlags stream = new StreamFlags(flags, output, i);
      if (!stream.chooseCodec()) {
        continue;
      }
      if (ref != null
          && lane.type == MediaType.SUBTITLE
          && ComplexGraph.isPictureSubtitles(ref.in(inputs))
              != requireNonNull(lane.encoder)
                  .capabilities()
                  .contains(Codec.Capability.BITMAP_SUBTITLES)) {
        throw new UnsupportedMediaException(
            "The subtitles of " + ref + " cannot be converted between pictures and text");
      }
      boolean alone =
          ref != null
              && inputs.get(ref.input()).streams().size() == 1
              && sources.get(ref.input()).offset == 0;
      stream.configureEncoder(arguments.global, alone, jobPlan.lanes().size() + i);
    }
    metadata.apply();
    return output;
  }

  private void graphOptions(JobPlan jobPlan) {
    arguments
        .global
        .get("filter_threads")
        .ifPresent(count -> jobPlan.graphOptions.put("threads", count));
    arguments
        .global
        .get("filter_complex_threads")
        .ifPresent(count -> jobPlan.graphOptions.put("threads", count));
    Map.of(Options.Family.SCALER, "scale_sws_opts", Options.Family.RESAMPLER, "aresample_swr_opts")
        .forEach(
            (family, graphOption) -> {
              Predicate<String> onlyTheirs =
                  name ->
                      Options.exists(family, name)
                          && !Options.exists(Options.Family.CODEC, name)
                          && !Options.exists(Options.Family.FORMAT, name);
              String settings =
                  Stream.concat(arguments.inputs.stream(), arguments.outputs.stream())
                      .flatMap(
                          flags -> flags.options(onlyTheirs, specifier -> true).entrySet().stream())
                      .map(
                          option ->
                              option.getKey().replace("sws_flags", "flags")
                                  + "="
                                  + Escape.optionValue(option.getValue()))
                      .collect(Collectors.joining(":"));
              if (!settings.isEmpty()) {
                jobPlan.graphOptions.put(graphOption, settings);
              }
            });
  }
}
