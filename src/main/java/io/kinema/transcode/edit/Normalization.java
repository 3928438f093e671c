package io.kinema.transcode.edit;

import java.util.OptionalDouble;
import java.util.Set;

/** Brings the finished sound to a loudness. */
public record Normalization(double lufs) implements EditSpec.OfSound {
  @Override
  public String noun() {
    return "the loudness";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.CHANGES_SOUND, EditTrait.READS_CLIP);
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    // The gain is found by trial, and applied just before the encoder.
  }

  @Override
  public OptionalDouble loudness() {
    return OptionalDouble.of(lufs);
  }
}
