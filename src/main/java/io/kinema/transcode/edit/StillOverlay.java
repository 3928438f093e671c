package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import io.kinema.transcode.draw.OverlayPicture;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.step.OverlayLayer;
import io.kinema.transcode.step.Painter;
import io.kinema.transcode.step.SubtitleLayer;
import io.kinema.transcode.timing.Span;
import java.util.Optional;
import java.util.Set;

/** Draws text or an image over the picture. */
public record StillOverlay(OverlaySpec overlay, Span during) implements EditSpec.OfPicture {
  @Override
  public String noun() {
    return "an overlay";
  }

  @Override
  public Set<EditTrait> traits() {
    return overlay.text() == null
        ? Set.of(EditTrait.DRAWS, EditTrait.READS_FILE)
        : Set.of(EditTrait.DRAWS);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return overlay.whyOutside(clip.picture()).or(() -> clip.whyTooLate(during));
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    Sprite sprite = draw(video.resources(), planned.input(), planned.clip());
    video.add(new Painter(new OverlayLayer(sprite, during)));
  }

  @Override
  public Optional<SubtitleLayer.Reserved> textBox(EditResources resources, ClipState clip) {
    if (overlay.text() == null) {
      return Optional.empty();
    }
    try (Sprite text = draw(resources, 0, clip)) {
      return Optional.of(new SubtitleLayer.Reserved(text.bounds(), during));
    }
  }

  @Override
  public int chooseStreams(StreamChoice streams) {
    return overlay.text() == null ? streams.pick(MediaType.VIDEO, null) : 0;
  }

  private Sprite draw(EditResources resources, int input, ClipState clip) {
    return OverlayPicture.draw(overlay, resources.input(input), clip.picture(), resources.losses());
  }
}
