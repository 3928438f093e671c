package io.kinema.transcode.plan;

import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.InputSpec;
import java.util.List;

/** One input of a job. */
public final class SourceSpec extends Settings {
  /** Several are joined end to end. */
  public List<InputSpec> clips;

  /** Negative counts back from the end. */
  public long seek = Times.NONE;

  public boolean accurateSeek = true;

  /** Whether {@link #seek} is a timestamp rather than a time from the start. */
  public boolean seekIsTimestamp;

  public long duration = Times.NONE;
  public long offset;

  /** Repeats after the first time; -1 is for ever. */
  public int loops;

  /** Media seconds read per second; 0 is as fast as possible. */
  public double readRate;

  public long burst;

  public SourceSpec(List<InputSpec> clips) {
    this.clips = List.copyOf(clips);
  }

  public InputSpec first() {
    return clips.get(0);
  }
}
