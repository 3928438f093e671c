package io.kinema.transcode.edit;

import io.kinema.transcode.step.Retime;
import io.kinema.transcode.timing.TimeMap;
import java.util.Optional;
import java.util.Set;

/** Plays faster or slower, at the same pitch. */
public record Speed(double factor) implements EditSpec {
  @Override
  public String noun() {
    return "a change of speed";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.RETIMES);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    video.add(new Retime(after(TimeMap.SAME)));
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    sound.changeSpeed(factor);
  }

  @Override
  public TimeMap after(TimeMap map) {
    return map.faster(factor);
  }
}
