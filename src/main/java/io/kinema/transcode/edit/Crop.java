package io.kinema.transcode.edit;

import io.kinema.core.Size;
import java.util.Optional;
import java.util.Set;

/** Keeps a rectangle of the picture. */
public record Crop(int x, int y, Size size) implements EditSpec.OfPicture {
  @Override
  public String noun() {
    return "a crop";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.RESHAPES);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    Size picture = clip.picture();
    return (long) x + size.width() > picture.width() || (long) y + size.height() > picture.height()
        ? Optional.of(
            "%s+%s+%s reaches past its picture, which is %s as shown"
                .formatted(size, x, y, picture))
        : Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    video.reshape(frame -> "crop=%s:%s:%s:%s:exact=1".formatted(size.width(), size.height(), x, y));
  }

  @Override
  public Size after(Size picture) {
    return size;
  }
}
