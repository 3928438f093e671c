package io.kinema.transcode.edit;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.transcode.step.SubtitleLayer;
import io.kinema.transcode.timing.TimeMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * The inside of an {@code Edit}: a record of settings, so that it can go to a worker. Times are
 * microseconds.
 */
public interface EditSpec {
  /** Names it in plans and messages, such as "a crop". */
  String noun();

  Set<EditTrait> traits();

  /**
   * Says why it does not suit the clip, and what would. The clip has a picture if one is needed.
   */
  Optional<String> whyUnfit(ClipState clip);

  void addSteps(VideoChain video, PlannedEdit planned);

  void addSteps(SoundChain sound, PlannedEdit planned);

  /** Returns a time map, followed by this edit. */
  default TimeMap after(TimeMap map) {
    return map;
  }

  /** Returns the size of a picture after this edit. */
  default Size after(Size picture) {
    return picture;
  }

  /** Adds and removes streams, and returns the one that its steps read, or 0. */
  default int chooseStreams(StreamChoice streams) {
    return 0;
  }

  /** Returns what it does, if a display matrix can say all of that. */
  default Optional<Orientation> turn() {
    return Optional.empty();
  }

  /** Returns the LUFS that it asks of the finished sound. */
  default OptionalDouble loudness() {
    return OptionalDouble.empty();
  }

  /** Returns where it writes words, which subtitles then avoid. */
  default Optional<SubtitleLayer.Reserved> textBox(EditResources resources, ClipState clip) {
    return Optional.empty();
  }

  default boolean has(EditTrait trait) {
    return traits().contains(trait);
  }

  default boolean touchesPicture() {
    return has(EditTrait.RESHAPES)
        || has(EditTrait.DRAWS)
        || has(EditTrait.RETIMES)
        || has(EditTrait.FILLS);
  }

  default boolean touchesSound() {
    return has(EditTrait.CHANGES_SOUND) || has(EditTrait.RETIMES) || has(EditTrait.FILLS);
  }

  /** Returns the one time map of all these edits. */
  static TimeMap timeMap(List<EditSpec> edits) {
    TimeMap map = TimeMap.SAME;
    for (EditSpec edit : edits) {
      map = edit.after(map);
    }
    return map;
  }

  /** An edit that leaves the sound alone. */
  interface OfPicture extends EditSpec {
    @Override
    default void addSteps(SoundChain sound, PlannedEdit planned) {}
  }

  /** An edit that leaves the picture alone, and has no bounds in the clip. */
  interface OfSound extends EditSpec {
    @Override
    default Optional<String> whyUnfit(ClipState clip) {
      return Optional.empty();
    }

    @Override
    default void addSteps(VideoChain video, PlannedEdit planned) {}
  }
}
