package io.kinema.transcode.edit;

import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.media.DisplayMatrix;
import java.util.Optional;
import java.util.Set;

/** Rotates or flips the picture. */
public record Rotation(Orientation how) implements EditSpec.OfPicture {
  @Override
  public String noun() {
    return how.mirrored() ? "a flip" : "a rotation";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.RESHAPES);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    if (how != Orientation.UPRIGHT) {
      video.reshape(frame -> DisplayMatrix.filters(how));
    }
  }

  @Override
  public Size after(Size picture) {
    return picture.displayed(Rational.ONE, how);
  }

  @Override
  public Optional<Orientation> turn() {
    return Optional.of(how);
  }
}
