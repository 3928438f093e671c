package io.kinema.transcode.edit;

import java.util.Optional;
import java.util.Set;

/** Makes picture and sound last as long as the clip, with the last frame and with silence. */
public record Fill() implements EditSpec {
  @Override
  public String noun() {
    return "an even length";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.FILLS, EditTrait.NEEDS_LENGTH);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    // Needing the length has made the chain hold the last frame.
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    sound.fillUntil(planned.clip().length());
  }
}
