package io.kinema.internal.container;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_NONE;
import static org.bytedeco.ffmpeg.global.avcodec.FF_COMPLIANCE_NORMAL;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_GLOBALHEADER;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOSTREAMS;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOTIMESTAMPS;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_NONSTRICT;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_VARIABLE_FPS;
import static org.bytedeco.ffmpeg.global.avformat.av_codec_get_id;
import static org.bytedeco.ffmpeg.global.avformat.av_codec_get_tag;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_codec;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_format;
import static org.bytedeco.ffmpeg.global.avformat.av_muxer_iterate;
import static org.bytedeco.ffmpeg.global.avformat.avformat_get_class;
import static org.bytedeco.ffmpeg.global.avformat.avformat_query_codec;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_ENCODING_PARAM;

import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Targets;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avformat.AVOutputFormat;

/** One of FFmpeg's muxers, with the file name that it was chosen for. */
public final class OutputFormat {
  /** Static data of the library, which is never freed. */
  public final AVOutputFormat muxer;

  private final String fileName;

  private OutputFormat(AVOutputFormat muxer, String fileName) {
    this.muxer = muxer;
    this.fileName = fileName;
  }

  /** Finds a muxer by its name or by an extension. */
  public static Optional<OutputFormat> find(String name) {
    Natives.load();
    AVOutputFormat named = av_guess_format(Memory.checkText(name), null, null);
    return named != null ? Optional.of(new OutputFormat(named, "output")) : ofExtension(name);
  }

  private static Optional<OutputFormat> ofExtension(String extension) {
    return Optional.ofNullable(av_guess_format(null, "output." + extension, null))
        .map(muxer -> new OutputFormat(muxer, "output." + extension));
  }

  /** Returns the muxer that an output names, or else the one its scheme or extension implies. */
  public static OutputFormat of(OutputSpec output) {
    Natives.load();
    String named = output.format();
    if (named != null) {
      OutputFormat format = find(named).orElseThrow(() -> unknown(named, output));
      return output.extension().isEmpty() || !format.fileName.equals("output")
          ? format
          : new OutputFormat(format.muxer, "output." + output.extension());
    }
    String scheme = Protocols.scheme(output.url());
    // RTMP and RTSP carry one format whatever the name; other protocols only suggest one.
    Optional<OutputFormat> implied =
        scheme.matches("rt[ms]p.*")
            ? find(scheme.startsWith("rtmp") ? "flv" : "rtsp")
            : ofExtension(output.extension());
    Optional<OutputFormat> format = implied.or(() -> usualFor(scheme));
    Settings.require(
        format.isPresent(),
        "Cannot tell a format from the name %s; end it in an extension such as .mp4, or name one with format(), --format or -f",
        output.name());
    return format.orElseThrow();
  }

  private static Optional<OutputFormat> usualFor(String scheme) {
    return switch (scheme) {
      case "udp", "tcp", "tls", "srt", "unix" -> find("mpegts");
      case "rtp", "srtp" -> find("rtp_mpegts");
      case "icecast" -> find("mp3");
      default -> Optional.empty();
    };
  }

  private static UnsupportedMediaException unknown(String format, OutputSpec output) {
    String hint = Spelling.suggest(format, all().stream().map(OutputFormat::name).toList());
    return new UnsupportedMediaException(
        "Cannot write %s: this build of FFmpeg has no format '%s'%s"
            .formatted(output.name(), format, hint));
  }

  /**
   * Throws if an output could not be written, so that a job fails before its work. One of many
   * files makes its own folder.
   */
  public static void checkTarget(OutputSpec output) {
    Path path = output.path();
    boolean lacksFolder = path != null && !Files.exists(path) && Targets.lacksFolder(path);
    if (!lacksFolder || !of(output).hasOwnIo() || of(output).has(ContainerTrait.STILL)) {
      Targets.check(output);
    }
  }

  public static List<OutputFormat> all() {
    Natives.load();
    return Memory.iterate(position -> av_muxer_iterate(position)).stream()
        .map(muxer -> new OutputFormat(muxer, "output"))
        .toList();
  }

  public String name() {
    return Memory.text(muxer.name());
  }

  /** Returns a harmless name with the extension that chose this format. */
  public String fileName() {
    return fileName;
  }

  public boolean has(ContainerTrait trait) {
    return ContainerTraits.of(name()).has(trait);
  }

  public boolean needsGlobalHeader() {
    return has(AVFMT_GLOBALHEADER);
  }

  /** Tells whether the muxer opens its own files or connections. */
  public boolean hasOwnIo() {
    return has(AVFMT_NOFILE);
  }

  public boolean allowsVariableRate() {
    return has(AVFMT_VARIABLE_FPS);
  }

  public boolean isUntimed() {
    return has(AVFMT_NOTIMESTAMPS);
  }

  public boolean allowsEqualTimestamps() {
    return has(AVFMT_TS_NONSTRICT);
  }

  public boolean allowsNoStreams() {
    return has(AVFMT_NOSTREAMS);
  }

  private boolean has(int flag) {
    return (muxer.flags() & flag) != 0;
  }

  public boolean hasOption(String name) {
    return Options.has(avformat_get_class(), name, AV_OPT_FLAG_ENCODING_PARAM, false)
        || Options.has(muxer.priv_class(), name, 0, false);
  }

  /** Returns the codec that FFmpeg itself would choose. */
  public Optional<String> defaultCodec(MediaType type) {
    int codec = av_guess_codec(muxer, null, fileName, null, Parameters.mediaTypeNumber(type));
    return codec == AV_CODEC_ID_NONE
        ? Optional.empty()
        : Optional.of(Memory.text(avcodec_get_name(codec)));
  }

  /** Tells whether the muxer is known to take a codec. */
  public boolean supports(String codec) {
    AVCodecDescriptor facts = avcodec_descriptor_get_by_name(Memory.checkText(codec));
    return facts != null && avformat_query_codec(muxer, facts.id(), FF_COMPLIANCE_NORMAL) == 1;
  }

  /** Tells whether the only pictures that the muxer takes are covers. */
  public boolean takesOnlyCovers() {
    return avformat_query_codec(muxer, muxer.video_codec(), 0) > 1;
  }

  /** Returns a stream's four-character code if it means the same here; 0 lets the muxer choose. */
  public int tagFor(Parameters stream) {
    boolean chosen = stream.has(StreamFlag.TAG_CHOSEN);
    // A playlist muxer passes the tag on unchecked, and MP4 would refuse MPEG-TS's one-byte type.
    if (!chosen && has(ContainerTrait.PLAYLIST) && stream.tag() >>> 8 == 0) {
      return 0;
    }
    if (chosen || muxer.codec_tag() == null) {
      return stream.tag();
    }
    boolean same = av_codec_get_id(muxer.codec_tag(), stream.tag()) == stream.codec();
    return same || av_codec_get_tag(muxer.codec_tag(), stream.codec()) == 0 ? stream.tag() : 0;
  }
}
