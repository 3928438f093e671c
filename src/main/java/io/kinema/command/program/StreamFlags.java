package io.kinema.command.program;

import io.kinema.codec.Codec;
import io.kinema.core.FrameRateMode;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Notation;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.codec.EncoderSpec;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.ParametersBuilder;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.timing.FrameTiming;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What an output's flags mean for one of its streams. */
final class StreamFlags {
  private final Section flags;
  private final Section global;
  private final MappedStream stream;
  private final Origin origin;
  private final OutputPlan output;
  private final OutputFormat format;

  StreamFlags(
      Section flags, Section global, OutputPlan output, List<MappedStream> streams, int index) {
    this.flags = MappedStream.flagsOf(flags, streams, index);
    this.global = global;
    this.output = output;
    stream = streams.get(index);
    origin = stream.origin;
    format = OutputFormat.of(output.output());
  }

  /** {@code number} counts streams across all outputs. */
  StreamPlan plan(boolean aloneInInput, int number) {
    String named = flags.get("c").orElse(null);
    MediaType type = origin.type();
    boolean encodable =
        type == MediaType.VIDEO || type == MediaType.AUDIO || type == MediaType.SUBTITLE;
    StreamPlan plan;
    if ("copy".equals(named) || (named == null && !encodable)) {
      plan = origin instanceof Origin.AttachedFile attached ? attach(attached) : copy();
    } else {
      StreamAction.Encode action = encode(Codec.encoder(named != null ? named : defaultCodec()));
      action = type == MediaType.VIDEO ? video(action, aloneInInput, number) : action;
      String reason = named != null ? "-c " + named : "the format's default";
      plan = StreamPlan.encode(origin, action, reason);
    }
    return plan.withBitstreamFilters(flags.get("bsf").orElse(""))
        .withCodecTag(flags.get("tag").map(Parameters::tagOf).orElse(0))
        .withMostFrames(flags.limit("frames", 0));
  }

  private String defaultCodec() {
    OutputFormat container = output.profile().container();
    if (origin.type() == MediaType.VIDEO && container.has(ContainerTrait.X264_BY_DEFAULT)) {
      return "h264";
    }
    Optional<String> usual = container.defaultCodec(origin.type());
    if (usual.isEmpty()) {
      throw new UnsupportedMediaException(
          "The format %s has no usual codec for the %s of %s; name one with -c, or leave the stream out"
              .formatted(container.name(), origin.type(), origin));
    }
    return usual.get();
  }

  private static StreamPlan attach(Origin.AttachedFile attached) {
    try {
      return StreamPlan.attach(attached, Files.readAllBytes(attached.file()));
    } catch (IOException e) {
      throw Errors.of(e, "attach " + attached);
    }
  }

  private StreamPlan copy() {
    StreamPlan plan = origin instanceof StreamRef ref ? StreamPlan.copy(ref, "-c copy") : null;
    if (plan == null || (plan.isContinuous() && flags.get("filter").isPresent())) {
      throw new IllegalArgumentException(
          "The %s of %s cannot be both filtered and copied; drop -c copy for it"
              .formatted(origin.type(), origin));
    }
    if (!(plan.action() instanceof StreamAction.Copy copy)) {
      return plan;
    }
    Parameters stored = copy.parameters();
    ParametersBuilder changed = stored.with();
    flags.get("time_base").map(Notation::ratio).ifPresent(changed::timeBase);
    if (origin.type() == MediaType.VIDEO && stored.width() > 0 && stored.height() > 0) {
      Rational shape = flags.get("aspect").map(Notation::ratio).orElse(null);
      if (shape != null) {
        changed.containerAspect(Times.pixelAspect(shape, stored.width(), stored.height()));
      }
      Optional<Rational> frameRate = flags.get("r").map(Notation::frameRate);
      frameRate.ifPresent(rate -> changed.averageRate(rate).timeBase(rate.inverse()));
    }
    return plan.withAction(new StreamAction.Copy(changed.build(), flags.isOn("copyinkf"), false));
  }

