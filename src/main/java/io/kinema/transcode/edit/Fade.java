package io.kinema.transcode.edit;

import io.kinema.transcode.step.Filtering;
import io.kinema.transcode.step.Subdivide;
import io.kinema.transcode.timing.Span;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Starts from black and silence, or ends in them. */
public record Fade(boolean in, long length) implements EditSpec {
  @Override
  public String noun() {
    return "a fade";
  }

  @Override
  public Set<EditTrait> traits() {
    return in
        ? Set.of(EditTrait.DRAWS, EditTrait.CHANGES_SOUND)
        : Set.of(EditTrait.DRAWS, EditTrait.CHANGES_SOUND, EditTrait.NEEDS_LENGTH);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return length > clip.length()
        ? clip.timeFault(String.format(Locale.ROOT, "%.3f s is too long", length / 1e6))
        : Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    long start = in ? 0 : planned.clip().length() - length;
    video.add(new Subdivide(new Span(start, start + length)));
    video.add(new Filtering(frame -> filter("fade", start, length)));
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    long ramp = Math.max(1, sound.frameTime(length));
    sound.filter(filter("afade", in ? 0 : sound.frameTime(planned.clip().length()) - ramp, ramp));
  }

  private String filter(String name, long start, long duration) {
    return "%s=t=%s:st=%sus:d=%sus".formatted(name, in ? "in" : "out", start, duration);
  }
}
