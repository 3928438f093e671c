package io.kinema.transcode.planner;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.internal.Times;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.SideData;
import io.kinema.transcode.edit.EditTrait;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes from a typed output what was measured on sound that it no longer has. */
record StaleTags(TranscodeSpec job, List<MediaInfo> inputs, TargetSpec target, EditPlan edits) {
  /** A player adds these gains on top of whatever level the sound has. */
  private static final Pattern LEVEL =
      keys("replaygain_\\w+|r128_\\w+_gain|itunnorm|peakvalue|averagelevel|wmadrc\\w+");

  /** These count the samples, or alter the frames, of one encoding. */
  private static final Pattern ENCODING =
      keys("itunsmpb|encoder_(delay|padding)|tlen|mp3gain_\\w+");

  /** A key may come with a namespace and a language, as in {@code comment-iTunNORM-eng}. */
  private static Pattern keys(String names) {
    return Pattern.compile("(?i)(.*[-:./])?(" + names + ")(-[a-z]{3})?");
  }

  /** Adds a loss for the gains, which the user may want to measure anew. */
  OutputPlan remove(OutputPlan output, int index, List<Loss> losses) {
    Set<String> gains = new LinkedHashSet<>();
    Map<String, String> tags = output.tags();
    List<StreamPlan> streams = new ArrayList<>();
    for (StreamPlan stream : output.streams()) {
      if (stream.type() != MediaType.AUDIO) {
        streams.add(stream);
        continue;
      }
      boolean same = soundsTheSame(stream, output);
      Predicate<String> stale =
          key ->
              (!same && LEVEL.matcher(key).matches())
                  || ((!same || stream.isEncoded()) && ENCODING.matcher(key).matches());
      StreamRef source = stream.origin() instanceof StreamRef ref ? ref : null;
      // The file's tags may be those of an input whose sound is not used.
      Predicate<String> foreign =
          key ->
              LEVEL.matcher(key).matches()
                  && source != null
                  && !hasTag(source, key, output.tags().get(key));
      tags =
          without(
              tags, stale.or(foreign).and(key -> Tags.find(target.tags(), key).isEmpty()), gains);
      Predicate<String> inherited =
          key -> source != null && hasTag(source, key, stream.tags().get(key));
      StreamPlan cleaned = stream.withTags(without(stream.tags(), stale.and(inherited), gains));
      streams.add(same ? cleaned : withoutStoredGain(cleaned));
    }
    if (!gains.isEmpty()) {
      losses.add(
          new Loss(
              Loss.Reason.TAG,
              OptionalInt.of(index),
              Optional.empty(),
              List.copyOf(gains),
              "%s lacks the loudness tags (%s): they were measured before the sound was changed"
                  .formatted(output.output().name(), String.join(", ", gains))));
    }
    return output.withTags(tags).withStreams(List.copyOf(streams));
  }

  private boolean hasTag(StreamRef source, String key, @Nullable String value) {
    return Stream.of(source.info().tags(), inputs.get(source.input()).tags())
        .anyMatch(tags -> Objects.equals(tags.get(key), value));
  }

  private static Map<String, String> without(
      Map<String, String> tags, Predicate<String> stale, Set<String> gains) {
    tags.keySet().stream().filter(stale.and(LEVEL.asMatchPredicate())).forEach(gains::add);
    return Tags.without(tags, stale);
  }

  /** The MP3 muxer writes this side data into the LAME header. Encoders do not pass it on. */
  private static StreamPlan withoutStoredGain(StreamPlan stream) {
    if (!(stream.action() instanceof StreamAction.Copy copy)) {
      return stream;
    }
    return stream.withAction(
        new StreamAction.Copy(
            SideData.withoutReplayGain(copy.parameters()),
            copy.keepsLeadingNonKey(),
            copy.couldEncode()));
  }

  /** Another codec or sample rate leaves the loudness as it is. */
  private boolean soundsTheSame(StreamPlan stream, OutputPlan output) {
    if (!(stream.origin() instanceof StreamRef ref)) {
      return false;
    }
    SourceSpec source = job.sources().get(ref.input());
    MediaInfo input = inputs.get(ref.input());
    long length = input.duration().map(Times::micros).orElse(Long.MAX_VALUE);
    boolean whole =
        !source.isJoin()
            && source.skipped(input) == 0
            && (source.duration() == Times.NONE || source.duration() >= length)
            && output.shift() == 0
            && output.limit() >= length
            && !output.shortest()
            && output.sizeLimit() == Long.MAX_VALUE
            && stream.mostFrames() == Long.MAX_VALUE;
    return whole
        && edits.of(ref).steps().stream().allMatch(step -> step.edit().has(EditTrait.FILLS))
        && (!(stream.action() instanceof StreamAction.Encode encode)
            || (encode.filters().isEmpty()
                && ref.facts()
                    .expectedParams()
                    .filter(frames -> encode.fit() != null && encode.fit().get().remixes(frames))
                    .isEmpty()));
  }
}
