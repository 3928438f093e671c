package io.kinema.filter;

import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_DYNAMIC_INPUTS;
import static org.bytedeco.ffmpeg.global.avfilter.AVFILTER_FLAG_DYNAMIC_OUTPUTS;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_filter_pad_count;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_get_by_name;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_pad_get_type;

import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avfilter.AVFilter;

/**
 * One of this build's filters.
 *
 * @param inputs what its fixed inputs carry
 * @param outputs what its fixed outputs carry
 * @param dynamicInputs whether options add inputs
 * @param dynamicOutputs whether options add outputs
 */
public record FilterType(
    String name,
    String description,
    List<MediaType> inputs,
    List<MediaType> outputs,
    boolean dynamicInputs,
    boolean dynamicOutputs) {
  /** Copies the lists. */
  public FilterType {
    inputs = List.copyOf(inputs);
    outputs = List.copyOf(outputs);
  }

  /** Returns every filter of this build. */
  public static List<FilterType> all() {
    return Graph.filterNames().stream().map(name -> find(name).orElseThrow()).toList();
  }

  /** Finds a filter by name. */
  public static Optional<FilterType> find(String name) {
    return lookUp(name)
        .map(
            filter ->
                new FilterType(
                    name,
                    Memory.text(filter.description()),
                    pads(filter, false),
                    pads(filter, true),
                    (filter.flags() & AVFILTER_FLAG_DYNAMIC_INPUTS) != 0,
                    (filter.flags() & AVFILTER_FLAG_DYNAMIC_OUTPUTS) != 0));
  }

  /** Returns the filter's options. */
  public List<OptionInfo> options() {
    return lookUp(name).map(filter -> Options.describe(filter.priv_class(), 0)).orElse(List.of());
  }

  private static Optional<AVFilter> lookUp(String name) {
    Natives.loadFilters();
    return Optional.ofNullable(avfilter_get_by_name(Memory.checkText(name)));
  }

  private static List<MediaType> pads(AVFilter filter, boolean outputs) {
    return IntStream.range(0, avfilter_filter_pad_count(filter, outputs ? 1 : 0))
        .mapToObj(pad -> avfilter_pad_get_type(outputs ? filter.outputs() : filter.inputs(), pad))
        .map(Parameters::mediaType)
        .toList();
  }
}
