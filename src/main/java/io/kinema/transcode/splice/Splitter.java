package io.kinema.transcode.splice;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.input.Timeline;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.JobPlan;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameTiming;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a job's video can be encoded in pieces with the same frames and times, and where
 * those begin.
 */
public final class Splitter {
  /**
   * In microseconds. A piece costs a key frame and some decoding before its start, and its packets
   * wait in memory.
   */
  private static final long SHORTEST = 2_000_000;

  private static final long LONGEST = 20_000_000;

  /** The pixels of about a second's work, below which opening a piece does not pay. */
  private static final double LEAST_PIXELS = 1280 * 720 * 100;

  /** Each piece has its own decoder and encoder, some 40 bytes for each pixel of a frame. */
  private static final double MOST_PIXELS_AT_ONCE = 16 * 1920 * 1080;

  /**
   * How far back a piece may move to start at a key frame, as a share of its length. In the last
   * round, uneven pieces leave cores idle.
   */
  private static final double SLACK = 0.5;

  private static final double LAST_SLACK = 0.05;

  private Splitter() {}

  /** Returns the plan with its video in pieces, if that is right and faster here. */
  public static JobPlan forThisMachine(
      Job job, JobPlan plan, List<Timeline> inputs, Set<StreamRef> changing) {
    StreamPlan video = !inputs.isEmpty() ? splittable(job, plan, inputs.get(0)) : null;
    if (video == null || changing.contains(video.origin())) {
      return plan;
    }
    StreamAction.Encode encode = (StreamAction.Encode) video.action();
    InputSpec input = job.firstSource().first();
    Parameters facts = ((StreamRef) video.origin()).facts();
    long length = inputs.get(0).clock.expectedLength();
    double pixels = (double) facts.width() * facts.height();
    double work = pixels * Math.min(60, facts.frameRate().toDouble()) * length / 1e6 / LEAST_PIXELS;
    double most =
        Math.min(work, Math.min((double) length / SHORTEST, MOST_PIXELS_AT_ONCE / pixels));
    int threads =
        input.threads() > 0 ? input.threads() : Runtime.getRuntime().availableProcessors();
    int cores = (int) Math.min(most, threads);
    // Should the pieces not join, the job starts over, which nobody may have seen.
    boolean pays =
        EncoderTraits.of(encode.codec()).has(EncoderTraits.Trait.FEW_THREADS)
            && !encode.encoder().options().containsKey("b")
            && !input.isNetwork()
            && plan.firstOutput().output().isHiddenUntilDone();
    if (cores < 2 || !pays) {
      return plan;
    }
    int count = cores * (int) Math.ceil((double) length / LONGEST / cores - 0.05);
    List<Splice.Part> parts =
        spans(job, video, length, count, count - cores).stream()
            .<Splice.Part>map(span -> new Splice.Encoded(span, 0))
            .toList();
    return spliced(job, plan, video, parts, cores);
  }

  /** Returns the spans of up to {@code count} pieces; none if the job's video cannot be split. */
  public static List<Span> split(Job job, int count) {
    return Timeline.withAll(job, inputs -> split(job, inputs, count));
  }

  private static List<Span> split(Job job, List<Timeline> inputs, int count) {
    long length = inputs.get(0).clock.expectedLength();
    int most = (int) Math.max(1, Math.min(count, length / SHORTEST));
    JobPlan plan = job.planner().plan(Timeline.infos(inputs), Set.of());
    StreamPlan video = splittable(job, plan, inputs.get(0));
    return video == null ? List.of() : spans(job, video, length, most, most);
  }

  /** Returns a job whose video is made of these parts, of which other JVMs encode each alone. */
  public static Job spliced(Job job, List<Splice.Part> parts) {
    return job.withPlanner(
        (inputs, changing) -> {
          JobPlan plan = job.planner().plan(inputs, changing);
          try (Timeline input = Timeline.open(job, job.firstSource())) {
            StreamPlan video = splittable(job, plan, input);
            if (video == null) {
              throw new IllegalArgumentException(
                  "This job has no pieces: its video is not encoded, or only in one go");
            }
            if (changing.contains(video.origin())) {
              throw new UnsupportedMediaException(
                  "Cannot assemble %s: the pieces were made with other settings, or the video's size or colours change midway"
                      .formatted(plan.firstOutput().output().name()));
            }
            return spliced(job, plan, video, parts, 1);
          }
        });
  }

  private static JobPlan spliced(
      Job job, JobPlan plan, StreamPlan video, List<Splice.Part> parts, int atOnce) {
    StreamAction.Encode encode = (StreamAction.Encode) video.action();
    DecodePlan decoding = plan.decoding((StreamRef) video.origin());
    if (atOnce > 1) {
      encode = encode.withEncoder(encode.encoder().withOption("threads", "1"));
      decoding = decoding.withOptions(Immutable.with(decoding.options(), "threads", "1"));
    }
    Splice splice = new Splice(job.firstSource(), parts, encode, decoding, atOnce);
    return plan.replacing(video, video.withProducer(splice));
  }

  /** Whatever remembers earlier frames, or counts them, needs the video in one go. */
  private static @Nullable StreamPlan splittable(Job job, JobPlan plan, Timeline input) {
    SourceSpec source = job.firstSource();
    boolean plain =
        plan.outputs().size() == 1
            && plan.graph() == null
            && input.traits().indexed()
            && input.traits().seekable()
            && source.first().isRepeatable()
            && source.isPlain()
            && input.clock.expectedLength() > 0;
    if (!plain) {
      return null;
    }
    OutputPlan output = plan.firstOutput();
    List<StreamPlan> videos =
        output.streams().stream().filter(StreamPlan::isMovingPicture).toList();
    boolean cut = output.start() != Times.NONE || output.duration() != Times.NONE;
    if (cut || output.shortest() || output.limitsFrames() || videos.size() != 1) {
      return null;
    }
    StreamPlan video = videos.get(0);
    boolean fit =
        video.producer() == null
            && video.origin() instanceof StreamRef ref
            && ref.input() == 0
            && !ref.facts().isInterlaced()
            && !ref.facts().has(StreamFlag.SYNTHETIC)
            && CodecTraits.of(video.writtenCodec()).has(CodecTrait.SPLICEABLE)
            && video.isEncoded(encode -> treatsEachFrameAlone(encode, plan.decoding(ref).edits()));
    return fit ? video : null;
  }

  private static boolean treatsEachFrameAlone(StreamAction.Encode encode, StreamEdits edits) {
    return encode.filters().isEmpty()
        && encode.step() == null
        && !encode.twoPass()
        && encode.timing().equals(FrameTiming.DEFAULT)
        && encode.keyFrames().equals(KeyFrames.NONE)
        && !encode.encoder().options().containsKey("g")
        && edits.onlyReshapes();
  }

  /** The pieces from {@code lastRound} on are those that run when no others are left. */
  private static List<Span> spans(
      Job job, StreamPlan video, long length, int count, int lastRound) {
    List<Span> spans = new ArrayList<>();
    try (Timeline input = Timeline.open(job, job.firstSource())) {
      long start = 0;
      for (int piece = 1; piece < count; piece++) {
        long even = length / count * piece;
        long key = input.keyFrameBefore(((StreamRef) video.origin()).stream(), even);
        double slack = (piece > lastRound ? LAST_SLACK : SLACK) * length / count;
        long next = key > start && key <= even && even - key <= slack ? key : even;
        spans.add(new Span(start, next));
        start = next;
      }
      spans.add(new Span(start, Span.OPEN));
    }
    return spans;
  }
}
