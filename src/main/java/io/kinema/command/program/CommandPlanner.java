package io.kinema.command.program;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Plan;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Escape;
import io.kinema.internal.Options;
import io.kinema.internal.Settings;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Layouts;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a command line into a plan, once its inputs are open. */
record CommandPlanner(Arguments arguments, List<SourceSpec> sources, List<OutputSpec> outputs) {
  JobPlan plan(List<MediaInfo> inputs) {
    // Programs that only want the inputs described look for these words.
    Settings.require(!outputs.isEmpty(), "At least one output file must be specified");
    String graphs =
        arguments.global.all("filter_complex").stream()
            .map(graph -> graph.value().strip().replaceFirst(";$", ""))
            .collect(Collectors.joining(";"));
    ComplexGraph graph = graphs.isEmpty() ? null : ComplexGraph.bind(graphs, inputs);
    List<OutputPlan> plans = new ArrayList<>();
    while (plans.size() < outputs.size()) {
      plans.add(output(plans, inputs, graph));
    }
    if (graph != null) {
      graph.requireConnected(plans);
    }
    Map<StreamRef, DecodePlan> decodings = new HashMap<>();
    List<Plan.Step> dropped = new ArrayList<>();
    for (StreamRef ref : StreamRef.all(inputs)) {
      if (plans.stream().anyMatch(plan -> plan.uses(ref) > 0)
          || (graph != null && graph.feeds().contains(ref))) {
        Section flags = arguments.inputs.get(ref.input());
        decodings.put(ref, InputFlags.decoding(flags, inputs.get(ref.input()), ref.info()));
      } else {
        String codec = ref.info().codec();
        dropped.add(
            new Plan.Step(0, ref.toString(), ref.type(), Plan.Action.DROP, codec, "not mapped"));
      }
    }
    arguments.inputs.forEach(flags -> flags.all("dump_attachment"));
    Map<String, String> graphOptions = graphOptions();
    List<Loss> unused =
        Stream.of(List.of(arguments.global), arguments.inputs, arguments.outputs)
            .flatMap(List::stream)
            .flatMap(flags -> flags.unused().stream())
            .map(text -> new Loss(Loss.Reason.OTHER, text))
            .toList();
    plans.replaceAll(
        plan ->
            plan.withStreams(
                plan.streams().stream().map(each -> adjustCopy(each, decodings)).toList()));
    return new JobPlan(List.copyOf(plans), decodings, graph, graphOptions, dropped, unused);
  }

  /**
   * A copy also gets its input's {@code -display_rotation}, and the layout that ffmpeg guesses for
   * a mere count of channels.
   */
  private StreamPlan adjustCopy(StreamPlan stream, Map<StreamRef, DecodePlan> decodings) {
    if (!(stream.origin() instanceof StreamRef ref
        && stream.action() instanceof StreamAction.Copy copy)) {
      return stream;
    }
    Parameters stored = copy.parameters();
    Orientation orientation = requireNonNull(decodings.get(ref)).orientation();
    if (orientation != null) {
      stored = stored.withOrientation(orientation);
    }
    Section flags = arguments.inputs.get(ref.input());
    if (ref.type() == MediaType.AUDIO
        && ref.facts().channels() <= InputFlags.mostGuessedChannels(flags)) {
      stored = stored.withLayout(Layouts.specified(stored.layout()));
    }
    return stream.withAction(new StreamAction.Copy(stored, copy.keepsLeadingNonKey(), false));
  }

  private OutputPlan output(
      List<OutputPlan> earlier, List<MediaInfo> inputs, @Nullable ComplexGraph graph) {
    Section flags = arguments.outputs.get(earlier.size());
    OutputSpec spec = outputs.get(earlier.size());
    OutputFormat format = OutputFormat.of(spec);
    long sizeLimit = flags.limit("fs", 1);
    OutputPlan bare =
        new OutputPlan(spec, flags.time("ss"), flags.duration(), sizeLimit, flags.isOn("shortest"));
    List<MappedStream> mapped =
        new Mapping(arguments, flags, inputs, format, graph).choose(earlier.isEmpty());
    if (mapped.isEmpty() && !format.allowsNoStreams()) {
      throw new InvalidMediaException("Cannot write " + spec.name() + ": no stream goes into it");
    }
    MetadataFlags metadata = new MetadataFlags(flags, mapped, inputs);
    OutputPlan output = metadata.carryOver(bare, sources);
    int before = earlier.stream().mapToInt(plan -> plan.streams().size()).sum();
    List<StreamPlan> streams = new ArrayList<>();
    for (int i = 0; i < mapped.size(); i++) {
      boolean alone =
          mapped.get(i).origin instanceof StreamRef ref
              && inputs.get(ref.input()).streams().size() == 1
              && sources.get(ref.input()).offset() == 0;
      streams.add(
          new StreamFlags(flags, arguments.global, output, mapped, i).plan(alone, before + i));
    }
    return metadata.apply(output.withStreams(streams));
  }

  private Map<String, String> graphOptions() {
    Map<String, String> options = new LinkedHashMap<>();
    for (String flag : List.of("filter_threads", "filter_complex_threads")) {
      arguments.global.get(flag).ifPresent(count -> options.put("threads", count));
    }
    options.put("scale_sws_opts", optionsOnlyOf(Options.Family.SCALER));
    options.put("aresample_swr_opts", optionsOnlyOf(Options.Family.RESAMPLER));
    options.remove("scale_sws_opts", "");
    options.remove("aresample_swr_opts", "");
    return options;
  }

  /** Joins the options of all files that the scaler or resampler takes, and no codec or format. */
  private String optionsOnlyOf(Options.Family family) {
    Predicate<String> onlyTheirs =
        name ->
            Options.exists(family, name)
                && !Options.exists(Options.Family.CODEC, name)
                && !Options.exists(Options.Family.FORMAT, name);
    return Stream.concat(arguments.inputs.stream(), arguments.outputs.stream())
        .flatMap(flags -> flags.options(onlyTheirs).entrySet().stream())
        .map(option -> option.getKey() + "=" + Escape.optionValue(option.getValue()))
        .map(setting -> setting.replaceFirst("^sws_flags=", "flags="))
        .collect(Collectors.joining(":"));
  }
}
