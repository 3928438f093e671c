package io.kinema.transcode.audit;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.filter.Expression;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.StreamFlag;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Measures one finished output against what was asked for and what its sources had. */
public final class OutputCheck {
  private static final double BIT_RATE_TOLERANCE = 0.15;

  /** Stated lengths are often off by a frame or a codec's padding, and seldom by this much. */
  private static final long LENGTH_TOLERANCE_MICROS = 500_000;

  private final Audit audit;
  private final List<WrittenStream> streams;
  private final Job job;
  private final JobPlan jobPlan;
  private final List<MediaInfo> inputs;
  private final List<Loss> losses = new ArrayList<>();

  public OutputCheck(
      int index, List<WrittenStream> all, Job job, JobPlan jobPlan, List<MediaInfo> inputs) {
    audit = new Audit(index, jobPlan.outputs().get(index));
    streams = all.stream().filter(each -> each.packets() > 0 || each.plan().isAttached()).toList();
    this.job = job;
    this.jobPlan = jobPlan;
    this.inputs = inputs;
  }

  /** {@code stopped} tells that the user ended the job early. */
  public List<Loss> losses(boolean stopped) {
    losses.addAll(audit.unchecked(job.sources()));
    if (audit.output().profile().has(ContainerTrait.DISCARDS)) {
      return losses;
    }
    losses.addAll(audit.found(streams.stream().map(WrittenStream::plan).toList()));
    for (WrittenStream stream : streams) {
      losses.addAll(audit.of(stream.plan(), stream.lost()));
      if (stream.plan().action() instanceof StreamAction.Encode encode
          && stream.plan().isContinuous()) {
        checkBitRate(stream, encode.encoder().options());
        checkSize(stream, encode);
      }
      if (stream.plan().isContinuous() && !stopped) {
        checkLength(stream);
      }
    }
    return losses;
  }

  private void checkBitRate(WrittenStream stream, Map<String, String> options) {
    long length = stream.time().length();
    String asked = options.getOrDefault("b", options.get("maxrate"));
    double wanted = asked == null ? 0 : Expression.evaluate(asked);
    if (wanted <= 0 || length <= 0) {
      return;
    }
    double rate = 8e6 * stream.bytes() / length;
    // Beside a constant quality, a rate is only a ceiling.
    boolean ceiling = !options.containsKey("b") || options.containsKey("crf");
    if (rate > wanted * (1 + BIT_RATE_TOLERANCE)
        || (!ceiling && rate < wanted * (1 - BIT_RATE_TOLERANCE))) {
      String rates =
          String.format(Locale.ROOT, "%.0f kbit/s, not the %.0f", rate / 1000, wanted / 1000);
      String why = stream.plan().codec() + " came no nearer on this content";
      add(Loss.Reason.BIT_RATE, stream, "has a bit rate of " + rates + " asked for: " + why);
    }
  }

  private void checkSize(WrittenStream stream, StreamAction.Encode encode) {
    StreamRef source = stream.plan().source();
    if (encode.shrinks() && source != null && inputs.size() == 1) {
      long before = inputs.get(source.input()).size().orElse(Long.MAX_VALUE);
      long after = outputBytes();
      if (after > before) {
        String words =
            "is smaller, but the file takes %s bytes and its source %s: %s came no lower on this content"
                .formatted(after, before, stream.plan().codec());
        add(Loss.Reason.FILE_SIZE, stream, words);
      }
    }
  }

  /** Where the output is gone or is many files, its packets must do. */
  private long outputBytes() {
    OutputSpec output = audit.output().output();
    byte[] memory = output.result().get();
    Path file = output.path();
    long whole = memory != null ? memory.length : 0;
    try {
      whole = file != null && Files.isRegularFile(file) ? Files.size(file) : whole;
    } catch (IOException gone) {
      // Someone has taken it away already.
    }
    return Math.max(whole, streams.stream().mapToLong(WrittenStream::bytes).sum());
  }

  private void checkLength(WrittenStream stream) {
    long end = stream.time().end();
    if (stream.outputFull()) {
      String words = "ends at " + clock(end) + ", where the size limit is reached";
      add(Loss.Reason.DURATION, stream, words);
      return;
    }
    long expected = expectedEnd(stream.plan());
    if (expected == Times.NONE
        || Math.abs(end - expected) <= LENGTH_TOLERANCE_MICROS + expected / 50) {
      return;
    }
    if (!isFiltered(stream.plan())) {
      if (end < expected) {
        String words =
            "ends at %s, although by its source's header it lasts until %s"
                .formatted(clock(end), clock(expected));
        add(Loss.Reason.DURATION, stream, words);
      }
      return;
    }
    List<String> behind = new ArrayList<>();
    for (WrittenStream other : streams) {
      StreamPlan plan = other.plan();
      if ((plan.isContinuous() || plan.type() == MediaType.SUBTITLE) && !isFiltered(plan)) {
        behind.add(plan.type() + " " + plan.label());
      }
    }
    if (!audit.output().chapters().isEmpty()) {
      behind.add("chapters");
    }
    if (!behind.isEmpty()) {
      String words =
          "is filtered from %s to %s long, and these keep their old times: %s"
              .formatted(clock(expected), clock(end), String.join(", ", behind));
      add(Loss.Reason.TIMING, stream, words);
    }
  }

  private static boolean isFiltered(StreamPlan stream) {
    return stream.isFromGraph() || stream.isEncoded(encode -> !encode.filters().isEmpty());
  }

  /** Returns where a stream would end without filters, or {@link Times#NONE} if that is unknown. */
  private long expectedEnd(StreamPlan stream) {
    OutputPlan output = audit.output();
    StreamRef ref =
        stream.origin() instanceof StreamRef own
            ? own
            : requireNonNull(jobPlan.graph()).feeds().stream()
                .filter(feed -> feed.type() == stream.type())
                .findFirst()
                .orElse(null);
    if (ref == null
        || output.shortest()
        || streams.stream().anyMatch(any -> any.plan().mostFrames() != Long.MAX_VALUE)) {
      return Times.NONE;
    }
    SourceSpec source = job.sourceOf(ref);
    MediaInfo input = inputs.get(ref.input());
    // The file's length may be another stream's, which is near enough to notice a change of speed.
    Optional<Duration> stated =
        ref.info().duration().map(ref.info().start().orElse(Duration.ZERO)::plus);
    Optional<Duration> end = stated.isEmpty() && isFiltered(stream) ? input.duration() : stated;
    if (end.isEmpty()
        || input.isDurationEstimated()
        || source.loops() != 0
        || ref.facts().has(StreamFlag.SYNTHETIC)) {
      return Times.NONE;
    }
    long read = Math.min(Times.micros(end.get()) - source.skipped(input), source.limit());
    long edited = jobPlan.decoding(ref).edits().clock().at(read + source.offset());
    return Math.min(output.limit(), edited - output.shift());
  }

  private static String clock(long micros) {
    return Times.clock(Times.ofMicros(micros));
  }

  private void add(Loss.Reason reason, WrittenStream stream, String words) {
    losses.add(audit.loss(reason, stream.plan(), words));
  }
}