  private StreamAction.Encode encode(Codec encoder) {
    Map<String, String> options = options(encoder);
    EncoderSpec plan =
        EncoderSpec.of(encoder.name())
            .withOptions(Immutable.copy(options))
            .withGlobalHeader(format.needsGlobalHeader());
    StreamAction.Encode unfiltered = StreamAction.Encode.of(origin, plan, "");
    stream.tags.keySet().removeIf(StreamPlan.ENCODING_TAGS.asMatchPredicate());
    stream.tags.put("encoder", "Lavc " + encoder.name());
    if (origin.type() == MediaType.SUBTITLE) {
      if (origin instanceof StreamRef ref && !ref.suits(encoder)) {
        throw new UnsupportedMediaException(
            "The subtitles of " + ref + " cannot be converted between pictures and text");
      }
      return unfiltered;
    }
    FilterFlags filters = new FilterFlags(flags, encoder, options);
    String chain = GraphSpec.chain(filters.before(), flags.get("filter").orElse(""));
    if (!chain.isEmpty() && origin instanceof Origin.GraphOutput) {
      throw new IllegalArgumentException(
          "The %s of %s comes from -filter_complex, so its other filters belong there too"
              .formatted(origin.type(), origin));
    }
    int bits =
        origin instanceof StreamRef ref && ref.type() == MediaType.AUDIO && chain.isEmpty()
            ? ref.facts().bitsPerRawSample()
            : 0;
    EncoderSpec deep =
        plan.withDefaults(
            (params, rate) ->
                bits > 16 && SampleFormat.of(params.formatName()).bytesPerSample() >= 4
                    ? Map.of("bits_per_raw_sample", Integer.toString(bits))
                    : Map.of());
    return StreamAction.Encode.of(origin, deep, chain).withTail(filters.after(output.shortest()));
  }

  private Map<String, String> options(Codec encoder) {
    Map<String, String> options = flags.options(encoder::hasOption);
    EncoderTraits traits = EncoderTraits.of(encoder);
    if (traits.quality() == Quality.OPENH264) {
      standInForX264(options);
    }
    // Left unread, -q is reported as unused.
    double scale =
        traits.has(EncoderTraits.Trait.NO_QSCALE) ? -1 : flags.number("q", -1, 1e6).orElse(-1.0);
    if (scale >= 0) {
      options.merge("flags", "+qscale", String::concat);
      options.put("global_quality", Long.toString((long) (scale * Quality.LAMBDA_PER_QUANTISER)));
    }
    if (flags.isOn("bitexact")) {
      options.merge("flags", "+bitexact", String::concat);
    }
    return options;
  }

  /** Tutorials assume x264, so its rate factor and its default quality get their nearest equals. */
  private void standInForX264(Map<String, String> options) {
    Map<String, String> asked = flags.options(name -> name.equals("crf") || name.equals("qp"));
    boolean unnamed = !flags.get("c").orElse("").equals("libopenh264");
    if (!asked.isEmpty() || (unnamed && !options.containsKey("b"))) {
      double factor =
          Section.number("crf", asked.values().stream().findFirst().orElse("23"), 0, 63);
      Quality.likeRateFactor(Math.round(factor)).forEach(options::putIfAbsent);
      Quality.capOpenH264(options, options.get("maxrate"));
    }
    if (flags.get("pass").isPresent()) {
      flags.note(
          "OpenH264 has no two-pass mode, so -pass gains nothing; x264 in the GPL build has");
    }
    options.replace("profile", "baseline", "constrained_baseline");
    if (unnamed && options.putIfAbsent("profile", "high") == null) {
      options.putIfAbsent("coder", "cabac");
    }
  }

