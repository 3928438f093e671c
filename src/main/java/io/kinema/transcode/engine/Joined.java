package io.kinema.transcode.engine;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.VideoFit;
import io.kinema.track.source.MediaSource;
import io.kinema.track.video.VideoTrack;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Clips of any formats end to end, as one source of raw video and audio. Each clip's sound starts
 * with its picture, so a length that differs between the two never adds up.
 */
final class Joined implements PacketSource {
  private static final Rational CLOCK = Rational.of(1, 90000);

  private final List<InputSpec> clips;
  private final List<MediaInfo> infos;
  private final Damage damage = new Damage(false);
  private final List<Parameters> streams = new ArrayList<>();
  private final Deque<NativePacket> ready = new ArrayDeque<>();
  private final @Nullable AudioSpec sound;
  private @Nullable VideoFit fit;
  private @Nullable FrameParameters picture;
  private Rational frameRate = Rational.of(25);
  private Set<Integer> selected = Set.of(0, 1);
  private @Nullable JoinedClip clip;
  private int next;
  private long start;

  private Joined(List<InputSpec> clips) {
    this.clips = clips;
    for (InputSpec input : clips) {
      if (!input.isRepeatable()) {
        throw new IllegalArgumentException(
            "Cannot join "
                + input.name()
                + ": each clip is opened more than once, which a stream or a device does not allow");
      }
    }
    infos =
        clips.stream()
            .map(
                input -> {
                  try (MediaSource opened = MediaSource.asStored(input)) {
                    return opened.info();
                  }
                })
            .toList();
    IntStream.range(0, clips.size())
        .filter(i -> infos.get(i).video().isPresent())
        .findFirst()
        .ifPresent(this::settlePicture);
    List<AudioInfo> sounds = infos.stream().flatMap(info -> info.audio().stream()).toList();
    sound =
        sounds.isEmpty()
            ? null
            : new AudioSpec(
                sounds.stream().mapToInt(AudioInfo::sampleRate).max().orElseThrow(),
                ChannelLayout.ofChannels(
                    sounds.stream()
                        .mapToInt(audio -> audio.layout().channels())
                        .max()
                        .orElseThrow()),
                sounds.stream()
                        .flatMap(audio -> audio.sampleFormat().stream())
                        .anyMatch(format -> format.packed() == SampleFormat.S32)
                    ? SampleFormat.S32
                    : SampleFormat.FLOAT);
    if (sound != null) {
      try (AudioFrame example = AudioFrame.silence(sound, 1)) {
        streams.add(RawMedia.describe(FrameAccess.unwrap(example).params(), Times.UNKNOWN));
      }
    }
    for (MediaInfo info : infos) {
      int used = (info.video().isPresent() ? 1 : 0) + (info.audio().isPresent() ? 1 : 0);
      if (used == 0) {
        throw new InvalidMediaException(
            "Cannot join " + info.name() + ": it has neither picture nor sound");
      }
      if (info.streams().size() > used && info.tileGrid().isEmpty()) {
        damage.note("Only the main video and audio of " + info.name() + " are joined");
      }
    }
  }

  private void settlePicture(int first) {
    // A box that anything fits into still makes the pixels square.
    EncoderSettings settings =
        EncoderSettings.DEFAULT
            .withFit(Size.of(Integer.MAX_VALUE, Integer.MAX_VALUE))
            .withProgressive(true)
            .withPixelFormat(pixelFormat());
    VideoFit chooser = new VideoFit(Codec.encoder("rawvideo"), settings, false);
    try (VideoTrack video = VideoTrack.open(clips.get(first), 0);
        NativeFrame tagged = video.frameAt(Duration.ZERO)) {
      tagged.resolveColor();
      String filters = chooser.apply(tagged);
      try (NativeFrame example =
          filters.isEmpty() ? tagged.retain() : Graph.apply(filters, tagged)) {
        example.setTiming(0, 0, CLOCK);
        frameRate = infos.get(first).video().flatMap(VideoInfo::frameRate).orElse(frameRate);
        picture = example.params();
        streams.add(RawMedia.describe(picture, frameRate));
      }
    }
    fit = chooser;
  }

