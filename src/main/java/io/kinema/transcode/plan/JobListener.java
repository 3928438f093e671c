package io.kinema.transcode.plan;

import io.kinema.core.Progress;
import io.kinema.core.Result;
import io.kinema.format.mux.PacketSink;
import io.kinema.internal.Log;
import io.kinema.internal.media.NativePacket;
import io.kinema.track.source.MediaSource;
import java.util.List;
import java.util.function.Supplier;

/** What a running job reports. Progress and the plan come on the job's thread, the rest on any. */
public interface JobListener {
  void progress(Progress now);

  /** Wraps the whole run. */
  default RunReport around(Supplier<RunReport> run) {
    return run.get();
  }

  /** Lends an input, before the plan is made. */
  default void opened(int input, MediaSource source) {}

  default void planned(JobPlan plan) {}

  /** Lends an output's muxer, on its own thread, once its header is written. */
  default void began(int output, PacketSink sink) {}

  /** Likewise, whenever it may have grown. */
  default void wrote(int output, PacketSink sink) {}

  /** Offers the figures of each stream, after each {@link #progress}. */
  default void counted(Progress now, Supplier<List<Result.Written>> streams) {}

  default void log(Log.Line line) {}

  /**
   * Lends each encoded video packet, on its muxer's thread, with the frames, bytes and microseconds
   * of its stream so far.
   */
  default void encoded(int stream, long frames, long bytes, long end, NativePacket packet) {}

  /** Takes the session description of each RTP output. */
  default void sessionDescription(String text) {}
}
