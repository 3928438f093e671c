package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Errors;
import io.kinema.internal.Losses;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Spool;
import io.kinema.internal.io.Staging;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.Playback;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.PlanReport;
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.tag.FilePart;
import io.kinema.transcode.tag.Inventory;
import io.kinema.transcode.tag.TagBlock;
import io.kinema.transcode.tag.UneditableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a file other tags, cover and chapters: by {@link BlockRetagging} where that applies, and
 * otherwise by copying every stream into a new container, whose structure is then compared.
 */
final class Retagging {
  /** Losing any of these from the only copy of a file is worse than not tagging it. */
  private static final Set<Loss.Reason> GRAVE =
      Set.of(
          Loss.Reason.TRACK,
          Loss.Reason.COVER,
          Loss.Reason.CHAPTERS,
          Loss.Reason.TAG,
          Loss.Reason.LANGUAGE,
          Loss.Reason.SIDE_DATA,
          Loss.Reason.DURATION,
          Loss.Reason.DAMAGE,
          Loss.Reason.FORMAT_CHANGE);

  private final TranscodeSpec given;
  private final RetagGoal goal;

  private final MediaInfo source;
  private final OutputSpec output;

  /** The covers that the user takes away or replaces, by their labels. */
  private final Set<String> givenUp = new HashSet<>();

  private final List<TargetSpec.Mapping> mappings = new ArrayList<>();

  Retagging(TranscodeSpec job, RetagGoal goal) {
    given = job;
    this.goal = goal;
    source = Timeline.describeAll(job.toJob()).get(0);
    if (Playback.isStill(source)) {
      throw new UnsupportedMediaException(
          "Cannot tag " + source.name() + ": FFmpeg writes no tags into image files");
    }
    OutputSpec named = job.protectedOutput(job.target());
    output =
        named.format() == null && named.extension().isEmpty()
            ? named.withFormat(source.format().split(",", 2)[0])
            : named;
  }

  private void mapStreams() {
    OutputProfile profile = OutputProfile.of(output);
    boolean newCover = given.sources().size() > 1;
    if (newCover && !profile.holdsCovers()) {
      throw new UnsupportedMediaException(
          "Cannot write %s with a cover: as Kinema writes it, %s holds none"
              .formatted(output.name(), profile.container().name()));
    }
    for (StreamRef ref : StreamRef.all(List.of(source))) {
      boolean front = source.coverArt().filter(cover -> cover.index() == ref.stream()).isPresent();
      if (front && newCover) {
        mappings.add(new TargetSpec.Mapping("1:0", EncodingSpec.AUTO));
      }
      if (ref.info().isCoverArt() && (goal.dropsCovers() || (front && newCover))) {
        givenUp.add(ref.toString());
      } else if (fits(ref, profile)) {
        EncodingSpec encoding = ref.info().isCoverArt() ? EncodingSpec.AUTO : EncodingSpec.COPY;
        mappings.add(new TargetSpec.Mapping(ref.toString(), encoding));
      }
    }
    if (newCover && source.coverArt().isEmpty()) {
      mappings.add(new TargetSpec.Mapping("1:0", EncodingSpec.AUTO));
    }
  }

  /** Where a container has no place for picture, sound or subtitles, its muxer says so. */
  private boolean fits(StreamRef ref, OutputProfile profile) {
    if (ref.info().isCoverArt()) {
      return profile.holdsCovers()
          && (!profile.has(ContainerTrait.COVER_IN_TAG)
              || source.coverArt().orElseThrow().index() == ref.stream());
    }
    return switch (ref.type()) {
      case ATTACHMENT -> profile.has(ContainerTrait.ATTACHMENTS);
      // Of a camera's data tracks, the MP4 muxer can describe only GoPro's.
      case DATA ->
          profile.has(ContainerTrait.TRANSPORT_STREAM)
              ? !ref.info().codec().equals("unknown")
              : profile.has(ContainerTrait.QUICKTIME)
                  && ref.facts().tag() == Parameters.tagOf("gpmd");
      case UNKNOWN -> false;
      default -> true;
    };
  }

  PlanReport plan() {
    PlanReport plan = new Run(job(output).toJob()).plan();
    return plan.withLosses(losses(plan.losses()));
  }

  private TranscodeSpec job(OutputSpec to) {
    mapStreams();
    TargetSpec target = given.target().withOutput(to).withMappings(List.copyOf(mappings));
    return given.withWantsAll(true).withTarget(target);
  }

  private List<Loss> losses(List<Loss> found) {
    return found.stream().filter(loss -> !givenUp.contains(loss.source().orElse(""))).toList();
  }

