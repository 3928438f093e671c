package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import io.kinema.internal.io.InputSpec;
import io.kinema.transcode.step.Mixer;
import java.util.Set;

/** Puts a sound in place of the clip's, or mixes it in. */
public record AddedSound(boolean replaces, double volume) implements EditSpec.OfSound {
  @Override
  public String noun() {
    return replaces ? "new sound" : "a mix";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(
        EditTrait.CHANGES_SOUND,
        EditTrait.ADDS_SOUND,
        EditTrait.NEEDS_LENGTH,
        EditTrait.READS_FILE);
  }

  @Override
  public void addSteps(SoundChain sound, PlannedEdit planned) {
    sound.applySpeed();
    if (!replaces) {
      sound.fillUntil(planned.clip().length());
      InputSpec file = sound.resources.input(planned.input());
      sound.add(new Mixer(file, planned.stream(), volume, sound.resources.losses()));
    } else if (volume != 1) {
      sound.filter("volume=" + volume);
    }
  }

  /** A clip without sound has nothing to mix with, and simply gets this one. */
  @Override
  public int chooseStreams(StreamChoice streams) {
    int stream = streams.pick(MediaType.AUDIO, null);
    if (replaces || !streams.has(MediaType.AUDIO)) {
      streams.dropAll(MediaType.AUDIO, "other sound replaces it");
      streams.add(stream, "", new AddedSound(true, volume));
    }
    return stream;
  }
}
