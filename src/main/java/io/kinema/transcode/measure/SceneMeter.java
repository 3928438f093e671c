package io.kinema.transcode.measure;

import io.kinema.core.TimeRange;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the cuts in a video. */
final class SceneMeter extends Meter {
  private final double threshold;
  private final List<Long> starts = new ArrayList<>(List.of(0L));

  SceneMeter(double threshold) {
    this.threshold = threshold;
  }

  /** Given YUV, the filter would miss a cut between two colours of one brightness. */
  @Override
  String filters(FrameParameters picture) {
    return "format=rgb24,scdet=t=" + 100 * threshold;
  }

  @Override
  void note(NativeFrame frame) {
    if (frame.notes().containsKey("lavfi.scd.time")
        && frame.startMicros() > starts.get(starts.size() - 1)) {
      starts.add(frame.startMicros());
    }
  }

  List<TimeRange> scenes() {
    finish();
    return IntStream.range(0, starts.size())
        .mapToObj(i -> new Span(starts.get(i), i + 1 < starts.size() ? starts.get(i + 1) : end()))
        .filter(scene -> scene.length() > 0)
        .map(Span::toRange)
        .toList();
  }
}
