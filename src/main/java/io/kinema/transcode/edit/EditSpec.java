package io.kinema.transcode.edit;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.transcode.draw.OverlaySpec;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inside of an {@code Edit}. Times are microseconds. One that {@link #takesInput} has a source
 * of its own in the job.
 */
public sealed interface EditSpec {
  /** Names it in plans and messages. */
  String noun();

  default boolean takesInput() {
    return false;
  }

  /** Tells whether it cannot be done without knowing where the clip ends. */
  default boolean needsLength() {
    return false;
  }

  /** Returns a time map, followed by this edit. */
  default TimeMap after(TimeMap map) {
    return map;
  }

  /** Returns the one time map of all these edits. */
  static TimeMap timeMap(List<EditSpec> edits) {
    TimeMap map = TimeMap.SAME;
    for (EditSpec edit : edits) {
      map = edit.after(map);
    }
    return map;
  }

  record Crop(int x, int y, Size size) implements EditSpec {
    @Override
    public String noun() {
      return "a crop";
    }
  }

  record Turn(Orientation how) implements EditSpec {
    @Override
    public String noun() {
      return how.mirrored() ? "a flip" : "a rotation";
    }
  }

  record Speed(double factor) implements EditSpec {
    @Override
    public String noun() {
      return "a change of speed";
    }

    @Override
    public TimeMap after(TimeMap map) {
      return map.faster(factor);
    }
  }

  /** Keeps only these ranges, or else removes them. */
  record Cut(List<Span> ranges, boolean keeps) implements EditSpec {
    @Override
    public String noun() {
      return "a cut";
    }

    @Override
    public TimeMap after(TimeMap map) {
      return map.keeping(keeps ? Span.union(ranges) : Span.complement(ranges));
    }
  }

  record Fade(boolean in, long length) implements EditSpec {
    @Override
    public String noun() {
      return "a fade";
    }

    @Override
    public boolean needsLength() {
      return !in;
    }
  }

  record Paint(OverlaySpec overlay, Span during) implements EditSpec {
    @Override
    public String noun() {
      return "an overlay";
    }

    @Override
    public boolean takesInput() {
      return overlay.text() == null;
    }
  }

  /** Draws the subtitles of a {@code track} of the clip, or without one those of a file. */
  record Burn(@Nullable String track) implements EditSpec {
    @Override
    public String noun() {
      return "burnt-in subtitles";
    }

    @Override
    public boolean takesInput() {
      return track == null;
    }
  }

  /** An empty language leaves the file's own. */
  record AddSubtitles(String language) implements EditSpec {
    @Override
    public String noun() {
      return "added subtitles";
    }

    @Override
    public boolean takesInput() {
      return true;
    }
  }

  record AddSound(boolean replaces, double volume) implements EditSpec {
    @Override
    public String noun() {
      return replaces ? "new sound" : "a mix";
    }

    @Override
    public boolean takesInput() {
      return true;
    }

    @Override
    public boolean needsLength() {
      return true;
    }
  }

  record Normalize(double lufs) implements EditSpec {
    @Override
    public String noun() {
      return "the loudness";
    }
  }

  /** Makes picture and sound last as long as the clip, with the last frame and with silence. */
  record Fill() implements EditSpec {
    @Override
    public String noun() {
      return "an even length";
    }

    @Override
    public boolean needsLength() {
      return true;
    }
  }
}
