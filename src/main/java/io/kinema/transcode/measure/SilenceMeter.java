package io.kinema.transcode.measure;

import io.kinema.core.TimeRange;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds where all channels stay below a level. */
final class SilenceMeter extends Meter {
  private final double decibels;
  private final long shortest;
  private final List<Span> found = new ArrayList<>();
  private long open = Times.NONE;

  SilenceMeter(double decibels, long shortest) {
    this.decibels = decibels;
    this.shortest = shortest;
  }

  /**
   * A frame can tell of only one silence, so none may be as long as one. The padding lets a quiet
   * end count, however short, if the picture goes on.
   */
  @Override
  String filters(FrameParameters sound) {
    long samples = Math.max(1, Math.min(4096, shortest * sound.sampleRate() / 2_000_000));
    return "apad=pad_dur=%sus,asetnsamples=n=%s:p=0,silencedetect=n=%sdB:d=%sus"
        .formatted(shortest + shortest / 2, samples, decibels, shortest);
  }

  @Override
  void note(NativeFrame frame) {
    Map<String, String> notes = frame.notes();
    open = micros(notes.get("lavfi.silence_start"), open);
    long end = micros(notes.get("lavfi.silence_end"), Times.NONE);
    if (end != Times.NONE) {
      found.add(new Span(open, end));
      open = Times.NONE;
    }
  }

  private static long micros(@Nullable String seconds, long fallback) {
    return seconds == null ? fallback : Math.max(0, Math.round(1e6 * Double.parseDouble(seconds)));
  }

  /** {@code clipEnd} is in microseconds. Up to it, what follows the sound is silence. */
  List<TimeRange> silences(long clipEnd) {
    finish();
    long end = Math.max(end(), clipEnd);
    boolean endsSilent = open != Times.NONE && end - open >= shortest;
    return Span.union(endsSilent ? Immutable.with(found, new Span(open, end)) : found).stream()
        .map(Span::toRange)
        .toList();
  }
}
