package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Errors;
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
import io.kinema.transcode.plan.RunReport;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.tag.FilePart;
import io.kinema.transcode.tag.Inventory;
import io.kinema.transcode.tag.UneditableException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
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
  private final List<MediaInfo> inputs;
  private final MediaInfo source;
  private final OutputSpec output;

  /** The covers that the user takes away or replaces, by their labels. */
  private final Set<String> givenUp = new HashSet<>();

  private final List<TargetSpec.Mapping> mappings = new ArrayList<>();

  Retagging(TranscodeSpec job, RetagGoal goal, List<MediaInfo> inputs) {
    given = job;
    this.goal = goal;
    this.inputs = inputs;
    source = inputs.get(0);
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
    mappings.clear();
    OutputProfile profile = OutputProfile.of(output);
    boolean newCover = inputs.size() > 1;
    if (newCover && !profile.holdsCovers()) {
      throw new UnsupportedMediaException(
          "Cannot write %s with a cover: as Kinema writes it, %s holds none"
              .formatted(output.name(), profile.container().name()));
    }
    for (StreamRef ref : StreamRef.all(List.of(source))) {
      boolean front = source.coverArt().filter(cover -> cover.index() == ref.stream()).isPresent();
      if (front && newCover) {
        map("1:0", EncodingSpec.Mode.AUTO);
      }
      if (ref.info().isCoverArt() && (goal.dropsCovers() || (front && newCover))) {
        givenUp.add(ref.toString());
      } else if (fits(ref, profile)) {
        map(
            ref.toString(),
            ref.info().isCoverArt() ? EncodingSpec.Mode.AUTO : EncodingSpec.Mode.COPY);
      }
    }
    if (newCover && source.coverArt().isEmpty()) {
      map("1:0", EncodingSpec.Mode.AUTO);
    }
  }

  private void map(String stream, EncodingSpec.Mode mode) {
    mappings.add(new TargetSpec.Mapping(stream, EncodingSpec.AUTO.withMode(mode)));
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

  TranscodeSpec job() {
    return job(output);
  }

  private TranscodeSpec job(OutputSpec to) {
    mapStreams();
    return given
        .withWantsAll(true)
        .withTarget(given.target().withOutput(to).withMappings(List.copyOf(mappings)));
  }

  List<Loss> losses(List<Loss> found) {
    return found.stream()
        .filter(loss -> loss.source().filter(givenUp::contains).isEmpty())
        .toList();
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
    Optional<BlockRetagging> edit = BlockRetagging.of(given, goal, inputs, to);
    try {
      return edit.isEmpty() ? Optional.empty() : Optional.of(edit.get().run(to, runs));
    } catch (UneditableException e) {
      // A remux of these formats changes more than their structure shows.
      if (goal.inPlace()) {
        throw refusal(String.valueOf(e.getMessage()));
      }
      return Optional.empty();
    }
  }

  private RunReport remuxed(RunSequence runs) {
    RunReport result = runs.last(job(), UnaryOperator.identity());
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
    List<FilePart> before =
        inventory(given.source().first())
            .orElseThrow(
                () ->
                    refusal(
                        "Kinema cannot read the structure of this "
                            + source.format()
                            + " file, to see that a copy lacks nothing"));
    RunReport result = runs.run(job, UnaryOperator.identity(), 0.99);
    // A track of which nothing was copied had nothing.
    List<String> empty =
        result.streams().stream()
            .filter(stream -> stream.packets() == 0)
            .map(stream -> mappings.get(stream.index()).streams())
            .toList();
    String faults =
        Stream.concat(
                losses(result.losses()).stream(), missing(before, InputSpec.file(copy)).stream())
            .filter(loss -> GRAVE.contains(loss.reason()))
            .filter(
                loss ->
                    loss.reason() != Loss.Reason.TRACK
                        || loss.source().filter(empty::contains).isEmpty())
            .map(Loss::message)
            .collect(Collectors.joining("; "));
    if (!faults.isEmpty()) {
      throw refusal(faults);
    }
    return result.withLosses(losses(result.losses()));
  }

  /** Of an output that cannot be read back, it is assumed that it has none of the parts. */
  private Optional<Loss> missing(List<FilePart> before, @Nullable InputSpec written) {
    TargetSpec target = given.target();
    List<FilePart> after = written == null ? List.of() : inventory(written).orElse(List.of());
    List<String> names =
        Inventory.missing(before, after).stream()
            .filter(
                part ->
                    switch (part.kind()) {
                      case TAGS -> !target.dropsTags();
                      case CHAPTERS -> target.chapters() == null;
                      case COVERS -> !goal.dropsCovers();
                      case OTHER -> true;
                    })
            .map(FilePart::name)
            .toList();
    return Optional.of(names)
        .filter(some -> !some.isEmpty())
        .map(
            some ->
                new Loss(
                    Loss.Reason.SIDE_DATA,
                    OptionalInt.of(0),
                    Optional.empty(),
                    some,
                    "A copy lacks what FFmpeg cannot write: " + String.join(", ", some)));
  }

  private static Optional<List<FilePart>> inventory(InputSpec input) {
    return input.isReadInJava() ? Sources.read(input, Inventory::of) : Optional.empty();
  }

  /** The last look before the only copy goes. */
  private void requireAlike(MediaInfo copy) {
    if (!copy.format().equals(source.format())) {
      throw refusal("its name implies " + copy.format() + ", but it is " + source.format());
    }
    if (!playing(copy).equals(playing(source))) {
      throw refusal("its copy would have the streams " + playing(copy) + " for " + playing(source));
    }
  }

  private static List<String> playing(MediaInfo file) {
    return file.streams().stream()
        .filter(
            stream ->
                (stream.type() == MediaType.VIDEO && !stream.isCoverArt())
                    || stream.type() == MediaType.AUDIO)
        .map(StreamInfo::codec)
        .toList();
  }

  private UnsupportedMediaException refusal(String reason) {
    return new UnsupportedMediaException(
        "Cannot tag %s in place, so it is unchanged; write to another file to accept this: %s"
            .formatted(source.name(), reason));
  }
}
