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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the flags before an {@code -i} mean. */
final class InputFlags {
  private static final long BURST_MICROS = 500_000;

  /** The options by which demuxers of raw data and devices take these flags. */
  private static final Map<String, String> RAW_OPTIONS =
      Map.of(
          "s",
          "video_size",
          "pix_fmt",
          "pixel_format",
          "ar",
          "sample_rate",
          "ch_layout",
          "ch_layout");

  private InputFlags() {}

  static SourceSpec source(Section flags, Section global, Invocation invocation) {

    long fromEnd = flags.time("sseof");
    if (fromEnd != Times.NONE && fromEnd >= 0) {
      throw new IllegalArgumentException("-sseof counts back from the end, so it must be negative");
    }
    Map<String, String> bitstreamFilters = new LinkedHashMap<>();
    flags
        .all("bsf")
        .forEach(
            setting -> {
              bitstreamFilters.remove(setting.specifier());
              bitstreamFilters.put(setting.specifier(), setting.value());
            });
    return SourceSpec.of(
            List.of(
                input(flags, global, locate(flags.url, flags.get("f").orElse(null), invocation))))
        .withBitstreamFilters(Immutable.copy(bitstreamFilters))
        .withSeek(flags.time("ss") != Times.NONE ? Math.max(0, flags.time("ss")) : fromEnd)
        .withDuration(flags.duration())
        .withOffset(flags.time("itsoffset") == Times.NONE ? 0 : flags.time("itsoffset"))
        .withAccurateSeek(flags.get("accurate_seek").orElse("1").equals("1"))
        .withSeekIsTimestamp(flags.isOn("seek_timestamp"))
        .withLoops(
            flags
                .get("stream_loop")
                .map(count -> Section.whole("stream_loop", count, -1))
                .orElse(0))
        .withReadRate(
            flags
                .get("readrate")
                .map(rate -> Section.number("readrate", rate, 0, 1e6))
                .orElse(flags.isOn("re") ? 1.0 : 0.0))
        .withBurst(
            flags
                .get("readrate_initial_burst")
                .map(
                    seconds ->
                        (long) (1e6 * Section.number("readrate_initial_burst", seconds, 0, 1e6)))
                .orElse(BURST_MICROS));
  }

  /**
   * Returns an input that FFmpeg reads as it is, without Kinema's stand-ins for subtitle files and
   * filter sources.
   */
  static InputSpec stored(Section flags, Invocation invocation) {
    Section global = new Section("", List.of());
    if (flags.get("f").filter("lavfi"::equals).isPresent()) {
      return input(flags, global, InputSpec.device("lavfi", flags.url)).withFormat("lavfi");
    }
    InputSpec located = locate(flags.url, flags.get("f").orElse(null), invocation);
    return input(
        flags,
        global,
        located.kind() == InputSpec.Kind.FILE && located.isRepeatable()
            ? InputSpec.trustedUrl(flags.url)
            : located);
  }

  /** Returns up to how many channels sound without a layout is given the usual one. */
  static int mostGuessedChannels(Section flags) {
    return flags
        .get("guess_layout_max")
        .map(count -> Section.whole("guess_layout_max", count, 0))
        .orElse(Integer.MAX_VALUE);
  }

  /** Returns what the programs call an input, without its secrets. */
  static String nameOf(Section flags) {
    return flags.url.equals("-") ? "fd:" : Secrets.hide(flags.url);
  }

