package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.SideData;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a typed output the tags and chapters of its main input, and the muxer options that keep
 * what it is given.
 */
record Labelling(
    TranscodeSpec job,
    List<MediaInfo> inputs,
    @Nullable ComplexGraph graph,
    TargetSpec target,
    OutputProfile profile,
    EditPlan edits) {
  /** These describe the old file, not its content. */
  private static final Pattern CONTAINER_TAGS =
      Pattern.compile(
          "(?i)(major_brand|minor_version|compatible_brands|encoder|duration|iTunSMPB)(-[a-z]{3})?");

  /** Phones keep place, maker and date under keys such as {@code com.apple.quicktime.make}. */
  private static final Pattern PHONE_TAGS = Pattern.compile("(?i)com\\..+");

  OutputPlan apply(OutputPlan bare) {
    int main = mainInput(bare);
    OutputPlan output =
        withTags(bare, target.dropsTags() || inputs.isEmpty() ? Map.of() : inputs.get(main).tags());
    return output
        .withChapters(target.chapters() != null ? target.chapters() : chapters(output, main))
        .withOutput(keepingAll(output));
  }

  /**
   * That of the moving picture, or else of the sound: a song that is mapped in does not name a
   * film.
   */
  private int mainInput(OutputPlan output) {
    return output.streams().stream()
        .filter(StreamPlan::isContinuous)
        .flatMap(
            stream ->
                stream.origin() instanceof StreamRef ref
                    ? Stream.of(ref)
                    : requireNonNull(graph).feeds().stream())
        .min(
            Comparator.comparing(this::isBackdrop)
                .thenComparing(ref -> ref.type() != MediaType.VIDEO))
        .map(StreamRef::input)
        .orElse(0);
  }

  private boolean isBackdrop(StreamRef ref) {
    ContainerTraits source = ContainerTraits.of(inputs.get(ref.input()).format());
    return source.has(ContainerTrait.STILL) || source.has(ContainerTrait.GENERATED);
  }

  /** An input without picture or sound may be there just for its chapters. */
  private List<Chapter> chapters(OutputPlan output, int main) {
    return IntStream.range(0, inputs.size())
        .filter(
            i -> i == main || (inputs.get(i).video().isEmpty() && inputs.get(i).audio().isEmpty()))
        .filter(i -> !inputs.get(i).chapters().isEmpty())
        .mapToObj(i -> edits.clock(i).move(output.chaptersOf(inputs.get(i), job.sources().get(i))))
        .findFirst()
        .orElse(List.of());
  }

  /** Ogg has no tags of the file, so its only stream's stand for them, in and out. */
  private OutputPlan withTags(OutputPlan output, Map<String, String> tags) {
    Map<String, String> lifted = new LinkedHashMap<>();
    List<StreamPlan> playing = output.streams().stream().filter(StreamPlan::isContinuous).toList();
    if (playing.size() == 1
        && playing.get(0).origin() instanceof StreamRef only
        && ContainerTraits.of(inputs.get(only.input()).format()).has(ContainerTrait.STREAM_TAGS)) {
      lifted.putAll(Tags.without(only.info().tags(), "language"::equalsIgnoreCase));
      lifted.entrySet().retainAll(playing.get(0).tags().entrySet());
    }
    Predicate<String> moved =
        key ->
            lifted.containsKey(key)
                || (profile.has(ContainerTrait.STREAM_TAGS)
                    && Tags.find(target.tags(), key).isPresent());
    Map<String, String> carried =
        Tags.without(Tags.with(tags, lifted), CONTAINER_TAGS.asMatchPredicate());
    return output
        .withTags(Tags.with(carried, target.tags()))
        .withStreams(
            output.streams().stream()
                .map(
                    stream ->
                        stream.isContinuous()
                            ? stream.withTags(Tags.without(stream.tags(), moved))
                            : stream)
                .toList());
  }

  private OutputSpec keepingAll(OutputPlan output) {
    OutputSpec spec = output.output();
    if (!profile.has(ContainerTrait.QUICKTIME) || !OutputFormat.of(spec).hasOption("movflags")) {
      return spec;
    }
    boolean needsKeys =
        output.tags().keySet().stream()
            .anyMatch(
                key ->
                    PHONE_TAGS.matcher(key).matches()
                        || (target.tags().containsKey(key)
                            && !profile.capacity().fileTags().matcher(key).matches()));
    // FFmpeg writes a cover only among the iTunes tags.
    if (needsKeys && output.streams().stream().noneMatch(StreamPlan::isCoverArt)) {
      spec = OutputProfile.withKeyedTags(spec);
    }
    boolean unofficial =
        output.streams().stream()
            .anyMatch(
                stream ->
                    stream.origin() instanceof StreamRef ref
                        && SideData.needsUnofficialBoxes(ref.facts()));
    return unofficial
        ? spec.withDefaults(Immutable.with(spec.defaults(), "strict", "unofficial"))
        : spec;
  }
}
