package io.kinema.transcode.engine;

import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.core.Result;
import io.kinema.internal.Times;
import io.kinema.track.encode.Fit;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.timing.TimeMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What the stages, the pacer and the progress report share about one stream of an output. */
final class Lane {
  final StreamPlan plan;
  final OutputPlan output;

  /** The positions of its output in the job, and of the stream in that output. */
  final int outputIndex;

  final int index;

  /** How far it has come before its encoder, in microseconds. */
  volatile long position = Long.MIN_VALUE / 2;

  volatile boolean done;

  /** The sources that must read for it to go on. */
  volatile Set<Integer> needs = Set.of();

  /** For how long its input has had no packet for it. */
  LongSupplier idle = () -> 0;

  /** Where the times of its packets go, if it follows its source without decoding. */
  TimeMap clock = TimeMap.SAME;

  /** Settled before its first frame reaches the encoder. */
  volatile Rational frameRate = Times.UNKNOWN;

  /** The start and the end of what has been written, in microseconds. */
  volatile long firstWritten;

  volatile long written;

  /** What fits its frames to the encoder, in a typed job. */
  volatile @Nullable Fit fit;

  /** What the fits of its parts have lost, if it is spliced. */
  volatile Map<Loss.Reason, String> lostInParts = Map.of();

  /** Whether its copied packets changed their format midway, or its parts would not join. */
  volatile boolean changed;

  /** What keeps its label true, in a typed job. Set before any stage starts. */
  @Nullable SampleEntry entry;

  /** Whether its output met its size limit. */
  volatile boolean outputFull;

  final LastDelay lastDelay = new LastDelay();
  final AtomicLong packets = new AtomicLong();
  final AtomicLong bytes = new AtomicLong();
  final AtomicLong duplicated = new AtomicLong();
  final AtomicLong dropped = new AtomicLong();

  Lane(OutputPlan output, int outputIndex, int index) {
    plan = output.streams().get(index);
    this.output = output;
    this.outputIndex = outputIndex;
    this.index = index;
  }

  Result.Written summary() {
    return new Result.Written(
        outputIndex,
        index,
        plan.type(),
        plan.writtenCodec(),
        packets.get(),
        bytes.get(),
        duplicated.get(),
        dropped.get());
  }
}
