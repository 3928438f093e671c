package io.kinema.transcode.production;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.Orientation;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Errors;
import io.kinema.internal.Losses;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Spool;
import io.kinema.internal.io.Staging;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.kinema.transcode.engine.Run;
import io.kinema.transcode.plan.Covers;
import io.kinema.transcode.plan.EncodingSpec;
import io.kinema.transcode.plan.Goal;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.Stills;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.plan.TargetSpec;
import io.kinema.transcode.plan.TranscodeSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Copies every stream of a file under other tags, cover and chapters. */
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
  private final Goal.Retag goal;
  private final MediaInfo source;
  private final OutputSpec output;

  /** The covers that the user takes away or replaces, by their labels. */
  private final Set<String> givenUp = new HashSet<>();

  private final List<TargetSpec.Mapping> mappings = new ArrayList<>();

  Retagging(TranscodeSpec job, Goal.Retag goal, List<MediaInfo> inputs) {
    given = job;
    this.goal = goal;
    source = inputs.get(0);
    if (Stills.isStill(source)) {
      throw new UnsupportedMediaException(
          "Cannot tag " + source.name() + ": FFmpeg writes no tags into image files");
    }
    OutputSpec named = job.protectedOutput(job.targets().get(0));
    output =
        named.format() == null && named.extension().isEmpty()
            ? named.withFormat(source.format().split(",", 2)[0])
            : named;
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

  /**
   * Returns an image as a file that players take for a cover: itself if it is an upright JPEG or
   * PNG.
   */
  static InputSpec coverFile(InputSpec image) {
    boolean clear;
    try (VideoTrack track = VideoTrack.open(image, ShownSize.NONE);
        NativeFrame picture = track.frameAt(Duration.ZERO)) {
      if (Stills.isStill(track.input.info())
          && Covers.isCoverCodec(track.stream.codec())
          && picture.params().orientation() == Orientation.UPRIGHT) {
        return image;
      }
      clear = picture.params().hasAlpha();
    }
    Output memory = Output.memory(clear ? "png" : "jpg");
    new Run(
            TranscodeSpec.of(List.of(SourceSpec.of(List.of(image))))
                .withTarget(TargetSpec.DEFAULT.withOutput(IoAccess.spec(memory)).withQuality(90))
                .toJob(progress -> {}))
        .execute();
    return IoAccess.spec(Input.of(memory.bytes()));
  }

  TranscodeSpec job() {
    return job(output);
  }

  private TranscodeSpec job(OutputSpec to) {
    return given
        .withWantsAll(true)
        .withTarget(given.targets().get(0).withOutput(to).withMappings(List.copyOf(mappings)));
  }

  List<Loss> losses(List<Loss> found) {
    return found.stream()
        .filter(loss -> loss.source().filter(givenUp::contains).isEmpty())
        .toList();
  }

  Result run(Takes takes) {
    if (!goal.inPlace()) {
      Result result = takes.last(job(), UnaryOperator.identity());
      return Losses.with(result, losses(result.losses()));
    }
    try (Staging staging = new Staging(output)) {
      Path copy = staging.place(requireNonNull(output.path()));
      Result result = takes.run(job(Spool.redirect(output, copy)), UnaryOperator.identity(), 0.99);
      // A track of which nothing was copied had nothing.
      List<String> empty =
          result.streams().stream()
              .filter(stream -> stream.packets() == 0)
              .map(stream -> mappings.get(stream.index()).streams())
              .toList();
      requireWhole(
          copy,
          losses(result.losses()).stream()
              .filter(
                  loss ->
                      loss.reason() != Loss.Reason.TRACK
                          || loss.source().filter(empty::contains).isEmpty())
              .toList());
      takes.finish();
      staging.commit();
      return Losses.with(result, losses(result.losses()));
    } catch (IOException e) {
      throw Errors.of(e, "write " + output.name());
    }
  }

  private void requireWhole(Path copy, List<Loss> losses) {
    String format = Demuxer.probe(Input.of(copy)).format();
    String faults =
        !format.equals(source.format())
            ? "its name implies " + format + ", but it is " + source.format()
            : losses.stream()
                .filter(loss -> GRAVE.contains(loss.reason()))
                .map(Loss::message)
                .collect(Collectors.joining("; "));
    if (!faults.isEmpty()) {
      throw new UnsupportedMediaException(
          "Cannot tag %s in place, so it is unchanged; write to another file to accept this: %s"
              .formatted(source.name(), faults));
    }
  }
}
