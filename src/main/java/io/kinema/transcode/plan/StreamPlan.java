package io.kinema.transcode.plan;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.OutputProfile;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One stream of an output.
 *
 * @param codec the encoder, or the codec that is copied
 * @param reason why it gets this action, for the user
 * @param id the container's own number for it, or 0
 * @param producer what makes its packets, if the engine's own stages do not
 * @param codecTag a four-character code that replaces the muxer's choice, or 0
 */
@RecordBuilder
public record StreamPlan(
    Origin origin,
    MediaType type,
    StreamAction action,
    String codec,
    String reason,
    Map<String, String> tags,
    Set<Disposition> dispositions,
    int id,
    int codecTag,
    String bitstreamFilters,
    long mostFrames,
    PacketProducer.@Nullable Factory producer)
    implements StreamPlanBuilder.With {
  /** These describe an encoding, and would be false of another. */
  public static final Pattern ENCODING_TAGS =
      Pattern.compile(
          "(?i)encoder|alpha_mode|(bps|duration|number_of_\\w+|_statistics_\\w+)(-\\w+)?");

  private static StreamPlan of(
      Origin origin, MediaType type, StreamAction action, String codec, String reason) {
    return new StreamPlan(
        origin, type, action, codec, reason, Map.of(), Set.of(), 0, 0, "", Long.MAX_VALUE, null);
  }

  /** Copies a stream, with its tags and dispositions. */
  public static StreamPlan copy(StreamRef source, String reason) {
    StreamAction action =
        source.type() == MediaType.ATTACHMENT
            ? new StreamAction.Attach(source.facts())
            : new StreamAction.Copy(source.facts(), false, false);
    return of(source, source.type(), action, source.info().codec(), reason)
        .withTags(source.info().tags())
        .withDispositions(source.info().dispositions());
  }

  /** Encodes a stream, with the tags that stay true and the dispositions. */
  public static StreamPlan encode(Origin origin, StreamAction.Encode action, String reason) {
    StreamPlan plan = of(origin, origin.type(), action, action.codec().name(), reason);
    return origin instanceof StreamRef source
        ? plan.withTags(Tags.without(source.info().tags(), ENCODING_TAGS.asMatchPredicate()))
            .withDispositions(source.info().dispositions())
        : plan;
  }

  public static StreamPlan attach(Origin origin, byte[] content) {
    StreamAction action = new StreamAction.Attach(Parameters.attachment(content));
    return of(origin, MediaType.ATTACHMENT, action, "file", "attached");
  }

  /** Marks the first stream of each type that has several, unless one is the default already. */
  public static List<StreamPlan> withDefaults(List<StreamPlan> streams) {
    List<StreamPlan> marked = new ArrayList<>(streams);
    for (int i = 0; i < marked.size(); i++) {
      StreamPlan stream = marked.get(i);
      List<StreamPlan> alike = marked.stream().filter(other -> other.type == stream.type).toList();
      boolean settled =
          alike.stream().anyMatch(other -> other.dispositions.contains(Disposition.DEFAULT));
      if (alike.size() > 1 && !settled && !stream.isCoverArt()) {
        marked.set(i, stream.withDisposition(Disposition.DEFAULT, true));
      }
    }
    return List.copyOf(marked);
  }

  public StreamPlan withDisposition(Disposition disposition, boolean present) {
    Set<Disposition> changed = new HashSet<>(dispositions);
    changed.add(disposition);
    changed.removeIf(each -> each == disposition && !present);
    return withDispositions(Set.copyOf(changed));
  }

  /**
   * Left to itself FFmpeg writes {@code hev1}, which Apple's players refuse. Dolby Vision may have
   * an entry of its own.
   */
  public StreamPlan withSampleEntry(OutputProfile profile) {
    boolean dolby =
        action instanceof StreamAction.Copy copy
            && copy.parameters().tag() == Parameters.tagOf("dvh1");
    return profile.has(ContainerTrait.SAMPLE_ENTRIES) && writtenCodec().equals("hevc") && !dolby
        ? withCodecTag(Parameters.tagOf("hvc1"))
        : this;
  }

  /** Returns the input stream that it comes from, or null for a graph's output or a file. */
  public @Nullable StreamRef source() {
    return origin instanceof StreamRef ref ? ref : null;
  }

  public boolean isFromGraph() {
    return origin instanceof Origin.GraphOutput;
  }

  public boolean isAttached() {
    return action instanceof StreamAction.Attach;
  }

  /** Tells whether it is encoded, and in a way that passes a test. */
  public boolean isEncoded(Predicate<StreamAction.Encode> how) {
    return action instanceof StreamAction.Encode encode && how.test(encode);
  }

  public String label() {
    return origin.toString();
  }

  /** Returns the codec that is written, such as {@code h264} for any of its encoders. */
  public String writtenCodec() {
    return action instanceof StreamAction.Encode encode ? encode.codec().codecName() : codec;
  }

  public boolean isEncoded() {
    return action instanceof StreamAction.Encode;
  }

  public boolean isCoverArt() {
    return dispositions.contains(Disposition.ATTACHED_PIC);
  }

  public boolean isMovingPicture() {
    return type == MediaType.VIDEO && !isCoverArt();
  }

  /** Tells whether the stream runs without long gaps, so that others can wait for it. */
  public boolean isContinuous() {
    return (type == MediaType.VIDEO || type == MediaType.AUDIO) && !isCoverArt();
  }
}
