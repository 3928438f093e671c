package io.kinema.transcode.audit;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaException;
import io.kinema.internal.Losses;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Targets;
import io.kinema.track.encode.Fit;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Finds what one output of a job loses, before it is written or after.
 *
 * @param index its position in the job
 */
public record Audit(int index, OutputPlan output) {
  /** Returns what can be told from the plan. */
  public List<Loss> foreseen() {
    OutputProfile profile = output.profile();
    if (profile.has(ContainerTrait.DISCARDS)) {
      return List.of();
    }
    Contents wanted = Contents.planned(output, output.streams());
    List<Loss> losses =
        new ArrayList<>(Comparison.of(index, profile, wanted, wanted.keptBy(profile)));
    for (StreamPlan stream : output.streams()) {
      // What filters make of the frames is not known yet.
      if (stream.action() instanceof StreamAction.Encode encode
          && encode.fit() != null
          && encode.filters().isEmpty()
          && stream.origin() instanceof StreamRef source) {
        Fit fit = encode.fit().get();
        source.facts().expectedParams().ifPresent(fit::foresee);
        losses.addAll(of(stream, fit.lost()));
      }
    }
    return losses;
  }

  /** Names the picture and sound of strict inputs that no decoder looks at. */
  public List<Loss> unchecked(List<SourceSpec> sources) {
    return output.streams().stream()
        .filter(
            stream ->
                stream.isContinuous()
                    && !stream.isEncoded()
                    && stream.origin() instanceof StreamRef ref
                    && sources.get(ref.input()).clips().stream().anyMatch(InputSpec::strict))
        .map(
            stream ->
                Losses.ofStream(
                    Loss.Reason.OTHER,
                    index,
                    stream.label(),
                    "Copies are not decoded, so although the input is strict, damage in the frames of %s would pass into %s; reencode() or --reencode checks them"
                        .formatted(stream.label(), output.output().name())))
        .toList();
  }

  /** Returns what a stream's frames have lost on their way into the encoder. */
  public List<Loss> of(StreamPlan stream, Map<Loss.Reason, String> unfit) {
    return unfit.entrySet().stream()
        .map(lost -> loss(lost.getKey(), stream, lost.getValue()))
        .toList();
  }

  /** {@code words} go on from "The video of 0:0 in out.mp4". */
  public Loss loss(Loss.Reason reason, StreamPlan stream, String words) {
    return Losses.ofStream(
        reason,
        index,
        stream.label(),
        "The %s of %s in %s %s"
            .formatted(stream.type(), stream.label(), output.output().name(), words));
  }

  /**
   * Returns what the finished output lacks of the description of the streams that had something to
   * write.
   */
  public List<Loss> found(List<StreamPlan> written) {
    OutputProfile profile = output.profile();
    Contents wanted = Contents.planned(output, written);
    if (wanted.isBare()) {
      return List.of();
    }
    Contents found;
    try {
      found = readBack(profile).orElseGet(() -> wanted.keptBy(profile));
    } catch (MediaException unreadable) {
      if (unreadable instanceof InvalidMediaException && profile.has(ContainerTrait.TRACKS)) {
        return List.of(
            Losses.ofOutput(
                Loss.Reason.DAMAGE,
                index,
                "The finished file cannot be read back: " + unreadable.getMessage()));
      }
      // A raw format has no header that tells what it is.
      found = wanted.keptBy(profile);
    }
    return Comparison.of(
        index,
        profile,
        listsAll(found) ? Contents.planned(output, output.streams()) : wanted,
        found);
  }

  /**
   * Some containers list an empty track and others leave it out, and tracks are matched by their
   * order.
   */
  private boolean listsAll(Contents found) {
    Contents all = Contents.planned(output, output.streams());
    return all.tracks().stream()
        .allMatch(track -> found.alike(track).size() >= all.alike(track).size());
  }

  /** Empty for what is gone once written, or is many files. */
  private Optional<Contents> readBack(OutputProfile profile) {
    OutputSpec spec = output.output();
    byte[] bytes = spec.kind() == OutputSpec.Kind.MEMORY ? spec.result().get() : null;
    Path file =
        spec.kind() == OutputSpec.Kind.FILE && !Targets.isSpecial(requireNonNull(spec.path()))
            ? spec.path()
            : null;
    if ((bytes == null && file == null)
        || OutputFormat.of(spec).hasOwnIo()
        || profile.has(ContainerTrait.PICTURES)) {
      return Optional.empty();
    }
    InputSpec input =
        file != null
            ? InputSpec.file(file)
            : InputSpec.bytes(ByteBuffer.wrap(requireNonNull(bytes)));
    try (MediaSource finished =
        MediaSource.asStored(new DemuxRequest(input, DemuxRequest.Depth.TIMES))) {
      return Optional.of(Contents.of(finished.info(), profile.capacity()));
    }
  }
}
