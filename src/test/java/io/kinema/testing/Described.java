package io.kinema.testing;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_descriptor_get_by_name;

import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Natives;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Samples;
import io.kinema.transcode.plan.OutputPlan;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.timing.Span;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/** Descriptions of media that does not exist, for tests of planning. */
public final class Described {
  static {
    Natives.load();
  }

  private Described() {}

  public static Parameters of(MediaType type, String codec) {
    return Parameters.BLANK
        .withType(type)
        .withCodec(avcodec_descriptor_get_by_name(codec).id())
        .withTimeBase(Rational.of(1, 1000));
  }

  public static Parameters video(String codec, int width, int height, int rate) {
    return of(MediaType.VIDEO, codec)
        .withFormat(Pixels.id("yuv420p"))
        .withWidth(width)
        .withHeight(height)
        .withBaseRate(Rational.of(rate))
        .withAverageRate(Rational.of(rate));
  }

  /** Returns H.264 of 640x360 at 25 frames a second. */
  public static Parameters video() {
    return video("h264", 640, 360, 25);
  }

  /** Returns mono, stereo or 5.1. */
  public static Parameters audio(String codec, int rate, int channels) {
    return of(MediaType.AUDIO, codec)
        .withFormat(Samples.formatId("fltp"))
        .withSampleRate(rate)
        .withChannels(channels)
        .withLayout(Map.of(1, "mono", 2, "stereo", 6, "5.1").get(channels));
  }

  /** Returns AAC in stereo at 48 kHz. */
  public static Parameters audio() {
    return audio("aac", 48_000, 2);
  }

  public static Parameters subtitles() {
    return of(MediaType.SUBTITLE, "subrip");
  }

  /** Returns a stream with tags and flags, written as in {@code language=eng default}. */
  public static StreamInfo stream(Parameters facts, String marks) {
    return Infos.with(
        Infos.stream(0, DecoderSpec.of(facts), Optional.empty(), OptionalLong.empty()),
        facts,
        tags(marks),
        flags(marks));
  }

  public static StreamInfo stream(Parameters facts) {
    return stream(facts, "");
  }

  /** Returns an input called "in", with its streams numbered. A length of 0 is unknown. */
  public static MediaInfo media(String format, int seconds, String tags, StreamInfo... streams) {
    Optional<Duration> length =
        Optional.of(Duration.ofSeconds(seconds)).filter(time -> !time.isZero());
    List<StreamInfo> numbered = new ArrayList<>();
    for (StreamInfo stream : streams) {
      numbered.add(
          new StreamInfo(
              numbered.size(),
              0,
              stream.parameters(),
              stream.start(),
              length,
              stream.frameCount(),
              stream.tags(),
              stream.dispositions()));
    }
    return Infos.media("in", format, length, OptionalLong.of(1_000_000), tags(tags), numbered);
  }

  /** Returns ten seconds of Matroska. */
  public static MediaInfo media(StreamInfo... streams) {
    return media("matroska,webm", 10, "", streams);
  }

  /** Returns ten seconds of {@link #video()} and {@link #audio()}. */
  public static MediaInfo film() {
    return media(stream(video()), stream(audio()));
  }

  public static MediaInfo photo(int width, int height) {
    return media("png_pipe", 0, "", stream(video("png", width, height, 25)));
  }

  public static InputSpec input() {
    return InputSpec.file(Path.of("in"));
  }

  public static OutputPlan output(String name, StreamPlan... streams) {
    return new OutputPlan(
            OutputSpec.file(Path.of(name)), Times.NONE, Times.NONE, Long.MAX_VALUE, false)
        .withStreams(List.of(streams));
  }

  /** Returns a job from {@link #input()} to a file. */
  public static TranscodeSpec job(String output) {
    return TranscodeSpec.of(List.of(SourceSpec.of(List.of(input()))))
        .withTarget(TargetSpec.DEFAULT.withOutput(OutputSpec.file(Path.of(output))));
  }

  public static StreamRef ref(MediaInfo input, int stream) {
    return new StreamRef(0, input.streams().get(stream));
  }

  /** Returns the words that have the form {@code key=value}. */
  public static Map<String, String> tags(String marks) {
    Map<String, String> tags = new LinkedHashMap<>();
    words(marks).stream()
        .map(word -> word.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> tags.put(pair[0], pair[1]));
    return tags;
  }

  /** Returns the words that name a disposition. */
  public static Set<Disposition> flags(String marks) {
    return words(marks).stream()
        .filter(word -> !word.contains("="))
        .map(word -> Disposition.valueOf(word.toUpperCase(Locale.ROOT)))
        .collect(Collectors.toSet());
  }

  public static List<String> words(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(" +", -1));
  }

  /** Reads {@code 640x360}. */
  public static Size size(String text) {
    String[] sides = text.split("x", -1);
    return Size.of(Integer.parseInt(sides[0]), Integer.parseInt(sides[1]));
  }

  /** Reads {@code 25} or {@code 30000/1001}. */
  public static Rational rate(String text) {
    String[] terms = (text + "/1").split("/", -1);
    return Rational.of(Integer.parseInt(terms[0]), Integer.parseInt(terms[1]));
  }

  /** Reads {@code 0-5 8-}, where the last has no end. */
  public static List<Span> spans(String text) {
    return words(text).stream()
        .map(word -> word.split("-", -1))
        .map(
            ends ->
                new Span(
                    Long.parseLong(ends[0]),
                    ends[1].isEmpty() ? Span.OPEN : Long.parseLong(ends[1])))
        .toList();
  }
}
