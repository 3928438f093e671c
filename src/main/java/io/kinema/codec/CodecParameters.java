package io.kinema.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DOVI_CONF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;

import io.kinema.codec.access.CodecAccess;
import io.kinema.core.ColorInfo;
import io.kinema.core.HdrInfo;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.Colors;
import io.kinema.internal.media.FrameParameters;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.StreamFlag;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * All that a decoder or a muxer needs to know of an encoded stream. It comes from a demuxer, an
 * encoder or a bitstream filter. Immutable; it holds no native memory.
 */
@SuppressWarnings("exports") // Users need no JSpecify to compile against this.
public final class CodecParameters {
  static {
    CodecAccess.FROM_PARAMETERS.connect(facade -> facade.decoding);
    CodecAccess.TO_PARAMETERS.connect(CodecParameters::new);
  }

  final Parameters facts;

  /** A decoder must keep to the limits of the input that the stream came from. */
  final DecoderSpec decoding;

  CodecParameters(Parameters facts) {
    this(DecoderSpec.of(facts));
  }

  private CodecParameters(DecoderSpec decoding) {
    this.facts = decoding.stream();
    this.decoding = decoding;
  }

  /** Returns what the stream carries. */
  public MediaType type() {
    return facts.type();
  }

  /** Returns the codec's name, such as {@code h264}, or {@code unknown}. */
  public String codec() {
    return facts.codecName();
  }

  /** Returns the profile, such as {@code High}. */
  public Optional<String> profile() {
    return Optional.of(facts.profileName()).filter(name -> !name.isEmpty());
  }

  /** Returns the bits per second. */
  public OptionalLong bitRate() {
    return facts.bitRate() > 0 ? OptionalLong.of(facts.bitRate()) : OptionalLong.empty();
  }

  /** Returns the length, in seconds, of one tick of the packets' timestamps. */
  public Rational timeBase() {
    return facts.effectiveTimeBase();
  }

  /** Returns a copy of the codec's header. For an attachment, this is the attached file. */
  public byte[] extradata() {
    return facts.extradata().clone();
  }

  /** Returns the video properties, if this is video of a known size. */
  public Optional<VideoInfo> video() {
    Parameters p = facts;
    if (p.type() != MediaType.VIDEO || p.width() <= 0 || p.height() <= 0) {
      return Optional.empty();
    }
    ColorInfo color = p.color().describe();
    HdrInfo hdr =
        Colors.hdr(
            p.sideData(AV_PKT_DATA_MASTERING_DISPLAY_METADATA),
            p.sideData(AV_PKT_DATA_CONTENT_LIGHT_LEVEL),
            p.sideData(AV_PKT_DATA_DOVI_CONF));
    Rational aspect = Times.orElse(p.effectiveAspect(), Rational.ONE);
    String format = Pixels.name(p.format());
    Rational rate = p.frameRate();
    boolean hasRate =
        Times.isKnown(rate) && !p.has(StreamFlag.RATE_GUESSED) && !p.isClockRate(rate);
    boolean isHdr = color.isHdr() || hdr.dolbyVisionProfile().isPresent();
    return Optional.of(
        new VideoInfo(
            Size.of(p.width(), p.height()),
            p.croppedSize().displayed(aspect, p.orientation()),
            aspect,
            p.orientation(),
            format.isEmpty() ? Optional.empty() : Optional.of(PixelFormat.of(format)),
            hasRate ? Optional.of(rate) : Optional.empty(),
            color,
            isHdr ? Optional.of(hdr) : Optional.empty(),
            p.isInterlaced()));
  }

  /** Returns the audio properties, if this is audio of a known rate and layout. */
  public Optional<AudioInfo> audio() {
    int rate = facts.sampleRate();
    int channels = facts.channels();
    boolean plausible = rate > 0 && rate <= 1 << 24 && channels > 0 && channels <= 512;
    if (type() != MediaType.AUDIO || !plausible) {
      return Optional.empty();
    }
    ChannelLayout layout = ChannelLayout.of(facts.layout());
    Optional<String> format = facts.expectedParams().map(FrameParameters::formatName);
    return Optional.of(new AudioInfo(rate, layout, format.map(SampleFormat::of)));
  }

  /** Returns a copy with which a muxer tells players to rotate the picture. */
  public CodecParameters withOrientation(Orientation orientation) {
    return new CodecParameters(decoding.withStream(facts.withOrientation(orientation)));
  }

  /** Same as {@link #type()}, for JSON libraries. */
  public MediaType getType() {
    return type();
  }

  /** Same as {@link #codec()}, for JSON libraries. */
  public String getCodec() {
    return codec();
  }

  /** Same as {@link #profile()}, for JSON libraries. */
  public Optional<String> getProfile() {
    return profile();
  }

  /** Same as {@link #bitRate()}, for JSON libraries. */
  public OptionalLong getBitRate() {
    return bitRate();
  }

  /** Same as {@link #video()}, for JSON libraries. */
  public Optional<VideoInfo> getVideo() {
    return video();
  }

  /** Same as {@link #audio()}, for JSON libraries. */
  public Optional<AudioInfo> getAudio() {
    return audio();
  }

  private List<Object> identity() {
    ByteBuffer header = ByteBuffer.wrap(facts.extradata());
    return List.of(type(), codec(), profile(), bitRate(), timeBase(), header, video(), audio());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CodecParameters that && identity().equals(that.identity());
  }

  @Override
  public int hashCode() {
    return identity().hashCode();
  }

  @Override
  public String toString() {
    return codec()
        + profile().map(name -> " (" + name + ")").orElse("")
        + video().map(video -> ", " + video).orElse("")
        + audio().map(audio -> ", " + audio).orElse("")
        + (facts.bitRate() >= 1000 ? ", " + facts.bitRate() / 1000 + " kbit/s" : "");
  }
}
