package io.kinema.command;

import io.kinema.codec.BitstreamFilter;
import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.OptionInfo;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterType;
import io.kinema.format.ContainerFormat;
import io.kinema.format.Device;
import io.kinema.format.FfmpegBuild;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The text of the flags that list what this build can do, such as {@code -codecs} and {@code -h
 * encoder=aac}.
 */
final class Listings {
  private static final String USAGE =
      """
      usage: ffmpeg [global flags] [[input flags] -i INPUT]... [[output flags] OUTPUT]...

      -h encoder=NAME shows an encoder's options; likewise decoder, muxer, demuxer, filter and bsf.
      Any such option is a flag too. Lists:""";
  private static final Map<String, Supplier<Stream<String>>> LISTS =
      new TreeMap<>(
          Map.ofEntries(
              list(
                  "version",
                  () ->
                      Stream.of(
                          "ffmpeg version " + FfmpegBuild.current().version() + ", in Kinema",
                          "configuration: " + FfmpegBuild.current().configuration())),
              list(
                  "buildconf",
                  () -> Arrays.stream(FfmpegBuild.current().configuration().split(" (?=--)", -1))),
              list("L", () -> Stream.of(FfmpegBuild.current().license())),
              list("encoders", () -> Codec.encoders().stream().map(Listings::row)),
              list("decoders", () -> Codec.decoders().stream().map(Listings::row)),
              list(
                  "codecs",
                  () ->
                      Stream.concat(Codec.decoders().stream(), Codec.encoders().stream())
                          .collect(
                              Collectors.groupingBy(
                                  Codec::codecName, TreeMap::new, Collectors.toList()))
                          .values()
                          .stream()
                          .map(Listings::codecRow)),
              list("muxers", () -> ContainerFormat.muxers().stream().map(Listings::row)),
              list("demuxers", () -> ContainerFormat.demuxers().stream().map(Listings::row)),
              list(
                  "formats",
                  () ->
                      Stream.concat(
                              ContainerFormat.demuxers().stream(),
                              ContainerFormat.muxers().stream())
                          .sorted(Comparator.comparing(ContainerFormat::name))
                          .map(Listings::row)),
              list(
                  "devices",
                  () ->
                      Stream.of(Device.screens(), Device.cameras(), Device.microphones())
                          .flatMap(List::stream)
                          .map(Device::toString)),
              list(
                  "filters",
                  () ->
                      FilterType.all().stream()
                          .map(
                              filter ->
                                  row(
                                      pads(filter.inputs(), filter.dynamicInputs())
                                          + "->"
                                          + pads(filter.outputs(), filter.dynamicOutputs()),
                                      filter.name(),
                                      filter.description()))),
              list("bsfs", () -> BitstreamFilter.names().stream()),
              list(
                  "protocols",
                  () ->
                      Stream.of(
                              List.of("Input:"),
                              FfmpegBuild.current().inputProtocols(),
                              List.of("Output:"),
                              FfmpegBuild.current().outputProtocols())
                          .flatMap(List::stream)
                          .map(name -> name.endsWith(":") ? name : "  " + name)),
              list("pix_fmts", () -> PixelFormat.all().stream().map(PixelFormat::name)),
              list("sample_fmts", () -> Arrays.stream(SampleFormat.values()).map(Object::toString)),
              list(
                  "layouts",
                  () ->
                      ChannelLayout.standard().stream()
                          .map(
                              layout ->
                                  row("", layout.name(), String.join("+", layout.channelNames())))),
              list("dispositions", () -> Arrays.stream(Disposition.values()).map(Object::toString)),
              list("hwaccels", () -> Stream.of("Hardware acceleration methods: none"))));

  private Listings() {}

  private static Map.Entry<String, Supplier<Stream<String>>> list(
      String name, Supplier<Stream<String>> lines) {
    return Map.entry(name, lines);
  }

  static boolean isFlag(String word) {
    return word.matches("-h|-\\?|--?help|--version") || LISTS.containsKey(word.substring(1));
  }

