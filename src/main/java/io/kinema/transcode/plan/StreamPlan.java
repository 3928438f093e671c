package io.kinema.transcode.plan;

import io.kinema.codec.Codec;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Disposition;
import io.kinema.core.FrameRateMode;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Secrets;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stream of an output, and its way there: from an input stream, from the job's graph, or an
 * attached file.
 */
public final class StreamPlan {
  public final MediaType type;
  public final String label;
  public final @Nullable StreamRef source;
  public final int graphOutput;

  /** What a copied stream or an attachment is. */
  public @Nullable Parameters copied;

  /** Null copies the packets. */
  public @Nullable Codec encoder;

  public String codecName = "";
  public String reason = "";

  /** The encoder's options, once the frames and their rate are known. */
  public BiFunction<FrameParameters, Rational, Map<String, String>> options =
      (params, rate) -> Map.of();

  public Map<String, String> subtitleOptions = Map.of();
  public boolean globalHeader;

  /** 1 or 2 for that pass alone; {@link #BOTH_PASSES} for a run of each. */
  public int pass;

  public static final int BOTH_PASSES = 3;
  public @Nullable Path passFile;

  /** The user's filters; only for a lane from an input stream. */
  public String filters = "";

  /** Filters that ask for what the encoder takes, as part of the graph. */
  public String tail = "";

  /** Chooses such filters from the frames instead. */
  public @Nullable Function<NativeFrame, String> fit;

  /** The user's function; it consumes a frame and returns one. */
  public @Nullable UnaryOperator<NativeFrame> step;

  public FrameRateMode rateMode = FrameRateMode.VARIABLE;

  /** Whether constant rate fills the time before the first frame. */
  public boolean fillsStart = true;

  public Rational frameRate = Times.UNKNOWN;
  public Rational highestRate = Times.UNKNOWN;
  public Rational timeBase = Times.UNKNOWN;

  /**
   * Whether frames keep their own clock where no rate is forced, rather than moving to the nominal
   * rate's.
   */
  public boolean keepsClock;

  public Rational displayAspect = Times.UNKNOWN;
  public long mostFrames = Long.MAX_VALUE;

  /** Tells for each frame in turn whether it must be a key frame. */
  public Predicate<NativeFrame> forcedKey = frame -> false;

  public String bitstreamFilters = "";
  public boolean copiesLeadingNonKey;
  public int codecTag;
  public int id;
  public final Map<String, String> tags = new LinkedHashMap<>();
  public final Set<Disposition> dispositions = EnumSet.noneOf(Disposition.class);

  private StreamPlan(MediaType type, String label, @Nullable StreamRef source, int graphOutput) {
    this.type = type;
    this.label = label;
    this.source = source;
    this.graphOutput = graphOutput;
  }

  /** Starts as a copy of a stream, with its tags and dispositions. */
  public static StreamPlan of(StreamRef source, List<MediaInfo> inputs) {
    StreamInfo stream = source.in(inputs);
    StreamPlan lane = new StreamPlan(stream.type(), source.toString(), source, -1);
    lane.copied = CodecAccess.facts(stream.parameters());
    lane.codecName = stream.codec();
    lane.tags.putAll(stream.tags());
    lane.dispositions.addAll(stream.dispositions());
    return lane;
  }

  public static StreamPlan of(ComplexGraph graph, int output) {
    Graph.Pad pad = graph.pads().outputs().get(output);
    return new StreamPlan(pad.type(), "[" + pad.label() + "]", null, output);
  }

  public static StreamPlan attachment(String label, String fileName, byte[] content) {
    StreamPlan lane = new StreamPlan(MediaType.ATTACHMENT, label, null, -1);
    lane.copied = Parameters.attachment(content);
    lane.codecName = "file";
    lane.reason = "attached";
    lane.tags.put("filename", fileName);
    return lane;
  }

  /** Makes this an encoded stream, and drops the tags that described the old encoding. */
  public void encodeWith(Codec codec, String why) {
    if (codec.type() != type) {
      throw new IllegalArgumentException(
          "The encoder "
              + codec.name()
              + " takes "
              + codec.type()
              + ", and "
              + label
              + " is "
              + type);
    }
    encoder = codec;
    codecName = codec.name();
    reason = why;
    tags.keySet()
        .removeIf(
            key ->
                key.matches(
                    "(?i)encoder|alpha_mode|(bps|duration|number_of_\\w+|_statistics_\\w+)(-\\w+)?"));
  }

  /**
   * Sets the user's filters, which need one input and one output of this lane's type. On a graph's
   * output they join its end.
   */
  public void setFilters(String chain) {
    Graph.Pads pads = Graph.inspect(chain);
    if (!Stream.of(pads.inputs(), pads.outputs())
        .allMatch(ends -> ends.size() == 1 && ends.get(0).type() == type)) {
      throw new IllegalArgumentException(
          "The filters '"
              + Secrets.hide(chain)
              + "' must have one "
              + type
              + " input and one "
              + type
              + " output; others belong in a complex graph");
    }
    if (source == null) {
      tail = chain;
    } else {
      filters = chain;
    }
  }

  public boolean isCoverArt() {
    return dispositions.contains(Disposition.ATTACHED_PIC);
  }

  /** Tells whether the stream runs without long gaps, so that others can wait for it. */
  public boolean isContinuous() {
    return (type == MediaType.VIDEO || type == MediaType.AUDIO) && !isCoverArt();
  }
}
