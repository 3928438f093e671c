package io.kinema.transcode.edit;

import io.kinema.transcode.step.Mixer;
import java.util.Set;

/** Multiplies the samples of every sound. */
public record Volume(double factor) implements EditSpec.OfSound {
  @Override
  public String noun() {
    return "a change of volume";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.CHANGES_SOUND);
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    sound.filter("volume=" + factor + (factor > 1 ? "," + Mixer.LIMITER : ""));
  }
}
