package io.kinema.transcode.engine;

import io.kinema.core.Limits;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.graph.ElasticGraph;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Rule;
import io.kinema.transcode.plan.StreamRef;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Runs one filter graph: it takes frames as they come, and pulls on the output that is furthest
 * behind.
 */
final class FilterStage extends Stage {
  /**
   * An output may give this many frames after it last waited for input; beyond that it makes its
   * own, and is paced.
   */
  private static final int CREDIT = 64;

  private static final int MOST_UNASKED_FRAMES = 24;

  private final ElasticGraph graph;
  private final List<Integer> sources;
  private final List<FrameLane> lanes;
  private final int[] credit;
  private final Pacer pacer;
  private final Attempt attempt;
  private final boolean mixesSources;
  private int unasked;
  private boolean throttled;

  FilterStage(Attempt attempt, String name, ComplexGraph filters, List<FrameLane> lanes) {
    super(
        "filter-" + name,
        filters.pads().inputs().stream().anyMatch(pad -> pad.type() == MediaType.VIDEO) ? 4 : 32);
    this.attempt = attempt;
    this.lanes = lanes;
    pacer = attempt.pacer();
    graph = new ElasticGraph(spec(filters), filters.pads());
    sources = filters.feeds().stream().map(StreamRef::input).toList();
    credit = new int[lanes.size()];
    mixesSources = Set.copyOf(sources).size() > 1;
    lanes.forEach(lane -> lane.pace.waitFor(Set.copyOf(sources)));
  }

  private GraphSpec spec(ComplexGraph filters) {
    List<StreamRef> feeds = filters.feeds();
    return new GraphSpec(
        filters.description(),
        attempt.plan().graphOptions(),
        feeds.stream().map(this::frameRate).toList()::get,
        output -> lanes.get(output).tail(),
        feeds.isEmpty() ? Limits.defaults() : attempt.job().sourceOf(feeds.get(0)).first().limits(),
        attempt.follows(Rule.WHOLE_PICTURES));
  }

  private Rational frameRate(StreamRef feed) {
    DecodePlan reading = attempt.plan().decoding(feed);
    Rational decoded = Times.orElse(reading.frameRate(), feed.facts().frameRate());
    return Times.orElse(reading.edits().frameRate(), decoded);
  }

  @Override
  void run() {
    for (pull(); !lanes.stream().allMatch(lane -> lane.pace.isDone()); pull()) {
      Item item = inbox.poll(throttled ? 5 : 0);
      if (item == null) {
        continue;
      }
      if (item.isEnd()) {
        graph.end(item.port());
        continue;
      }
      if (mixesSources && item.frame().type() == MediaType.VIDEO && !graph.needs(item.port())) {
        unasked++;
      }
      if (!graph.send(item.port(), item.frame())) {
        inbox.refuse(item.port());
      }
    }
    if (mixesSources) {
      pacer.setUrgent(Set.of());
    }
  }

  private void pull() {
    throttled = false;
    BitSet resting = new BitSet();
    for (int output; graph.start() && (output = trailing(resting)) >= 0; ) {
      FrameLane lane = lanes.get(output);
      if (credit[output] <= -CREDIT) {
        Errors.checkInterrupt("filter on");
        if (attempt.isStopping() && IntStream.range(0, sources.size()).allMatch(graph::hasEnded)) {
          lane.end(graph.current(), output);
        }
        if (lane.pace.isDone() || pacer.isAhead(lane.pace) || !inbox.isEmpty()) {
          throttled = true;
          resting.set(output);
          continue;
        }
      }
      if (take(output, true)) {
        credit[output] = Math.max(-CREDIT, credit[output] - 1);
      } else {
        credit[output] = 0;
        resting.set(output);
      }
      for (int other = 0; lanes.size() > 1 && other < lanes.size(); other++) {
        while (other != output && take(other, false)) {
          resting.clear(other);
        }
      }
    }
    if (mixesSources) {
      Set<Integer> needed =
          IntStream.range(0, sources.size())
              .filter(graph::needs)
              .mapToObj(sources::get)
              .collect(Collectors.toUnmodifiableSet());
      lanes.forEach(lane -> lane.pace.waitFor(needed));
      pacer.setUrgent(unasked > MOST_UNASKED_FRAMES ? needed : Set.of());
    }
    pacer.changed();
  }

  private int trailing(BitSet resting) {
    int least = -1;
    for (int output = 0; output < lanes.size(); output++) {
      if (!resting.get(output)
          && !lanes.get(output).pace.isDone()
          && (least < 0 || lanes.get(output).pace.position() < lanes.get(least).pace.position())) {
        least = output;
      }
    }
    return least;
  }

  private boolean take(int output, boolean work) {
    NativeFrame frame = graph.receive(output, work);
    if (frame != null) {
      unasked = 0;
      lanes.get(output).accept(frame, graph.current().outputRate(output));
      if (credit[output] <= -CREDIT) {
        pacer.changed();
      }
    } else if (graph.isFinished(output)) {
      lanes.get(output).end(graph.current(), output);
    } else if (graph.isOnlyDescribed()) {
      lanes.get(output).describe(graph.current(), output);
    }
    return frame != null;
  }

  @Override
  public void close() {
    graph.close();
    Closing.all(lanes);
  }
}
