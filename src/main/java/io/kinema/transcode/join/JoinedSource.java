package io.kinema.transcode.join;

import io.kinema.codec.Codec;
import io.kinema.codec.VideoInfo;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.Chapter;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.access.Silence;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.PacketSource;
import io.kinema.internal.container.RawMedia;
import io.kinema.internal.container.Tags;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.SideData;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.audio.AudioTrack;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.VideoFit;
import io.kinema.track.source.MediaSource;
import io.kinema.track.source.ShownSize;
import io.kinema.track.video.VideoTrack;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamPlan;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Clips of any formats end to end, as one source: raw video, each audio and subtitle track that
 * they share, and the first clip's covers and fonts. Each clip's sound starts with its picture, so
 * a length that differs between the two never adds up.
 */
public final class JoinedSource implements PacketSource {
  private static final Rational CLOCK = Rational.of(1, 90000);

  private final List<ClipPart> clips;
  private final List<MediaInfo> infos;
  private final Damage damage = new Damage(false);
  private final List<Parameters> streams = new ArrayList<>();

  /** For each stream, the one whose tags and flags it gets. */
  private final List<StreamInfo> models = new ArrayList<>();

  private final Map<Integer, SharedTrack> sounds = new TreeMap<>();
  private final Map<Integer, JoinedCues> subtitles = new TreeMap<>();
  private final Deque<NativePacket> ready = new ArrayDeque<>();

  private @Nullable VideoFit fit;
  private @Nullable FrameParameters picture;
  private Rational frameRate = Rational.of(25);
  private Set<Integer> selected = Set.of();
  private @Nullable JoinedClip clip;
  private int next;
  private long start;

  private JoinedSource(List<ClipPart> clips) {
    this.clips = clips;
    infos = clips.stream().map(ClipPart::info).toList();
    clips.stream().filter(ClipPart::hasPicture).findFirst().ifPresent(this::settlePicture);
  }

  private void addTracks() {
    for (SharedTrack track : SharedTrack.find(infos, MediaType.AUDIO)) {
      sounds.put(streams.size(), track);
      add(RawMedia.describe(Silence.parameters(track.sound()), Times.UNKNOWN), track.first());
    }
    List<SharedTrack> shared = new ArrayList<>(sounds.values());
    for (SharedTrack track : SharedTrack.find(infos, MediaType.SUBTITLE)) {
      if (JoinedCues.isJoinable(track)) {
        JoinedCues cues = new JoinedCues(track, streams.size(), damage);
        subtitles.put(streams.size(), cues);
        add(cues.parameters(), track.first());
        shared.add(track);
      }
    }
    infos.get(0).streams().stream()
        .filter(JoinedSource::isAttached)
        .forEach(stream -> add(Infos.parameters(stream), stream));
    for (int clip = 0; clip < infos.size(); clip++) {
      reportLeftOut(clip, shared);
    }
  }

  private static boolean isAttached(StreamInfo stream) {
    return stream.isCoverArt() || stream.type() == MediaType.ATTACHMENT;
  }

  private void add(Parameters stream, StreamInfo model) {
    streams.add(stream);
    models.add(model);
  }

  private void reportLeftOut(int clip, List<SharedTrack> shared) {
    MediaInfo info = infos.get(clip);
    if (info.video().isEmpty() && info.audio().isEmpty()) {
      throw new InvalidMediaException(
          "Cannot join " + info.name() + ": it has neither picture nor sound");
    }
    List<StreamInfo> attached = models.stream().filter(JoinedSource::isAttached).toList();
    List<StreamInfo> joined = new ArrayList<>(info.best(MediaType.VIDEO).stream().toList());
    shared.forEach(track -> track.parts().get(clip).ifPresent(joined::add));
    for (StreamInfo stream : info.tileGrid().isEmpty() ? info.streams() : List.<StreamInfo>of()) {
      boolean kept =
          isAttached(stream)
              ? attached.stream().anyMatch(first -> Arrays.equals(file(first), file(stream)))
              : joined.contains(stream);
      if (!kept) {
        damage.note(
            stream.isCoverArt() ? Loss.Reason.COVER : Loss.Reason.TRACK,
            "The %s %s stream %s of %s is not joined: a join has one picture, the sound and subtitles that all clips share, and the first clip's covers and fonts"
                .formatted(stream.codec(), stream.type(), stream.index(), info.name()));
      }
    }
  }

