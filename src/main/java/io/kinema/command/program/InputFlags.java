package io.kinema.command.program;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.Notation;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Options;
import io.kinema.internal.Secrets;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.Endpoint;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.NetworkPolicy;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Signature;
import io.kinema.internal.text.SubtitleFile;
import io.kinema.transcode.plan.DecodePlan;
import io.kinema.transcode.plan.SourceSpec;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the flags before an {@code -i} mean. */
final class InputFlags {
  /** The options by which demuxers of raw data and devices take these flags. */
  private static final Map<String, String> RAW_OPTIONS =
      Map.of(
          "s", "video_size",
          "pix_fmt", "pixel_format",
          "ar", "sample_rate",
          "ch_layout", "ch_layout");

  private InputFlags() {}

  static SourceSpec source(Section flags, Section global, Invocation invocation) {
    long fromEnd = flags.time("sseof");
    Settings.require(
        fromEnd == Times.NONE || fromEnd < 0,
        "-sseof counts back from the end, so it must be negative");
    Map<String, String> bitstreamFilters = new LinkedHashMap<>();
    for (Section.Setting setting : flags.all("bsf")) {
      bitstreamFilters.remove(setting.specifier());
      bitstreamFilters.put(setting.specifier(), setting.value());
    }
    return SourceSpec.of(List.of(input(flags, global, locate(flags, invocation))))
        .withBitstreamFilters(Immutable.copy(bitstreamFilters))
        .withSeek(flags.time("ss") != Times.NONE ? Math.max(0, flags.time("ss")) : fromEnd)
        .withDuration(flags.duration())
        .withOffset(flags.time("itsoffset") == Times.NONE ? 0 : flags.time("itsoffset"))
        .withAccurateSeek(!flags.isOff("accurate_seek"))
        .withSeekIsTimestamp(flags.isOn("seek_timestamp"))
        .withLoops(flags.whole("stream_loop", -1).orElse(0))
        .withReadRate(flags.number("readrate", 0, 1e6).orElse(flags.isOn("re") ? 1.0 : 0.0))
        .withBurst((long) (1e6 * flags.number("readrate_initial_burst", 0, 1e6).orElse(0.5)));
  }

  /**
   * Returns an input that FFmpeg reads as it is, without Kinema's stand-ins for subtitle files and
   * filter sources.
   */
  static InputSpec stored(Section flags, Invocation invocation) {
    Section global = new Section("", List.of());
    if (flags.get("f").filter("lavfi"::equals).isPresent()) {
      return input(flags, global, InputSpec.device("lavfi", flags.url())).withFormat("lavfi");
    }
    InputSpec located = locate(flags, invocation);
    boolean plainFile = located.kind() == InputSpec.Kind.FILE && located.isRepeatable();
    return input(flags, global, plainFile ? InputSpec.trustedUrl(flags.url()) : located);
  }

  /** Returns the most channels for which audio without a layout gets the usual one. */
  static int mostGuessedChannels(Section flags) {
    return flags.whole("guess_layout_max", 0).orElse(Integer.MAX_VALUE);
  }

  /** Returns what the programs call an input, without its secrets. */
  static String nameOf(Section flags) {
    return flags.url().equals("-") ? "fd:" : Secrets.hide(flags.url());
  }

  private static InputSpec input(Section flags, Section global, InputSpec located) {
    String format = flags.get("f").orElse(null);
    Map<String, String> given =
        flags.matching(any -> false).options(name -> Options.exists(Options.Family.FORMAT, name));
    Map<String, String> required = new LinkedHashMap<>();
    Map<String, String> optional = new LinkedHashMap<>();
    // What a decoder also takes may be meant for it, so the demuxer need not want it.
    given.forEach(
        (name, value) ->
            (Options.exists(Options.Family.CODEC, name) ? optional : required).put(name, value));
    if (located.kind() != InputSpec.Kind.GENERATED) {
      flags.get("r").ifPresent(rate -> optional.put("framerate", rate));
      RAW_OPTIONS.forEach(
          (flag, name) -> flags.get(flag).ifPresent(value -> required.put(name, value)));
      boolean counts = located.kind() == InputSpec.Kind.DEVICE && !"alsa".equals(format);
      String option = counts ? "channels" : "ch_layout";
      flags.get("ac").ifPresent(count -> required.put(option, counts ? count : count + "C"));
    }
    if (flags.isOn("bitexact")) {
      optional.put("fflags", "+bitexact");
    }
    boolean file =
        located.kind() == InputSpec.Kind.TRUSTED_URL
            && Protocols.scheme(flags.url()).equals("file");
    Optional<Duration> timeLimit = global.whole("timelimit", 1).map(Duration::ofSeconds);
    return located
        .with()
        .path(file ? Protocols.file(flags.url()) : located.path())
        .format("lavfi".equals(format) ? null : format)
        .options(Immutable.copy(required))
        .defaults(Immutable.copy(optional))
        .strict(global.isOn("xerror"))
        .followReferences(located.isReadInJava() && !located.isRepeatable())
        .charset(flags.get("sub_charenc").map(InputFlags::charset).orElse(null))
        .forcedDecoders(forcedDecoders(flags))
        .limits(timeLimit.map(located.limits()::withWallTime).orElse(located.limits()))
        .timeout(timeout(located, given))
        .policy(NetworkPolicy.DEFAULT.withVerifyTls(!"0".equals(given.get("tls_verify"))))
        .build();
  }

