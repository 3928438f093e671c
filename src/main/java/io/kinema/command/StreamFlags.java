package io.kinema.command;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.FrameRateMode;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Notation;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.ParametersBuilder;
import io.kinema.internal.text.Specifier;
import io.kinema.track.encode.OutputProfile;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamPlan;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What an output's flags mean for one of its streams. */
final class StreamFlags {

  private final Section flags;
  private final Predicate<String> applies;
  private final StreamPlan lane;
  private final OutputPlan output;
  private final OutputFormat format;

  StreamFlags(Section flags, OutputPlan output, int index) {
    this.flags = flags;
    this.output = output;
    lane = output.lanes.get(index);
    format = OutputFormat.of(output.output);
    applies = specifier -> matches(specifier, output).contains(index);
  }

  static List<Integer> matches(String specifier, OutputPlan output) {
    return Specifier.parse(specifier)
        .select(
            output.lanes.stream()
                .map(
                    lane ->
                        new Specifier.Candidate(
                            lane.type, lane.id, lane.tags, lane.dispositions, Set.of(), true))
                .toList());
  }

  Optional<String> get(String name) {
    return flags.get(name, applies);
  }

  /** Tells whether the stream is encoded. */
  boolean chooseCodec() {
    lane.bitstreamFilters = get("bsf").orElse("");
    lane.codecTag = get("tag").map(Parameters::tagOf).orElse(0);
    lane.mostFrames =
        get("frames")
            .map(count -> (long) Section.number("frames", count, 0, 1e18))
            .orElse(Long.MAX_VALUE);
    String named = get("c").orElse(null);
    boolean encodable =
        lane.type == MediaType.VIDEO
            || lane.type == MediaType.AUDIO
            || lane.type == MediaType.SUBTITLE;
    if ("copy".equals(named) || (named == null && !encodable)) {
      copy();
      return false;
    }
    OutputFormat container = OutputProfile.of(output.output).container();
    String codec =
        named != null
            ? named
            : lane.type == MediaType.VIDEO && container.has(ContainerTrait.X264_BY_DEFAULT)
                ? "h264"
                : container
                    .defaultCodec(lane.type)
                    .orElseThrow(
                        () ->
                            new UnsupportedMediaException(
                                "The format "
                                    + container.name()
                                    + " has no usual codec for the "
                                    + lane.type
                                    + " of "
                                    + lane.label
                                    + "; name one with -c, or leave the stream out"));
    lane.encodeWith(Codec.encoder(codec), named != null ? "-c " + named : "the format's default");
    lane.globalHeader = format.needsGlobalHeader();
    return true;
  }

  private void copy() {
    Parameters copied = lane.copied;
    if (copied == null
        || (lane.source != null && lane.isContinuous() && get("filter").isPresent())) {
      throw new IllegalArgumentException(
          "The "
              + lane.type
              + " of "
              + lane.label
              + " cannot be both filtered and copied; drop -c copy for it");
    }
    lane.reason = lane.reason.isEmpty() ? "-c copy" : lane.reason;
    lane.copiesLeadingNonKey = get("copyinkf").filter("1"::equals).isPresent();
    ParametersBuilder changed = copied.with();
    get("time_base").map(Notation::ratio).ifPresent(changed::timeBase);
    if (lane.type == MediaType.VIDEO && copied.width() > 0 && copied.height() > 0) {
      get("aspect")
          .map(Notation::ratio)
          .ifPresent(
              aspect ->
                  changed.containerAspect(
                      Times.reduce(
                          (long) aspect.numerator() * copied.height(),
                          (long) aspect.denominator() * copied.width(),
                          Integer.MAX_VALUE)));
      get("r")
          .map(Notation::frameRate)
          .ifPresent(rate -> changed.averageRate(rate).timeBase(rate.inverse()));
    }
    lane.copied = changed.build();
  }

  /** {@code number} counts streams across all outputs. */
  void configureEncoder(Section global, boolean aloneInInput, int number) {
    Codec encoder = requireNonNull(lane.encoder);
    Map<String, String> options = flags.options(encoder::hasOption, applies);
    if (encoder.name().equals("libopenh264")) {
      standInForX264(options);
    }
    // The H.264 and HEVC encoders have no use for -q, which is then reported as unused.
    (encoder.name().matches("libopenh264|libx26[45].*") ? Optional.<String>empty() : get("q"))
        .map(scale -> Section.number("q", scale, -1, 1e6))
        .filter(scale -> scale >= 0)
        .ifPresent(
            scale -> {
              options.merge("flags", "+qscale", String::concat);
              options.put(
                  "global_quality", Long.toString((long) (scale * Quality.LAMBDA_PER_QUANTISER)));
            });
    if (flags.isOn("bitexact")) {
      options.merge("flags", "+bitexact", String::concat);
    }
    lane.options = (params, rate) -> options;
    lane.subtitleOptions = options;
    lane.tags.put("encoder", "Lavc " + encoder.name());
    if (lane.type == MediaType.SUBTITLE) {
      return;
    }
    (lane.type == MediaType.VIDEO ? get("pix_fmt") : Optional.<String>empty())
        .map(name -> PixelFormat.of(name.replaceFirst("^\\+", "")))
        .filter(
            wanted -> !encoder.pixelFormats().isEmpty() && !encoder.pixelFormats().contains(wanted))
        .ifPresent(
            wanted ->
                flags.note(
                    encoder.name()
                        + " cannot write "
                        + wanted
                        + ", and gets the nearest of "
                        + encoder.pixelFormats()));
    FilterFlags filters = new FilterFlags(this::get, encoder, options);
    String chain = GraphSpec.chain(filters.before(), get("filter").orElse(""));
    if (!chain.isEmpty()) {
      if (lane.source == null) {
        throw new IllegalArgumentException(
            "The "
                + lane.type
                + " of "
                + lane.label
                + " comes from -filter_complex, so its other filters belong there too");
      }
      lane.setFilters(chain);
    }
    lane.tail = filters.after(output.shortest);
    Parameters source = lane.copied;
    if (lane.type == MediaType.AUDIO
        && source != null
        && source.bitsPerRawSample() > 16
        && chain.isEmpty()) {
      lane.options =
          (params, rate) ->
              SampleFormat.of(params.formatName()).bytesPerSample() < 4
                  ? options
                  : Immutable.with(
                      options, "bits_per_raw_sample", Integer.toString(source.bitsPerRawSample()));
    }
    if (lane.type == MediaType.VIDEO) {
      configureVideo(global, aloneInInput, number);
    }
  }

