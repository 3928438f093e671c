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
import io.kinema.track.encode.Fit;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.nio.ByteBuffer;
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
    List<Loss> losses = new ArrayList<>();
    for (StreamPlan stream : output.streams()) {
      if (stream.isContinuous()
          && !stream.isEncoded()
          && stream.origin() instanceof StreamRef ref
          && sources.get(ref.input()).clips().stream().anyMatch(InputSpec::strict)) {
        String message =
            "Copies are not decoded, so although the input is strict, damage in the frames of %s would pass into %s; reencode() or --reencode checks them"
                .formatted(stream.label(), output.output().name());
        losses.add(Losses.ofStream(Loss.Reason.OTHER, index, stream.label(), message));
      }
    }
    return losses;
  }

  /** Returns what a stream's frames have lost on their way into the encoder. */
  public List<Loss> of(StreamPlan stream, Map<Loss.Reason, String> unfit) {
    return unfit.entrySet().stream()
        .map(lost -> loss(lost.getKey(), stream, lost.getValue()))
        .toList();
  }

  /** {@code words} go on from "The video of 0:0 in out.mp4". */
  public Loss loss(Loss.Reason reason, StreamPlan stream, String words) {
    String subject =
        "The " + stream.type() + " of " + stream.label() + " in " + output.output().name();
    return Losses.ofStream(reason, index, stream.label(), subject + " " + words);
  }

  /** Returns what the finished output lacks, given the streams that had something to write. */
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
        String message = "The finished file cannot be read back: " + unreadable.getMessage();
        return List.of(Losses.ofOutput(Loss.Reason.DAMAGE, index, message));
      }
      // A raw format has no header that tells what it is.
      found = wanted.keptBy(profile);
    }
    // Some containers list an empty track and others leave it out, and tracks are matched in order.
    Contents all = Contents.planned(output, output.streams());
    return Comparison.of(index, profile, found.hasTracksFor(all) ? all : wanted, found);
  }

  /** Empty for what is gone once written, or is many files. */
  private Optional<Contents> readBack(OutputProfile profile) {
    OutputSpec spec = output.output();
    byte[] bytes = spec.kind() == OutputSpec.Kind.MEMORY ? spec.result().get() : null;

    if ((bytes == null && !spec.isOrdinaryFile())
        || OutputFormat.of(spec).hasOwnIo()
        || profile.has(ContainerTrait.PICTURES)) {
      return Optional.empty();
    }
    InputSpec input =
        bytes != null
            ? InputSpec.bytes(ByteBuffer.wrap(bytes))
            : InputSpec.file(requireNonNull(spec.path()));
    try (MediaSource finished =
        MediaSource.asStored(new DemuxRequest(input, DemuxRequest.Depth.TIMES))) {
      return Optional.of(Contents.of(finished.info(), profile.capacity()));
    }
  }
}