  /**
   * A command line sets its waits with the protocols' own options, and may listen for as long as it
   * likes.
   */
  static @Nullable Duration timeout(Endpoint endpoint, Map<String, String> options) {
    return endpoint.isNetwork() && (endpoint.url() + options).contains("listen")
        ? Duration.ofDays(365)
        : null;
  }

  private static Map<MediaType, String> forcedDecoders(Section flags) {
    Map<MediaType, String> decoders = new EnumMap<>(MediaType.class);
    flags.codecFor("v").ifPresent(name -> decoders.put(MediaType.VIDEO, name));
    flags.codecFor("a").ifPresent(name -> decoders.put(MediaType.AUDIO, name));
    return Immutable.copy(decoders);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("-sub_charenc knows no encoding '" + name + "'", e);
    }
  }

  private static InputSpec locate(Section flags, Invocation invocation) {
    String url = flags.url();
    String format = flags.get("f").orElse(null);
    if ("lavfi".equals(format)) {
      return InputSpec.generated(url);
    }
    // Redirected from a file, the process's own standard input can seek.
    if (url.matches("-|pipe:0?|fd:|/dev/stdin")
        && !(url.equals("/dev/stdin")
            && invocation.stdin().equals(System.in)
            && Files.isRegularFile(Path.of(url)))) {
      return InputSpec.stream(invocation.stdin());
    }
    if (format != null && ContainerTraits.of(format).has(ContainerTrait.DEVICE)) {
      return InputSpec.device(format, url);
    }
    return Protocols.scheme(url).equals("file") && needsJava(Protocols.file(url))
        ? InputSpec.file(Path.of(url.replaceFirst("^file:", "")))
        : InputSpec.trustedUrl(url);
  }

  /**
   * Subtitle files are tidied first, and a named pipe must be read where an interrupt can end the
   * wait.
   */
  private static boolean needsJava(Path file) {
    if (!Files.isRegularFile(file)) {
      return Files.exists(file);
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] head = in.readNBytes(Signature.LENGTH);
      return SubtitleFile.recognise(head).isPresent() || AnimatedWebp.recognise(head);
    } catch (IOException e) {
      throw Errors.of(e, "open " + file);
    }
  }

  /** Returns the flags of an input that apply to one of its streams. */
  static Section ofStream(Section flags, MediaInfo input, StreamInfo stream) {
    return flags.matching(
        specifier ->
            input.select(specifier).stream().anyMatch(match -> match.index() == stream.index()));
  }

  /** Says how a stream that some output uses is decoded. */
  static DecodePlan decoding(Section inputFlags, MediaInfo input, StreamInfo stream) {
    Section flags = ofStream(inputFlags, input, stream);
    Optional<String> named = flags.get("c");
    Map<String, String> options =
        Codec.findDecoder(named.orElse(stream.codec()))
            .map(decoder -> flags.options(decoder::hasOption))
            .orElseGet(LinkedHashMap::new);
    if (flags.isOn("bitexact")) {
      options.merge("flags", "+bitexact", String::concat);
    }
    DecodePlan plan =
        DecodePlan.DEFAULT
            .withDecoder(named.orElse(null))
            .withOptions(Immutable.copy(options))
            .withTimeScale(flags.number("itsscale", 1e-9, 1e9).orElse(1.0));
    if (stream.type() == MediaType.SUBTITLE) {
      return plan.withCanvas(flags.get("canvas_size").map(Notation::size).orElse(null));
    }
    if (stream.type() != MediaType.VIDEO) {
      return plan;
    }
    String method = flags.get("hwaccel").orElse("auto");
    if (!method.matches("auto|none")) {
      throw new UnsupportedMediaException(
          "-hwaccel %s is not supported: all decoding runs in software, which is also what -hwaccel auto gives"
              .formatted(method));
    }
    Optional<Double> turn = flags.number("display_rotation", -36000, 36000);
    boolean sideways = flags.isOn("display_hflip");
    boolean upsideDown = flags.isOn("display_vflip");
    boolean oriented = turn.isPresent() || sideways || upsideDown;
    return plan.withAutoRotate(!flags.isOff("autorotate"))
        .withFrameRate(flags.frameRate("r"))
        .withOrientation(oriented ? orientation(turn.orElse(0.0), sideways, upsideDown) : null);
  }

  /**
   * ffmpeg turns anticlockwise and flips afterwards; an {@link Orientation} mirrors first and turns
   * clockwise.
   */
  private static Orientation orientation(
      double anticlockwise, boolean sideways, boolean upsideDown) {
    Settings.require(
        anticlockwise % 90 == 0,
        "-display_rotation takes multiples of 90; the rotate filter takes any angle");
    boolean mirrored = sideways != upsideDown;
    int clockwise = (int) (mirrored ? anticlockwise : -anticlockwise);
    int degrees = Math.floorMod(clockwise + (upsideDown ? 180 : 0), 360);
    return Arrays.stream(Orientation.values())
        .filter(each -> each.degrees() == degrees && each.mirrored() == mirrored)
        .findFirst()
        .orElseThrow();
  }
}