  /** Tutorials assume x264, so its rate factor and its default quality get their nearest equals. */
  private void standInForX264(Map<String, String> options) {
    Map<String, String> asked =
        flags.options(name -> name.equals("crf") || name.equals("qp"), applies);
    boolean unnamed = !get("c").orElse("").equals("libopenh264");
    if (!asked.isEmpty() || (unnamed && !options.containsKey("b"))) {
      Quality.likeRateFactor(
              Math.round(
                  Section.number("crf", asked.values().stream().findFirst().orElse("23"), 0, 63)))
          .forEach(options::putIfAbsent);
      Quality.capOpenH264(options, options.get("maxrate"));
    }
    if (get("pass").isPresent()) {
      flags.note(
          "OpenH264 has no two-pass mode, so -pass gains nothing; x264 in the GPL build has");
    }
    options.computeIfPresent(
        "profile",
        (name, profile) -> profile.equals("baseline") ? "constrained_baseline" : profile);
    if (unnamed && options.putIfAbsent("profile", "high") == null) {
      options.putIfAbsent("coder", "cabac");
    }
  }

  private void configureVideo(Section global, boolean aloneInInput, int number) {
    lane.frameRate = get("r").map(Notation::frameRate).orElse(Times.UNKNOWN);
    lane.highestRate = get("fpsmax").map(Notation::frameRate).orElse(Times.UNKNOWN);
    lane.displayAspect = get("aspect").map(Notation::ratio).orElse(Times.UNKNOWN);
    Optional<String> base =
        get("enc_time_base").or(() -> get("time_base")).filter(text -> !text.equals("0"));
    lane.keepsClock = base.filter(text -> text.matches("demux|filter|-1")).isPresent();
    lane.timeBase =
        base.filter(text -> !lane.keepsClock).map(Notation::ratio).orElse(Times.UNKNOWN);
    String mode = get("fps_mode").or(() -> global.get("vsync")).orElse("auto");
    boolean forced = Times.isKnown(lane.frameRate) || Times.isKnown(lane.highestRate);
    FrameRateMode usual =
        forced
            ? FrameRateMode.CONSTANT
            : format.has(ContainerTrait.COUNTS_FRAMES)
                ? FrameRateMode.VARIABLE
                : !format.allowsVariableRate()
                    ? FrameRateMode.CONSTANT
                    : format.isUntimed() ? FrameRateMode.PASSTHROUGH : FrameRateMode.VARIABLE;
    lane.rateMode =
        switch (mode) {
          case "0", "passthrough", "drop" -> FrameRateMode.PASSTHROUGH;
          case "1", "cfr" -> FrameRateMode.CONSTANT;
          case "2", "vfr" -> FrameRateMode.VARIABLE;
          case "-1", "auto" -> usual;
          default ->
              throw new IllegalArgumentException(
                  "-fps_mode takes passthrough, cfr, vfr or auto, not '" + mode + "'");
        };
    if (forced && lane.rateMode != FrameRateMode.CONSTANT) {
      throw new IllegalArgumentException(
          "-r and -fpsmax ask for a constant rate, which -fps_mode " + mode + " forbids");
    }
    lane.fillsStart = !mode.matches("-1|auto") || !(aloneInInput || global.isOn("copyts"));
    lane.pass = get("pass").map(pass -> (int) Section.number("pass", pass, 1, 2)).orElse(0);
    if (lane.pass > 0) {
      lane.passFile = Path.of(get("passlogfile").orElse("ffmpeg2pass") + "-" + number + ".log");
    }
    get("force_key_frames")
        .ifPresent(
            rule ->
                lane.forcedKey =
                    rule.startsWith("expr:")
                        ? KeyFrames.where(rule.substring(5))
                        : rule.equals("source")
                            ? NativeFrame::isKey
                            : KeyFrames.at(
                                Arrays.stream(rule.split(",", -1))
                                    .flatMap(this::keyTimes)
                                    .toList()));
  }

  private Stream<Duration> keyTimes(String text) {
    if (!text.startsWith("chapters")) {
      return Stream.of(Notation.time(text));
    }
    Duration shift =
        text.equals("chapters")
            ? Duration.ZERO
            : Notation.time(text.substring(8).replaceFirst("^\\+", ""));
    return output.chapters.stream().map(chapter -> chapter.start().plus(shift));
  }
}