  /** Keeps HDR if all clips have one kind of it, and alpha if any has. */
  private String pixelFormat() {
    List<VideoInfo> videos = infos.stream().flatMap(info -> info.video().stream()).toList();
    if (videos.stream()
        .allMatch(
            video -> video.hdr().isPresent() && video.color().equals(videos.get(0).color()))) {
      return "yuv420p10le";
    }
    boolean alpha =
        videos.stream()
                .flatMap(video -> video.pixelFormat().stream())
                .anyMatch(PixelFormat::hasAlpha)
            || infos.stream()
                .flatMap(info -> info.best(MediaType.VIDEO).stream())
                .anyMatch(stream -> CodecAccess.facts(stream.parameters()).sideAlpha());
    return alpha ? "yuva420p" : "yuv420p";
  }

  /** Places the clips' chapters by the lengths that the clips state, as far as they do. */
  private List<Chapter> chapters() {
    List<Chapter> all = new ArrayList<>();
    Duration before = Duration.ZERO;
    for (MediaInfo info : infos) {
      for (Chapter chapter : info.chapters()) {
        all.add(
            new Chapter(
                before.plus(chapter.start().isNegative() ? Duration.ZERO : chapter.start()),
                before.plus(chapter.end().isNegative() ? Duration.ZERO : chapter.end()),
                chapter.tags()));
      }
      if (info.duration().isEmpty()) {
        break;
      }
      before = before.plus(info.duration().orElseThrow());
    }
    return all;
  }

  static MediaSource open(List<InputSpec> clips) {
    Joined joined = new Joined(clips);
    Optional<Duration> length =
        joined.infos.stream()
            .map(MediaInfo::duration)
            .reduce(
                Optional.of(Duration.ZERO),
                (sum, one) -> sum.flatMap(total -> one.map(total::plus)));
    List<StreamInfo> streams =
        IntStream.range(0, joined.streams.size())
            .mapToObj(
                i ->
                    new StreamInfo(
                        i,
                        0,
                        CodecAccess.wrap(DecoderSpec.of(joined.streams.get(i), clips.get(0))),
                        Optional.of(Duration.ZERO),
                        length,
                        OptionalLong.empty(),
                        Map.of(),
                        Set.of()))
            .toList();
    return new MediaSource(
        new MediaInfo(
            clips.size() + " joined clips",
            "join",
            Duration.ZERO,
            length,
            OptionalLong.empty(),
            OptionalLong.empty(),
            joined.infos.get(0).tags(),
            streams,
            joined.chapters(),
            List.of(),
            Optional.empty()),
        joined);
  }

  @Override
  public @Nullable NativePacket read() {
    while (ready.isEmpty()) {
      if (clip == null && next == clips.size()) {
        return null;
      }
      if (clip == null) {
        clip = new JoinedClip(start, picture, frameRate, sound, this::pack);
        clip.open(clips.get(next), infos.get(next++), fit);
      }
      if (!clip.advance()) {
        start = clip.end();
        clip.damage().forEach(damage::note);
        clip.close();
        clip = null;
      }
    }
    return ready.remove();
  }

  private void pack(NativeFrame frame) {
    try (frame) {
      int stream = frame.type() == MediaType.VIDEO ? 0 : streams.size() - 1;
      frame.rebase(streams.get(stream).timeBase());
      if (selected.contains(stream)) {
        ready.add(RawMedia.pack(frame, stream));
      }
    }
  }

  @Override
  public Damage damage() {
    return damage;
  }

  @Override
  public void select(Set<Integer> wanted) {
    selected = wanted;
  }

  @Override
  public boolean rewind() {
    close();
    next = 0;
    start = 0;
    return true;
  }

  @Override
  public void close() {
    Closing.all(ready);
    ready.clear();
    Closing.all(clip);
    clip = null;
  }
}