  private static InputSpec input(Section flags, Section global, InputSpec located) {
    String format = flags.get("f").orElse(null);
    Map<String, String> given =
        flags.options(name -> Options.exists(Options.Family.FORMAT, name), specifier -> false);
    Map<String, String> required = new LinkedHashMap<>();
    Map<String, String> optional = new LinkedHashMap<>();
    // What a decoder also takes may be meant for it, so the demuxer need not want it.
    given.forEach(
        (name, value) ->
            (Options.exists(Options.Family.CODEC, name) ? optional : required).put(name, value));
    if (located.kind() != InputSpec.Kind.GENERATED) {
      flags.get("r").ifPresent(rate -> optional.put("framerate", rate));
      RAW_OPTIONS.forEach(
          (flag, option) -> flags.get(flag).ifPresent(value -> required.put(option, value)));
      boolean counts = located.kind() == InputSpec.Kind.DEVICE && !"alsa".equals(format);
      flags
          .get("ac")
          .ifPresent(
              count ->
                  required.put(counts ? "channels" : "ch_layout", counts ? count : count + "C"));
    }
    if (flags.isOn("bitexact")) {
      optional.put("fflags", "+bitexact");
    }
    boolean file =
        located.kind() == InputSpec.Kind.TRUSTED_URL && Protocols.scheme(flags.url).equals("file");
    Optional<Duration> timeLimit =
        global
            .get("timelimit")
            .map(seconds -> Duration.ofSeconds(Section.whole("timelimit", seconds, 1)));
    return located
        .with()
        .path(file ? Protocols.file(flags.url) : located.path())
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
    for (Section.Setting setting : flags.settings) {
      if (setting.name().equals("c") && setting.specifier().matches("[va]")) {
        decoders.put(
            setting.specifier().equals("v") ? MediaType.VIDEO : MediaType.AUDIO, setting.value());
      }
    }
    return Immutable.copy(decoders);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("-sub_charenc knows no encoding '" + name + "'", e);
    }
  }

  private static InputSpec locate(String url, @Nullable String format, Invocation invocation) {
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

  /** Says how a stream that some output uses is decoded. */
  static DecodePlan decoding(Section flags, MediaInfo input, StreamInfo stream) {
    Predicate<String> applies =
        specifier ->
            input.select(specifier).stream().anyMatch(match -> match.index() == stream.index());
    Optional<String> named = flags.get("c", applies);
    Map<String, String> options =
        Codec.findDecoder(named.orElse(stream.codec()))
            .map(decoder -> flags.options(decoder::hasOption, applies))
            .orElseGet(LinkedHashMap::new);
    if (flags.isOn("bitexact")) {
      options.merge("flags", "+bitexact", String::concat);
    }
    DecodePlan plan =
        DecodePlan.DEFAULT
            .withDecoder(named.orElse(null))
            .withOptions(Immutable.copy(options))
            .withTimeScale(
                flags
                    .get("itsscale", applies)
                    .map(factor -> Section.number("itsscale", factor, 1e-9, 1e9))
                    .orElse(1.0));
    if (stream.type() == MediaType.SUBTITLE) {
      return plan.withCanvas(flags.get("canvas_size", applies).map(Notation::size).orElse(null));
    }
    if (stream.type() != MediaType.VIDEO) {
      return plan;
    }
    flags
        .get("hwaccel", applies)
        .filter(method -> !method.matches("auto|none"))
        .ifPresent(
            method -> {
              throw new UnsupportedMediaException(
                  "-hwaccel "
                      + method
                      + " is not supported: all decoding runs in software, which is also what -hwaccel auto gives");
            });

    Optional<Double> turn =
        flags
            .get("display_rotation", applies)
            .map(degrees -> Section.number("display_rotation", degrees, -36000, 36000));
    boolean sideways = flags.get("display_hflip", applies).filter("1"::equals).isPresent();
    boolean upsideDown = flags.get("display_vflip", applies).filter("1"::equals).isPresent();
    boolean oriented = turn.isPresent() || sideways || upsideDown;
    return plan.withAutoRotate(flags.get("autorotate", applies).orElse("1").equals("1"))
        .withFrameRate(flags.get("r", applies).map(Notation::frameRate).orElse(Times.UNKNOWN))
        .withOrientation(oriented ? orientation(turn.orElse(0.0), sideways, upsideDown) : null);
  }

  /**
   * ffmpeg turns anticlockwise and flips afterwards; an {@link Orientation} mirrors first and turns
   * clockwise.
   */
  private static Orientation orientation(
      double anticlockwise, boolean sideways, boolean upsideDown) {
    if (anticlockwise % 90 != 0) {
      throw new IllegalArgumentException(
          "-display_rotation takes multiples of 90; the rotate filter takes any angle");
    }
    boolean mirrored = sideways != upsideDown;
    int degrees =
        Math.floorMod(
            (int) (mirrored ? anticlockwise : -anticlockwise) + (upsideDown ? 180 : 0), 360);
    return Arrays.stream(Orientation.values())
        .filter(each -> each.degrees() == degrees && each.mirrored() == mirrored)
        .findFirst()
        .orElseThrow();
  }
}
