package io.kinema.transcode.planner;

import io.kinema.codec.VideoInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.StreamFlag;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * Tells whether a stream of a typed job can go into an output as it is.
 *
 * @param onlyRotated whether the job does nothing to it but rotate it
 */
record CopyCheck(
    StreamRef ref,
    MediaInfo input,
    SourceSpec source,
    TargetSpec target,
    OutputProfile profile,
    boolean onlyRotated) {
  /** Less than a frame, which nobody hears. */
  private static final long UNNOTICED_DELAY_MILLIS = 30;

  /** MP4 holds MPEG-1 and MPEG-2 audio, but not the low rates of MPEG-2.5. */
  private static final int LOWEST_MP3_RATE_IN_MP4 = 16000;

  /** Returns why it must be encoded, in words for the user. */
  Optional<String> whyNotCopied(EncoderSettings settings) {
    StreamInfo stream = ref.info();
    boolean quickTime = profile.has(ContainerTrait.QUICKTIME);
    if (ref.facts().has(StreamFlag.SYNTHETIC)) {
      return Optional.of("it is raw");
    }
    if (!profile.plays(stream.type(), stream.codec()) && !onlyRotatesMp4()) {
      return Optional.of(whyUnplayable());
    }
    if (ref.isPictureSubtitles()) {
      return Optional.empty();
    }
    if (source.offset() < 0
        || LongStream.of(source.seek(), source.duration(), target.start(), target.duration())
            .anyMatch(time -> time != Times.NONE)) {
      return Optional.of("to cut exactly");
    }
    boolean lowRate = ref.facts().sampleRate() < LOWEST_MP3_RATE_IN_MP4;
    boolean lowMp3 = quickTime && lowRate && stream.codec().equals("mp3");
    if (stream.type() == MediaType.AUDIO && (stream.audio().isEmpty() || lowMp3)) {
      return Optional.of("its rate does not fit");
    }
    if (needsSilentLead()) {
      return Optional.of("to delay it with silence");
    }
    if (ref.facts().has(StreamFlag.HIDES_FRAMES) && !quickTime) {
      return Optional.of("to leave out the frames that its edit list hides");
    }
    return stream.type() == MediaType.VIDEO ? whyNotVideo(settings) : Optional.empty();
  }

  /** Whoever only rotates an MP4 has a player for its video already. */
  private boolean onlyRotatesMp4() {
    return onlyRotated
        && profile.has(ContainerTrait.QUICKTIME)
        && Infos.has(input, ContainerTrait.QUICKTIME)
        && profile.container().supports(ref.info().codec());
  }

  private String whyUnplayable() {
    if (profile.has(ContainerTrait.PICTURES)) {
      return "to make an image file";
    }
    String codec = ref.info().codec();
    String words =
        profile.container().supports(codec)
            ? "not every player takes %s in %s"
            : "%s is not among the codecs that are copied into %s";
    return words.formatted(codec, profile.container().name());
  }

  private Optional<String> whyNotVideo(EncoderSettings settings) {
    VideoInfo video = ref.info().video().orElse(null);
    boolean reordered = ref.facts().reorderDepth() > 0;
    if (video == null || (reordered && Infos.has(input, ContainerTrait.NO_PTS))) {
      return Optional.of("its frames have no times of their own");
    }
    if (shrinks(video, settings)) {
      return Optional.of("to fit " + settings.fit());
    }
    if (profile.has(ContainerTrait.ANY_CODEC) || onlyRotatesMp4()) {
      return Optional.empty();
    }
    boolean turned = video.orientation() != Orientation.UPRIGHT && !source.unturned();
    if (turned && !profile.has(ContainerTrait.QUICKTIME)) {
      return Optional.of("to turn it upright");
    }
    boolean plain =
        video.pixelFormat().filter(pixels -> pixels.name().matches("yuvj?420p")).isPresent()
            && video.hdr().isEmpty()
            && (!video.interlaced() || profile.has(ContainerTrait.FIELDS));
    boolean fussy = CodecTraits.of(ref.info().codec()).has(CodecTrait.WEB);
    return plain || !fussy || (settings.keepHdr() && video.hdr().isPresent())
        ? Optional.empty()
        : Optional.of("many players take only progressive 8-bit 4:2:0");
  }

  /** Tells whether sound starts late in a container that starts everything at zero. */
  boolean needsSilentLead() {
    boolean late =
        source.offset() > 0
            || (profile.has(ContainerTrait.COUNTS_FRAMES)
                && ref.info().start().orElse(Duration.ZERO).toMillis() > UNNOTICED_DELAY_MILLIS);
    return late
        && ref.type() == MediaType.AUDIO
        && target.start() == Times.NONE
        && !profile.has(ContainerTrait.LATE_START);
  }

  static boolean shrinks(VideoInfo video, EncoderSettings settings) {
    Size box = settings.fit();
    return box != null && !video.displaySize().fitInside(box).equals(video.displaySize());
  }
}