  private StreamAction.Encode video(StreamAction.Encode action, boolean aloneInInput, int number) {
    Codec encoder = action.codec();
    PixelFormat wanted = FilterFlags.pixelFormat(flags).orElse(null);
    List<PixelFormat> supported = encoder.pixelFormats();
    if (wanted != null && !supported.isEmpty() && !supported.contains(wanted)) {
      flags.note(
          "%s cannot write %s, and gets the nearest of %s"
              .formatted(encoder.name(), wanted, supported));
    }
    EncoderSpec plan = action.encoder();
    Optional<Double> pass = flags.number("pass", 1, 2);
    if (pass.isPresent()) {
      boolean first = pass.get() < 2;
      Path log = Path.of(flags.get("passlogfile").orElse("ffmpeg2pass") + "-" + number + ".log");
      plan =
          plan.withPass(first ? EncoderSpec.Pass.FIRST : EncoderSpec.Pass.SECOND).withPassFile(log);
    }
    return action
        .withEncoder(plan)
        .withTiming(timing(aloneInInput))
        .withDisplayAspect(flags.get("aspect").map(Notation::ratio).orElse(Times.UNKNOWN))
        .withKeyFrames(flags.get("force_key_frames").map(this::keyFrames).orElse(KeyFrames.NONE));
  }

  private FrameTiming timing(boolean aloneInInput) {
    Rational rate = flags.frameRate("r");
    Rational highest = flags.frameRate("fpsmax");
    String base = flags.get("enc_time_base").or(() -> flags.get("time_base")).orElse("0");
    boolean keepsClock = base.matches("demux|filter|-1");
    Rational timeBase = keepsClock || base.equals("0") ? Times.UNKNOWN : Notation.ratio(base);
    String named = flags.get("fps_mode").or(() -> global.get("vsync")).orElse("auto");
    boolean forced = Times.isKnown(rate) || Times.isKnown(highest);
    FrameRateMode mode =
        switch (named) {
          case "0", "passthrough", "drop" -> FrameRateMode.PASSTHROUGH;
          case "1", "cfr" -> FrameRateMode.CONSTANT;
          case "2", "vfr" -> FrameRateMode.VARIABLE;
          case "-1", "auto" -> forced ? FrameRateMode.CONSTANT : usualMode();
          default ->
              throw new IllegalArgumentException(
                  "-fps_mode takes passthrough, cfr, vfr or auto, not '" + named + "'");
        };
    if (forced && mode != FrameRateMode.CONSTANT) {
      throw new IllegalArgumentException(
          "-r and -fpsmax ask for a constant rate, which -fps_mode " + named + " forbids");
    }
    boolean fillsStart = !named.matches("-1|auto") || !(aloneInInput || global.isOn("copyts"));
    return new FrameTiming(mode, rate, highest, timeBase, fillsStart, keepsClock);
  }

  private FrameRateMode usualMode() {
    if (format.has(ContainerTrait.COUNTS_FRAMES)) {
      return FrameRateMode.VARIABLE;
    }
    if (!format.allowsVariableRate()) {
      return FrameRateMode.CONSTANT;
    }
    return format.isUntimed() ? FrameRateMode.PASSTHROUGH : FrameRateMode.VARIABLE;
  }

  private KeyFrames keyFrames(String rule) {
    if (rule.startsWith("expr:")) {
      return KeyFrames.NONE.withExpression(rule.substring("expr:".length()));
    }
    return rule.equals("source")
        ? KeyFrames.NONE.withLikeSource(true)
        : KeyFrames.NONE.withTimes(Stream.of(rule.split(",", -1)).flatMap(this::keyTimes).toList());
  }

  private Stream<Duration> keyTimes(String text) {
    if (!text.startsWith("chapters")) {
      return Stream.of(Notation.time(text));
    }
    String offset = text.substring("chapters".length());
    Duration shift =
        offset.isEmpty() ? Duration.ZERO : Notation.time(offset.replaceFirst("^\\+", ""));
    return output.chapters().stream().map(chapter -> chapter.start().plus(shift));
  }
}
