package io.kinema.transcode.planner;

import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Losses;
import io.kinema.internal.Times;
import io.kinema.internal.container.Tags;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Parameters;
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
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Removes the tags of a typed output that were measured on its sound before that was changed. */
record StaleTags(TranscodeSpec job, List<MediaInfo> inputs, TargetSpec target, EditPlan edits) {
  /** A player adds these gains on top of whatever level the sound has. */
  private static final Predicate<String> LEVEL =
      keys("replaygain_\\w+|r128_\\w+_gain|itunnorm|peakvalue|averagelevel|wmadrc\\w+");

  /** These count the samples, or alter the frames, of one encoding. */
  private static final Predicate<String> ENCODING =
      keys("itunsmpb|encoder_(delay|padding)|tlen|mp3gain_\\w+");

  /** A key may come with a namespace and a language, as in {@code comment-iTunNORM-eng}. */
  private static Predicate<String> keys(String names) {
    return Pattern.compile("(?i)(.*[-:./])?(" + names + ")(-[a-z]{3})?").asMatchPredicate();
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
      Predicate<String> stale = same ? ENCODING.and(key -> stream.isEncoded()) : ENCODING.or(LEVEL);
      StreamRef source = stream.source();
      // The file's tags may be those of an input whose sound is not used.
      Predicate<String> foreign =
          LEVEL.and(key -> source != null && !hasTag(source, key, output.tags().get(key)));
      Predicate<String> notGiven = key -> Tags.find(target.tags(), key).isEmpty();
      tags = without(tags, stale.or(foreign).and(notGiven), gains);
      Predicate<String> inherited =
          key -> source != null && hasTag(source, key, stream.tags().get(key));
      StreamPlan cleaned = stream.withTags(without(stream.tags(), stale.and(inherited), gains));
      streams.add(same ? cleaned : withoutStoredGain(cleaned));
    }
    if (!gains.isEmpty()) {
      String message =
          "%s lacks the loudness tags (%s): they were measured before the sound was changed"
              .formatted(output.output().name(), String.join(", ", gains));
      losses.add(Losses.ofNames(Loss.Reason.TAG, index, List.copyOf(gains), message));
    }
    return output.withTags(tags).withStreams(List.copyOf(streams));
  }

  private boolean hasTag(StreamRef source, String key, @Nullable String value) {
    return Stream.of(source.info().tags(), inputs.get(source.input()).tags())
        .anyMatch(tags -> Objects.equals(tags.get(key), value));
  }

  private static Map<String, String> without(
      Map<String, String> tags, Predicate<String> stale, Set<String> gains) {
    tags.keySet().stream().filter(stale.and(LEVEL)).forEach(gains::add);
    return Tags.without(tags, stale);
  }

  /** The MP3 muxer writes this side data into the LAME header. Encoders do not pass it on. */
  private static StreamPlan withoutStoredGain(StreamPlan stream) {
    if (!(stream.action() instanceof StreamAction.Copy copy)) {
      return stream;
    }
    Parameters plain = SideData.withoutReplayGain(copy.parameters());
    return stream.withAction(
        new StreamAction.Copy(plain, copy.keepsLeadingNonKey(), copy.couldEncode()));
  }

  /** Another codec or sample rate leaves the loudness as it is. */
  private boolean soundsTheSame(StreamPlan stream, OutputPlan output) {
    if (!(stream.origin() instanceof StreamRef ref)) {
      return false;
    }
    SourceSpec source = job.sources().get(ref.input());
    MediaInfo input = inputs.get(ref.input());
    long length = Infos.micros(input, Long.MAX_VALUE);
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
        && !stream.isEncoded(encode -> !encode.filters().isEmpty() || remixes(encode, ref));
  }

  private static boolean remixes(StreamAction.Encode encode, StreamRef ref) {
    FrameParameters frames = ref.facts().expectedParams().orElse(null);
    return frames != null && encode.fit() != null && encode.fit().get().remixes(frames);
  }
}