  RunReport run(RunSequence runs) {
    if (!goal.inPlace()) {
      return edited(output, runs).orElseGet(() -> remuxed(runs));
    }
    try (Staging staging = new Staging(output)) {
      Path copy = staging.place(requireNonNull(output.path()));
      RunReport result =
          edited(Spool.redirect(output, copy), runs).orElseGet(() -> remuxedWhole(copy, runs));
      try (MediaSource finished = MediaSource.asStored(InputSpec.file(copy))) {
        requireAlike(finished.info());
      }
      runs.finish();
      staging.commit();
      return result;
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  private Optional<RunReport> edited(OutputSpec to, RunSequence runs) {
    TagBlock block = TagBlock.of(source.format()).orElse(null);
    BlockRetagging edit = block == null ? null : new BlockRetagging(given, goal, source, block);
    try {
      return edit != null && edit.canWrite(to) ? Optional.of(edit.run(to, runs)) : Optional.empty();
    } catch (UneditableException e) {
      // A remux of these formats changes more than their structure shows.
      if (goal.inPlace()) {
        throw refusal(String.valueOf(e.getMessage()));
      }
      return Optional.empty();
    }
  }

  private RunReport remuxed(RunSequence runs) {
    RunReport result = runs.last(job(output), UnaryOperator.identity());
    Path file = output.path();
    byte[] bytes = output.result().get();
    InputSpec written =
        bytes != null
            ? InputSpec.bytes(ByteBuffer.wrap(bytes))
            : file != null && Files.isRegularFile(file) ? InputSpec.file(file) : null;
    List<Loss> all = new ArrayList<>(losses(result.losses()));
    inventory(given.source().first())
        .flatMap(before -> missing(before, written))
        .ifPresent(all::add);
    return result.withLosses(all);
  }

  private RunReport remuxedWhole(Path copy, RunSequence runs) {
    TranscodeSpec job = job(Spool.redirect(output, copy));
    List<FilePart> before = inventory(given.source().first()).orElse(null);
    if (before == null) {
      throw refusal(
          "Kinema cannot read the structure of this %s file, to see that a copy lacks nothing"
              .formatted(source.format()));
    }
    RunReport result = runs.run(job, UnaryOperator.identity(), 0.99);
    // A track that gave no packets was empty, so its loss does not count.
    List<String> empty =
        result.streams().stream()
            .filter(stream -> stream.packets() == 0)
            .map(stream -> mappings.get(stream.index()).streams())
            .toList();
    List<Loss> faults = new ArrayList<>(losses(result.losses()));
    missing(before, InputSpec.file(copy)).ifPresent(faults::add);
    faults.removeIf(loss -> !GRAVE.contains(loss.reason()));
    Predicate<Loss> ofEmpty = loss -> loss.source().filter(empty::contains).isPresent();
    faults.removeIf(ofEmpty.and(loss -> loss.reason() == Loss.Reason.TRACK));
    if (!faults.isEmpty()) {
      throw refusal(faults.stream().map(Loss::message).collect(Collectors.joining("; ")));
    }
    return result.withLosses(losses(result.losses()));
  }

  /** An output that cannot be read back is assumed to have none of the parts. */
  private Optional<Loss> missing(List<FilePart> before, @Nullable InputSpec written) {
    List<FilePart> after = written == null ? List.of() : inventory(written).orElse(List.of());
    Stream<FilePart> lost = Inventory.missing(before, after).stream().filter(this::isWanted);
    List<String> names = lost.map(FilePart::name).toList();
    String message = "A copy lacks what FFmpeg cannot write: " + String.join(", ", names);
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(Losses.ofNames(Loss.Reason.SIDE_DATA, 0, names, message));
  }

  private boolean isWanted(FilePart part) {
    return switch (part.kind()) {
      case TAGS -> !given.target().dropsTags();
      case CHAPTERS -> given.target().chapters() == null;
      case COVERS -> !goal.dropsCovers();
      case OTHER -> true;
    };
  }

  private static Optional<List<FilePart>> inventory(InputSpec input) {
    return input.isReadInJava() ? Sources.read(input, Inventory::of) : Optional.empty();
  }

  /** The last check before the original is replaced. */
  private void requireAlike(MediaInfo copy) {
    if (!copy.format().equals(source.format())) {
      throw refusal("its name implies " + copy.format() + ", but it is " + source.format());
    }
    if (!playing(copy).equals(playing(source))) {
      throw refusal("its copy would have the streams " + playing(copy) + " for " + playing(source));
    }
  }

  private static List<String> playing(MediaInfo file) {
    return Playback.playing(file).stream().map(StreamInfo::codec).toList();
  }

  private UnsupportedMediaException refusal(String reason) {
    return new UnsupportedMediaException(
        "Cannot tag %s in place, so it is unchanged; write to another file to accept this: %s"
            .formatted(source.name(), reason));
  }
}