  private static byte[] file(StreamInfo attached) {
    Parameters facts = Infos.parameters(attached);
    return attached.isCoverArt() ? facts.cover() : facts.extradata();
  }

  private void settlePicture(ClipPart first) {
    // A box that anything fits into still makes the pixels square.
    EncoderSettings settings =
        EncoderSettings.DEFAULT
            .withFit(Size.of(Integer.MAX_VALUE, Integer.MAX_VALUE))
            .withPlain(true)
            .withPixelFormat(pixelFormat());
    Size slide = ClipPart.slideSize(clips).orElse(null);
    if (slide != null) {
      Rational shape = Rational.of(slide.width(), slide.height());
      settings = settings.withSize(slide).withScreens(List.of(shape));
    }
    VideoFit chooser = new VideoFit(Codec.encoder("rawvideo"), settings, false);
    try (VideoTrack video = VideoTrack.open(first.input(), ShownSize.NONE);
        NativeFrame tagged = video.frameAt(Duration.ZERO)) {
      tagged.resolveColor();
      try (NativeFrame prepared = chooser.prepare(tagged.retain());
          NativeFrame example =
              chooser.filters(prepared).isEmpty()
                  ? prepared.retain()
                  : Graph.apply(chooser.filters(prepared), prepared)) {
        example.setTiming(0, 0, CLOCK);
        frameRate =
            clips.stream()
                .filter(each -> !each.isSlide())
                .flatMap(each -> each.info().video().stream())
                .findFirst()
                .flatMap(VideoInfo::frameRate)
                .orElse(frameRate);
        picture = example.params();
        StreamInfo model = first.info().best(MediaType.VIDEO).orElseThrow();
        Map<Integer, byte[]> geometry = SideData.geometry(Infos.parameters(model));
        add(RawMedia.describe(picture, frameRate).withSideData(geometry), model);
      }
    }
    fit = chooser;
  }

  /** Keeps HDR if all clips have one kind of it, and alpha if any has. */
  private String pixelFormat() {
    List<VideoInfo> videos = infos.stream().flatMap(info -> info.video().stream()).toList();
    Predicate<VideoInfo> likeFirst = video -> video.color().equals(videos.get(0).color());
    if (videos.stream().allMatch(video -> video.hdr().isPresent() && likeFirst.test(video))) {
      return "yuv420p10le";
    }
    boolean alpha =
        videos.stream()
                .flatMap(video -> video.pixelFormat().stream())
                .anyMatch(PixelFormat::hasAlpha)
            || infos.stream()
                .flatMap(info -> info.best(MediaType.VIDEO).stream())
                .anyMatch(stream -> Infos.parameters(stream).has(StreamFlag.SIDE_ALPHA));
    return alpha ? "yuva420p" : "yuv420p";
  }

  /** Places the clips' chapters by the lengths that the clips state, as far as they do. */
  private List<Chapter> chapters() {
    List<Chapter> all = new ArrayList<>();
    Duration before = Duration.ZERO;
    for (ClipPart part : clips) {
      for (Chapter chapter : part.info().chapters()) {
        if (!part.omits(chapter.start(), chapter.end())) {
          Duration from = before.plus(part.place(chapter.start()));
          all.add(new Chapter(from, before.plus(part.place(chapter.end())), chapter.tags()));
        }
      }
      if (part.length().isEmpty()) {
        break;
      }
      before = before.plus(Times.ofMicros(part.length().orElseThrow()));
    }
    return all;
  }

