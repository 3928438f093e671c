package io.kinema.transcode.planner;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Progress;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.Span;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a {@code Transcode}.
 *
 * @param edits those of the first source; the sources after it are the inputs that they take, in
 *     order
 * @param length of the first source before its edits, if that was measured; else {@link Times#NONE}
 * @param levels for each sound by its {@link #levelKey}, the filters that give it the loudness that
 *     was asked for
 * @param wantsAll whether a stream that no output has is a loss, although the targets name their
 *     streams
 */
@RecordBuilder
public record TranscodeSpec(
    List<SourceSpec> sources,
    List<TargetSpec> targets,
    String graph,
    List<EditSpec> edits,
    long length,
    Map<String, String> levels,
    boolean wantsAll)
    implements TranscodeSpecBuilder.With {
  public static TranscodeSpec of(List<SourceSpec> sources) {
    return new TranscodeSpec(sources, List.of(), "", List.of(), Times.NONE, Map.of(), false);
  }

  /** Returns a job that turns all of one input into one output. */
  public static TranscodeSpec of(InputSpec input, TargetSpec target) {
    return of(List.of(SourceSpec.of(List.of(input)))).withTarget(target);
  }

  /** Returns the first source, which the edits apply to. */
  public SourceSpec source() {
    return sources.get(0);
  }

  /** Returns the first target, which is a conversion's only one. */
  public TargetSpec target() {
    return targets.get(0);
  }

  /** Two outputs may mix one stream down differently, and then need gains of their own. */
  public static String levelKey(Origin sound, int output) {
    return sound + "/" + output;
  }

  public boolean hasEdit(EditTrait trait) {
    return edits.stream().anyMatch(edit -> edit.has(trait));
  }

  public TranscodeSpec withTarget(TargetSpec only) {
    return withTargets(List.of(only));
  }

  /** Returns this job with one more edit, and the input that it takes, if any. */
  public TranscodeSpec withEdit(EditSpec edit, @Nullable InputSpec input) {
    TranscodeSpec edited = withEdits(Immutable.with(edits, edit));
    if (input == null) {
      return edited;
    }
    boolean follows = edit.has(EditTrait.FILE_FOLLOWS_CLIP);
    SourceSpec file = follows ? source().companion(input) : SourceSpec.of(List.of(input));
    return edited.withSources(Immutable.with(sources, file));
  }

  /** Returns the part of the first source that the edits use, so that the rest is not read. */
  Span window() {
    SourceSpec main = source();
    Span window = EditSpec.timeMap(edits).window();
    // Each round of a loop starts at the input's beginning, so no seek leads into a later one.
    return main.loops() == 0 && main.offset() == 0
        ? window
        : new Span(0, window.isOpen() ? Span.OPEN : window.end() - main.offset());
  }

  public void requireTargets() {
    Settings.requireState(!targets.isEmpty(), "This job has no output; add one with to()");
  }

  /** Returns a job that reports no progress. */
  public Job toJob() {
    return toJob(progress -> {});
  }

  public Job toJob(Consumer<Progress> onProgress) {
    requireTargets();
    List<OutputSpec> outputs = targets.stream().map(this::protectedOutput).toList();
    List<SourceSpec> read = new ArrayList<>(sources);
    if (!edits.isEmpty()) {
      read.set(0, source().narrowed(window()));
    }
    read.replaceAll(
        source -> source.isJoin() ? source.withPhotosOnce(needsPhotosOnce(source)) : source);
    return new Job(
        List.copyOf(read), outputs, this::plan, EnumSet.allOf(Rule.class), onProgress::accept);
  }

  /** Decides what happens to each stream; see {@link Job.Planner}. */
  public JobPlan plan(List<MediaInfo> inputs, Set<StreamRef> changing) {
    return new TranscodePlanner(this, inputs, changing).plan();
  }

  /** Repeating a photo only bloats an animation or an image sequence, unless filters move it. */
  private boolean needsPhotosOnce(SourceSpec join) {
    return allPlainOutputs(
        profile ->
            profile.has(ContainerTrait.ANIMATION)
                || (profile.has(ContainerTrait.PICTURES) && join.parts().isEmpty()));
  }

  /**
   * Tells whether each output is of a kind, and the user neither maps, filters nor copies video.
   */
  boolean allPlainOutputs(Predicate<OutputProfile> kind) {
    return graph.isEmpty() && targets.stream().allMatch(target -> isPlain(target, kind));
  }

  private static boolean isPlain(TargetSpec target, Predicate<OutputProfile> kind) {
    EncodingSpec video = target.video();
    return target.output() != null
        && !target.keepsPhotos()
        && target.mappings().isEmpty()
        && video.mode() != EncodingSpec.Mode.COPY
        && video.filters().isEmpty()
        && video.step() == null
        && kind.test(OutputProfile.of(target.output()));
  }

  /** Returns the threads for each graph and encoder, from the first input that sets them, or 0. */
  int threads() {
    return sources.stream()
        .mapToInt(source -> source.first().threads())
        .filter(count -> count > 0)
        .findFirst()
        .orElse(0);
  }

  /** Returns a target's output, which refuses to replace any input. */
  public OutputSpec protectedOutput(TargetSpec target) {
    Stream<SourceSpec> kept = sources.stream().skip(target.inPlace() ? 1 : 0);
    List<InputSpec> inputs = kept.flatMap(source -> source.clips().stream()).toList();
    return requireNonNull(target.output()).protecting(inputs);
  }
}