  static String text(String flag, String topic) {
    Supplier<Stream<String>> list = LISTS.get(flag);
    return (list != null ? list.get() : help(topic.split("=", 2)))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  private static Stream<String> help(String[] topic) {
    if (topic.length < 2) {
      return Stream.of(
          USAGE + " -" + String.join(" -", LISTS.keySet()),
          "",
          "Flags: -" + String.join(" -", Flags.names()),
          "",
          "Other spellings: -" + String.join(" -", new TreeSet<>(Flags.SYNONYMS.keySet())));
    }
    String name = topic[1];
    Optional<Stream<String>> found =
        switch (topic[0]) {
          case "encoder" -> Optional.of(describe(Codec.encoder(name)));
          case "decoder" -> Codec.findDecoder(name).map(Listings::describe);
          case "muxer", "demuxer" ->
              (topic[0].equals("muxer") ? ContainerFormat.muxers() : ContainerFormat.demuxers())
                  .stream()
                      .filter(format -> List.of(format.name().split(",", -1)).contains(name))
                      .findFirst()
                      .map(format -> describe(format.toString(), format.options()));
          case "filter" ->
              FilterType.find(name)
                  .map(
                      filter ->
                          describe(filter.name() + ": " + filter.description(), filter.options()));
          case "bsf" -> Optional.of(describe(name, BitstreamFilter.options(name)));
          default ->
              throw new IllegalArgumentException(
                  "-h knows encoder, decoder, muxer, demuxer, filter and bsf, not '"
                      + topic[0]
                      + "'");
        };
    return found.orElseThrow(
        () ->
            new UnsupportedMediaException(
                "This build of FFmpeg has no " + topic[0] + " '" + name + "'"));
  }

  private static Stream<String> describe(Codec codec) {
    Map<String, Collection<?>> facts =
        new TreeMap<>(
            Map.of(
                "capabilities",
                codec.capabilities(),
                "profiles",
                codec.profiles(),
                "pixel formats",
                codec.pixelFormats(),
                "frame rates",
                codec.frameRates(),
                "sample formats",
                codec.sampleFormats(),
                "sample rates",
                codec.sampleRates(),
                "layouts",
                codec.layouts()));
    return describe(
        codec
            + facts.entrySet().stream()
                .filter(fact -> !fact.getValue().isEmpty())
                .map(fact -> "\n  " + fact.getKey() + ": " + fact.getValue())
                .collect(Collectors.joining()),
        codec.options());
  }

  private static Stream<String> describe(String title, List<OptionInfo> options) {
    return Stream.concat(
        Stream.of(title),
        options.stream()
            .map(
                option ->
                    String.format(
                        "  -%-22s <%s> %s%s%s",
                        option.name(),
                        option.type(),
                        option.help(),
                        option.defaultValue().map(value -> " (default " + value + ")").orElse(""),
                        option.constants().isEmpty() ? "" : " " + option.constants())));
  }

  private static String letter(MediaType type) {
    return type.name().substring(0, 1);
  }

  private static String pads(List<MediaType> types, boolean dynamic) {
    String letters = types.stream().map(Listings::letter).collect(Collectors.joining());
    return dynamic ? "N" : letters.replaceFirst("^$", "|");
  }

  private static String codecRow(List<Codec> alike) {
    Codec first = alike.get(0);
    return row(
        (first.isEncoder() ? "." : "D")
            + (alike.stream().anyMatch(Codec::isEncoder) ? "E" : ".")
            + letter(first.type()),
        first.codecName(),
        first.description());
  }

  private static String row(Codec codec) {
    return row(letter(codec.type()), codec.name(), codec.description());
  }

  private static String row(ContainerFormat format) {
    return row(format.isMuxer() ? "E" : "D", format.name(), format.description());
  }

  private static String row(String marks, String name, String description) {
    return String.format(" %-6s %-22s %s", marks, name, description);
  }
}
