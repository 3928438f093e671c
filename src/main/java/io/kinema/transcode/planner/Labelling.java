package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.SideData;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives a typed output its main input's tags and chapters, and the muxer options to keep them. */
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
    boolean untagged = target.dropsTags() || inputs.isEmpty();
    OutputPlan output = withTags(bare, untagged ? Map.of() : inputs.get(main).tags());
    List<Chapter> chapters = target.chapters() != null ? target.chapters() : chapters(output, main);
    return output.withChapters(chapters).withOutput(keepingAll(output));
  }

  /** Prefers moving video to sound, so that a song that is mapped in does not name a film. */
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
    MediaInfo input = inputs.get(ref.input());
    return Infos.has(input, ContainerTrait.STILL) || Infos.has(input, ContainerTrait.GENERATED);
  }

  /** An input without picture or sound may be there just for its chapters. */
  private List<Chapter> chapters(OutputPlan output, int main) {
    for (int i = 0; i < inputs.size(); i++) {
      MediaInfo input = inputs.get(i);
      boolean counts = i == main || (input.video().isEmpty() && input.audio().isEmpty());
      if (counts && !input.chapters().isEmpty()) {
        return edits.clock(i).move(output.chaptersOf(input, job.sources().get(i)));
      }
    }
    return List.of();
  }

  /** Ogg has no file tags, so the tags of its only stream stand in for them, read or written. */
  private OutputPlan withTags(OutputPlan output, Map<String, String> tags) {
    Map<String, String> lifted = new LinkedHashMap<>();
    List<StreamPlan> playing = output.streams().stream().filter(StreamPlan::isContinuous).toList();
    if (playing.size() == 1
        && playing.get(0).origin() instanceof StreamRef only
        && Infos.has(inputs.get(only.input()), ContainerTrait.STREAM_TAGS)) {
      lifted.putAll(Tags.without(only.info().tags(), "language"::equalsIgnoreCase));
      lifted.entrySet().retainAll(playing.get(0).tags().entrySet());
    }
    boolean onStream = profile.has(ContainerTrait.STREAM_TAGS);
    Predicate<String> moved =
        key -> lifted.containsKey(key) || (onStream && Tags.find(target.tags(), key).isPresent());
    Map<String, String> carried =
        Tags.without(Tags.with(tags, lifted), CONTAINER_TAGS.asMatchPredicate());
    List<StreamPlan> streams = new ArrayList<>(output.streams());
    streams.replaceAll(
        each -> each.isContinuous() ? each.withTags(Tags.without(each.tags(), moved)) : each);
    return output.withTags(Tags.with(carried, target.tags())).withStreams(List.copyOf(streams));
  }

  private OutputSpec keepingAll(OutputPlan output) {
    OutputSpec spec = output.output();
    if (!profile.has(ContainerTrait.QUICKTIME) || !OutputFormat.of(spec).hasOption("movflags")) {
      return spec;
    }
    boolean needsKeys = output.tags().keySet().stream().anyMatch(this::needsKeyedTags);
    // FFmpeg writes a cover only among the iTunes tags.
    if (needsKeys && output.streams().stream().noneMatch(StreamPlan::isCoverArt)) {
      spec = OutputProfile.withKeyedTags(spec);
    }
    for (StreamPlan stream : output.streams()) {
      if (stream.origin() instanceof StreamRef ref && SideData.needsUnofficialBoxes(ref.facts())) {
        return spec.withDefaults(Immutable.with(spec.defaults(), "strict", "unofficial"));
      }
    }
    return spec;
  }

  private boolean needsKeyedTags(String key) {
    return PHONE_TAGS.matcher(key).matches()
        || (target.tags().containsKey(key)
            && !profile.capacity().fileTags().matcher(key).matches());
  }
}
