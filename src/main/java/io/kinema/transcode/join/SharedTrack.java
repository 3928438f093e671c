package io.kinema.transcode.join;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.media.Layouts;
import io.kinema.transcode.tag.Languages;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A track that runs through all clips of a join.
 *
 * @param parts each clip's stream; empty for a clip that has none of this type
 */
record SharedTrack(List<Optional<StreamInfo>> parts) {
  /**
   * Returns the tracks of a type that have a stream in each clip with any of that type, in the
   * first such clip's order.
   */
  static List<SharedTrack> find(List<MediaInfo> clips, MediaType type) {
    List<List<StreamInfo>> own = clips.stream().map(clip -> decodable(clip, type)).toList();
    int leading =
        IntStream.range(0, clips.size()).filter(i -> !own.get(i).isEmpty()).findFirst().orElse(0);
    List<StreamInfo> leaders = own.get(leading);
    StreamInfo main = type == MediaType.AUDIO ? clips.get(leading).best(type).orElse(null) : null;
    List<Map<StreamInfo, StreamInfo>> pairs =
        IntStream.range(0, clips.size())
            .mapToObj(i -> pair(leaders, own.get(i), main, clips.get(i).best(type).orElse(null)))
            .toList();
    List<SharedTrack> tracks = new ArrayList<>();
    for (StreamInfo leader : leaders) {
      List<Optional<StreamInfo>> parts =
          pairs.stream().map(each -> Optional.ofNullable(each.get(leader))).toList();
      if (IntStream.range(0, clips.size())
          .allMatch(i -> own.get(i).isEmpty() || parts.get(i).isPresent())) {
        tracks.add(new SharedTrack(parts));
      }
    }
    return tracks;
  }

  private static List<StreamInfo> decodable(MediaInfo clip, MediaType type) {
    return Infos.streams(clip, type).stream()
        .filter(stream -> Codec.findDecoder(stream.codec()).isPresent())
        .filter(stream -> type != MediaType.AUDIO || stream.audio().isPresent())
        .toList();
  }

  /**
   * Pairs by language, then the main sounds whatever their languages, then in order where a
   * language is not known.
   */
  private static Map<StreamInfo, StreamInfo> pair(
      List<StreamInfo> leaders,
      List<StreamInfo> others,
      @Nullable StreamInfo main,
      @Nullable StreamInfo otherMain) {
    List<BiPredicate<StreamInfo, StreamInfo>> rules =
        List.of(
            (leader, other) -> language(leader).equals(language(other)),
            (leader, other) -> leader.equals(main) && other.equals(otherMain),
            (leader, other) -> language(leader).isEmpty() || language(other).isEmpty(),
            (leader, other) -> leader.equals(main));
    Map<StreamInfo, StreamInfo> pairs = new HashMap<>();
    List<StreamInfo> free = new ArrayList<>(others);
    for (BiPredicate<StreamInfo, StreamInfo> rule : rules) {
      for (StreamInfo leader : leaders) {
        StreamInfo match =
            free.stream().filter(other -> rule.test(leader, other)).findFirst().orElse(null);
        if (match != null && !pairs.containsKey(leader)) {
          pairs.put(leader, match);
          free.remove(match);
        }
      }
    }
    return pairs;
  }

  private static Optional<String> language(StreamInfo stream) {
    return stream.language().map(Languages::canonical);
  }

  List<StreamInfo> streams() {
    return parts.stream().flatMap(Optional::stream).toList();
  }

  /** Returns the stream whose tags and flags the whole gets. */
  StreamInfo first() {
    return streams().get(0);
  }

  /** Returns the form of sound that holds every part's. */
  AudioSpec sound() {
    List<AudioInfo> sounds = streams().stream().flatMap(stream -> stream.audio().stream()).toList();
    boolean deep =
        sounds.stream()
            .flatMap(audio -> audio.sampleFormat().stream())
            .anyMatch(format -> format.packed() == SampleFormat.S32);
    AudioInfo widest =
        Collections.max(sounds, Comparator.comparingInt(audio -> audio.layout().channels()));
    return new AudioSpec(
        sounds.stream().mapToInt(AudioInfo::sampleRate).max().orElseThrow(),
        ChannelLayout.of(Layouts.specified(widest.layout().name())),
        deep ? SampleFormat.S32 : SampleFormat.FLOAT);
  }
}
