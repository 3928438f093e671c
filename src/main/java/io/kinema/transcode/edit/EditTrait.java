package io.kinema.transcode.edit;

/**
 * What an edit touches or needs. The planners go by these alone: a stream that no edit touches can
 * be copied or smart-cut, and an edit's steps are asked for only if it touches the stream.
 */
public enum EditTrait {
  /** It changes the picture's size or orientation. */
  RESHAPES,
  /** It changes the picture's colours, which must then be in a form that can be drawn on. */
  DRAWS,
  /** It moves every stream and chapter in time, by {@link EditSpec#after(TimeMap)}. */
  RETIMES,
  CHANGES_SOUND,
  /** It brings a sound of its own, whose length a photo then gets. */
  ADDS_SOUND,
  /** It lengthens picture and sound, and changes neither otherwise. */
  FILLS,
  /** It must know where the clip ends. If it touches the video, the last frame is held to there. */
  NEEDS_LENGTH,
  /** It reads the clip apart from the job, or before it. */
  READS_CLIP,
  /** It reads an input of its own, from that input's start. */
  READS_FILE,
  /** That input is timed like the clip's own, and so is trimmed with it. */
  FILE_FOLLOWS_CLIP
}
