package io.kinema.transcode.edit;

import io.kinema.transcode.step.Retime;
import io.kinema.transcode.step.SoundCut;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Keeps only these ranges, or else removes them. */
public record Cut(List<Span> ranges, boolean keeps) implements EditSpec {
  @Override
  public String noun() {
    return "a cut";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.RETIMES);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    Optional<String> late =
        ranges.stream().flatMap(range -> clip.whyTooLate(range).stream()).findFirst();
    return late.isEmpty() && after(TimeMap.SAME).at(clip.length()) == 0
        ? clip.timeFault("nothing would be left")
        : late;
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    video.add(new Retime(after(TimeMap.SAME)));
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    double speed = sound.pendingSpeed();
    sound.add(new SoundCut(after(TimeMap.SAME.faster(speed)).faster(1 / speed)));
  }

  @Override
  public TimeMap after(TimeMap map) {
    return map.keeping(keeps ? Span.union(ranges) : Span.complement(ranges));
  }
}
