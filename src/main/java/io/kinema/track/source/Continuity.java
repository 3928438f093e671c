package io.kinema.track.source;

import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives every packet a decoding time, and keeps times rising across the wraps and jumps of formats
 * that allow them. The first stream to jump sets a new offset; the others take it over when they
 * jump too, so packets that were still under way keep the old one and streams stay in step.
 */
public final class Continuity {
  /** A longer pause in one stream alone is a jump. It is the ffmpeg program's threshold. */
  private static final long LONGEST_GAP = 10_000_000;

  /** Careless muxers go back this far without any jump. */
  private static final long LONGEST_STEP_BACK = 100_000;

  /** Streams end this far apart, so one may overlap the offset that another has set. */
  private static final long LONGEST_OVERLAP = 1_000_000;

  private final List<Parameters> streams;
  private final boolean discontinuous;
  private final Map<Integer, Track> tracks = new HashMap<>();
  private long newestOffset;
  private long latest = Times.NONE;
  private boolean jumped;

  public Continuity(List<Parameters> streams, boolean discontinuous) {
    this.streams = streams;
    this.discontinuous = discontinuous;
  }

  public boolean hasJumped() {
    return jumped;
  }

  /**
   * Corrects a packet's timestamps, and returns its decoding time in microseconds, estimated if it
   * has none.
   */
  public long correct(NativePacket packet) {
    Parameters stream = streams.get(packet.stream());
    Rational base = packet.timeBase();
    Track track = tracks.computeIfAbsent(packet.stream(), index -> new Track(newestOffset));
    long stamped = Times.micros(packet.dts(), base);
    if (stream.type() == MediaType.VIDEO
        && packet.order() == Times.NONE
        && packet.duration() == 1
        && Times.isKnown(stream.frameRate())) {
      // A raw stream that states no rate gets this placeholder once FFmpeg has analysed it.
      long frame = Math.max(1, Times.rescale(1, stream.frameRate().inverse(), base));
      packet.setTiming(Times.NONE, Times.NONE, frame, base);
    }
    if (stream.type() != MediaType.VIDEO && stream.type() != MediaType.AUDIO) {
      track.offset = newestOffset;
    } else if (discontinuous && stamped != Times.NONE) {
      follow(track, stamped);
    }
    packet.shift(Times.ticks(track.offset, base));
    long time = stamped != Times.NONE ? stamped + track.offset : estimate(track, stream, packet);
    track.last = time;
    track.next = time + length(stream, packet);
    if (stream.type() == MediaType.VIDEO || stream.type() == MediaType.AUDIO) {
      latest = time;
    }
    return time;
  }

  private void follow(Track track, long stamped) {
    if (track.next == Times.NONE) {
      if (latest != Times.NONE && Math.abs(stamped + track.offset - latest) > LONGEST_GAP) {
        track.offset = latest - stamped;
      }
      return;
    }
    long time = stamped + track.offset;
    if (time - track.next <= LONGEST_GAP && time >= track.last - LONGEST_STEP_BACK) {
      return;
    }
    long gap = stamped + newestOffset - track.next;
    // A stream that was merely silent for a while is still in step with the others.
    boolean inStep = Math.abs(stamped + newestOffset - latest) <= LONGEST_GAP;
    if (gap < -LONGEST_OVERLAP
        || (gap < 0 && track.offset == newestOffset)
        || (gap > LONGEST_GAP && !inStep)) {
      newestOffset = track.next - stamped;
    }
    jumped |= track.offset != newestOffset;
    track.offset = newestOffset;
  }

  private static long estimate(Track track, Parameters stream, NativePacket packet) {
    long shown = packet.micros(packet.pts());
    if (shown != Times.NONE && stream.type() != MediaType.VIDEO) {
      return shown;
    }
    if (track.next != Times.NONE) {
      return track.next;
    }
    return (shown == Times.NONE ? 0 : shown) - stream.reorderDepth() * length(stream, packet);
  }

  private static long length(Parameters stream, NativePacket packet) {
    if (packet.duration() > 0) {
      return packet.micros(packet.duration());
    }
    if (stream.type() == MediaType.AUDIO && stream.sampleRate() > 0) {
      return stream.frameSize() * 1_000_000L / stream.sampleRate();
    }
    Rational rate = stream.type() == MediaType.VIDEO ? stream.frameRate() : Times.UNKNOWN;
    return Times.isKnown(rate) ? Times.micros(1, rate.inverse()) : 0;
  }

  private static final class Track {
    long offset;
    long last = Times.NONE;
    long next = Times.NONE;

    Track(long offset) {
      this.offset = offset;
    }
  }
}