  public static MediaSource open(SourceSpec source) {
    List<ClipPart> clips = new ArrayList<>();
    for (InputSpec clip : source.clips()) {
      clips.add(ClipPart.probe(clip, source.part(clips.size()), source.photosOnce()));
    }
    JoinedSource joined = Closing.setUp(new JoinedSource(clips), JoinedSource::addTracks);
    return new MediaSource(joined.describe(source.first()), joined);
  }

  private MediaInfo describe(InputSpec first) {
    Optional<Long> micros = Optional.of(0L);
    for (ClipPart part : clips) {
      micros = micros.flatMap(sum -> part.length().map(more -> sum + more));
    }
    Optional<Duration> length = micros.map(Times::ofMicros);
    List<StreamInfo> described = new ArrayList<>();
    for (int i = 0; i < streams.size(); i++) {
      DecoderSpec decoding = DecoderSpec.of(streams.get(i), first);
      StreamInfo bare = Infos.stream(i, decoding, length, OptionalLong.empty());
      Map<String, String> tags =
          Tags.without(models.get(i).tags(), StreamPlan.ENCODING_TAGS.asMatchPredicate());
      described.add(Infos.with(bare, streams.get(i), tags, models.get(i).dispositions()));
    }
    return new MediaInfo(
        clips.size() + " joined clips",
        "join",
        Duration.ZERO,
        length,
        OptionalLong.empty(),
        OptionalLong.empty(),
        infos.get(0).tags(),
        List.copyOf(described),
        chapters(),
        List.of(),
        Optional.empty());
  }

  @Override
  public @Nullable NativePacket read() {
    while (ready.isEmpty()) {
      if (clip == null && next == clips.size()) {
        return null;
      }
      JoinedClip current = clip != null ? clip : openNext();
      boolean ended = !current.advance();
      subtitles.values().forEach(cues -> cues.emit(Duration.ofNanos(current.end()), ready::add));
      if (ended) {
        start = current.end();
        current.reportLosses(damage);
        if (fit != null) {
          fit.lost().forEach((reason, words) -> damage.note(reason, "The joined video " + words));
        }
        current.close();
        clip = null;
      }
    }
    return ready.remove();
  }

  private JoinedClip openNext() {
    int index = next++;
    ClipPart part = clips.get(index);
    JoinedClip opened = new JoinedClip(part, start, picture, frameRate, frame -> pack(frame, 0));
    clip = opened;
    if (fit != null && part.hasPicture()) {
      opened.openPicture(fit);
    }
    sounds.forEach((stream, track) -> opened.add(openSound(index, stream, track)));
    for (int stream : selected) {
      JoinedCues cues = subtitles.get(stream);
      if (cues != null) {
        cues.open(index, part, Duration.ofNanos(start), damage);
      }
      if (index == 0 && models.get(stream).isCoverArt()) {
        ready.add(cover(stream));
      }
    }
    return opened;
  }

  private JoinedSound openSound(int index, int stream, SharedTrack track) {
    ClipPart part = clips.get(index);
    AudioSpec spec = track.sound();
    String own = track.parts().get(index).map(info -> Integer.toString(info.index())).orElse(null);
    AudioTrack sound = own == null ? null : AudioTrack.open(part.input(), own, spec, false);
    return new JoinedSound(start, part.span(), spec, sound, frame -> pack(frame, stream));
  }

  private NativePacket cover(int stream) {
    NativePacket packet = NativePacket.of(streams.get(stream).cover());
    packet.setStream(stream);
    packet.setTiming(0, 0, 0, Times.MICROS);
    return packet;
  }

  private void pack(NativeFrame frame, int stream) {
    try (frame) {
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
    closeClip();
    next = 0;
    start = 0;
    return true;
  }

  @Override
  public void close() {
    Closing.all(this::closeClip, () -> Closing.all(List.copyOf(subtitles.values())));
  }

  private void closeClip() {
    Closing.all(ready);
    ready.clear();
    Closing.all(clip);
    clip = null;
  }
}
