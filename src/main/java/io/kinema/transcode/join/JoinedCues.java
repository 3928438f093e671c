package io.kinema.transcode.join;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.Loss;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.NativeSubtitleEncoder;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Subtitle;
import io.kinema.track.source.Cues;
import io.kinema.track.source.MediaSource;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.StreamRef;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A joined subtitle track. All cues are encoded anew, in the first clip's codec and styles. */
final class JoinedCues implements AutoCloseable {
  private final SharedTrack track;
  private final int stream;
  private final NativeSubtitleEncoder encoder;
  private final Deque<Subtitle> waiting = new ArrayDeque<>();
  private long events;

  /** The current clip, while it has more cues; and its place in the whole. */
  private @Nullable MediaSource input;

  private @Nullable Cues decoder;
  private @Nullable ClipPart used;
  private Duration start = Duration.ZERO;

  JoinedCues(SharedTrack track, int stream, Damage damage) {
    this.track = track;
    this.stream = stream;
    StreamInfo first = track.first();
    String fallback = isPictures(first) ? "dvdsub" : "ass";
    String codec = Codec.findEncoder(first.codec()).isPresent() ? first.codec() : fallback;
    try (Cues cues = new Cues(first, Map.of(), damage)) {
      encoder = cues.openEncoder(Codec.encoder(codec), DecodePlan.DVD_SCREEN, Map.of());
    }

    if (codec.equals("ass")
        && track.streams().stream()
            .anyMatch(part -> part.codec().equals(codec) && !styles(part).equals(styles(first)))) {
      damage.note(Loss.Reason.STYLE, "The joined subtitles have the styles of the first clip only");
    }
  }

  /** Text and pictures cannot share a track. */
  static boolean isJoinable(SharedTrack track) {
    return track.streams().stream().map(JoinedCues::isPictures).distinct().count() == 1;
  }

  private static boolean isPictures(StreamInfo stream) {
    return new StreamRef(0, stream).isPictureSubtitles();
  }

  private static List<String> styles(StreamInfo stream) {
    return new String(Infos.parameters(stream).extradata(), UTF_8)
        .lines()
        .filter(line -> line.startsWith("Style:"))
        .toList();
  }

  Parameters parameters() {
    return encoder.parameters().withTimeBase(Times.MICROS);
  }

  /** Goes on with a clip that starts at a time of the whole. */
  void open(int index, ClipPart clip, Duration time, Damage damage) {
    closeClip();
    used = clip;
    start = time;
    StreamInfo part = track.parts().get(index).orElse(null);
    if (part != null) {
      decoder = new Cues(part, Map.of(), damage);
      input = MediaSource.asStored(clip.input());
      input.packets().select(Set.of(part.index()));
    }
  }

  private @Nullable Subtitle peek() {
    while (waiting.isEmpty() && input != null && decoder != null) {
      try (NativePacket packet = input.packets().read()) {
        for (Subtitle cue : packet == null ? decoder.finish() : decoder.decode(packet)) {
          place(cue, requireNonNull(used));
        }
        if (packet == null) {
          input.close();
          input = null;
        }
      }
    }
    return waiting.peek();
  }

  private void place(Subtitle cue, ClipPart clip) {
    Duration from = cue.start().minus(clip.info().startTime());
    Optional<Duration> until = cue.end().map(end -> end.minus(clip.info().startTime()));
    if (!clip.omits(from, until.orElse(from))) {
      Optional<Duration> placedEnd = until.map(end -> start.plus(clip.place(end)));
      waiting.add(cue.withTimes(start.plus(clip.place(from)), placedEnd));
    }
  }

  /** Hands on the cues that start before a time. */
  void emit(Duration time, Consumer<NativePacket> taker) {
    for (Subtitle cue; (cue = peek()) != null && cue.start().compareTo(time) < 0; ) {
      waiting.remove();
      // Players drop an ASS event whose number they have seen.
      List<String> numbered =
          cue.styled().stream()
              .map(event -> event.replaceFirst("^\\d+", Long.toString(events++)))
              .toList();
      Subtitle placed = new Subtitle(cue.start(), cue.end(), numbered, cue.bitmaps());
      List<NativePacket> packets = encoder.encode(placed);
      packets.forEach(packet -> packet.setStream(stream));
      Closing.handOver(packets, taker);
    }
  }

  private void closeClip() {
    waiting.clear();
    Closing.all(input, decoder);
    input = null;
    decoder = null;
  }

  @Override
  public void close() {
    Closing.all(this::closeClip, encoder);
  }
}
