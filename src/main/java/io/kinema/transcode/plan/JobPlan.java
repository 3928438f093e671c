package io.kinema.transcode.plan;

import io.kinema.core.Orientation;
import io.kinema.core.Plan;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A job once its inputs are known: what is decoded, filtered, encoded and written. */
public final class JobPlan {
  public final List<OutputPlan> outputs = new ArrayList<>();
  public final Map<StreamRef, Reading> readings = new HashMap<>();

  /** Streams that go nowhere. */
  public final List<Plan.Step> dropped = new ArrayList<>();

  public final List<String> warnings = new ArrayList<>();

  /** Options of every filter graph, such as {@code threads}. */
  public final Map<String, String> graphOptions = new LinkedHashMap<>();

  public @Nullable ComplexGraph graph;

  /** Takes one line for each video packet. */
  public @Nullable Consumer<String> videoStatistics;

  /** Takes the session description of each RTP output. */
  public @Nullable Consumer<String> sessionDescriptions;

  /** How one input stream is read and decoded. */
  public static final class Reading {
    public @Nullable String decoder;
    public final Map<String, String> options = new LinkedHashMap<>();
    public boolean autoRotate = true;
    public @Nullable Orientation orientation;

    /** Replaces the stream's own times. */
    public Rational frameRate = Times.UNKNOWN;

    public double timeScale = 1;
    public @Nullable Size canvas;
  }

  public Reading reading(StreamRef stream) {
    return readings.computeIfAbsent(stream, ref -> new Reading());
  }

  public List<StreamPlan> lanes() {
    return outputs.stream().flatMap(output -> output.lanes.stream()).toList();
  }

  public Plan summary() {
    List<Plan.Step> steps = new ArrayList<>();
    for (int output = 0; output < outputs.size(); output++) {
      for (StreamPlan lane : outputs.get(output).lanes) {
        steps.add(
            new Plan.Step(
                output,
                lane.label,
                lane.type,
                lane.encoder == null ? Plan.Action.COPY : Plan.Action.ENCODE,
                lane.codecName,
                lane.reason));
      }
    }
    steps.addAll(dropped);
    return new Plan(steps);
  }
}
