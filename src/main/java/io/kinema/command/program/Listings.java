package io.kinema.command.program;

import io.kinema.codec.BitstreamFilter;
import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.FfmpegBuild;
import io.kinema.frame.ChannelLayout;
import io.kinema.internal.listing.Help;
import io.kinema.internal.listing.Tables;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The text of the flags that list what this build can do, such as {@code -codecs} and {@code -h
 * encoder=aac}.
 */
final class Listings {
  private static final Map<String, Supplier<Stream<String>>> LISTS = new TreeMap<>();

  static {
    LISTS.put(
        "buildconf",
        () ->
            Stream.concat(
                Stream.of("", "  configuration:"),
                Stream.of(FfmpegBuild.current().configuration().split(" (?=--)", -1))
                    .map(flag -> "    " + flag)));
    LISTS.put("L", () -> Stream.of(FfmpegBuild.current().license()));
    LISTS.put("encoders", () -> Tables.coders(true));
    LISTS.put("decoders", () -> Tables.coders(false));
    LISTS.put("codecs", Tables::codecs);
    LISTS.put("formats", () -> Tables.formats(true, true, false));
    LISTS.put("demuxers", () -> Tables.formats(true, false, false));
    LISTS.put("muxers", () -> Tables.formats(false, true, false));
    LISTS.put("devices", () -> Tables.formats(true, true, true));
    LISTS.put("filters", Tables::filters);
    LISTS.put(
        "bsfs", () -> lines(List.of("Bitstream filters:"), BitstreamFilter.names(), List.of("")));
    LISTS.put(
        "protocols",
        () ->
            lines(
                List.of("Supported file protocols:", "Input:"),
                indented(FfmpegBuild.current().inputProtocols()),
                List.of("Output:"),
                indented(FfmpegBuild.current().outputProtocols())));
    LISTS.put("pix_fmts", Tables::pixelFormats);
    LISTS.put("sample_fmts", Tables::sampleFormats);
    LISTS.put(
        "layouts",
        () ->
            lines(
                Tables.channels().toList(),
                List.of("", "Standard channel layouts:", "NAME           DECOMPOSITION"),
                ChannelLayout.standard().stream()
                    .map(
                        layout ->
                            "%-14s %s"
                                .formatted(layout.name(), String.join("+", layout.channelNames())))
                    .toList()));
    LISTS.put("dispositions", () -> Stream.of(Disposition.values()).map(Object::toString));
    LISTS.put("hwaccels", () -> Stream.of("Hardware acceleration methods:", ""));
  }

  private Listings() {}

  private static Stream<String> lines(List<?>... parts) {
    return Stream.of(parts).flatMap(List::stream).map(Object::toString);
  }

  private static List<String> indented(List<String> names) {
    return names.stream().map(name -> "  " + name).toList();
  }

  static boolean isFlag(String word) {
    return word.matches("-h|-\\?|--?help|--?version") || LISTS.containsKey(word.substring(1));
  }

  /** Returns a flag's name and its topic. */
  static List<String> request(String flag, Deque<String> following) {
    return List.of(flag.replaceFirst("^--?", ""), following.isEmpty() ? "" : following.remove());
  }

  static String text(String program, List<String> request) {
    Supplier<Stream<String>> list = LISTS.get(request.get(0));
    return (list != null
            ? list.get()
            : request.get(0).equals("version")
                ? version(program)
                : help(program, request.get(1).split("=", 2)))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  /**
   * Programs take the version from the first line and the libraries' from the last, so Kinema's
   * name stands where the compiler's would.
   */
  static Stream<String> version(String program) {
    FfmpegBuild build = FfmpegBuild.current();
    return Stream.concat(
        Stream.of(
            program + " version " + build.version() + " Copyright (c) the FFmpeg developers",
            "built with Kinema, which runs FFmpeg's libraries in a JVM",
            "configuration: " + build.configuration()),
        Tables.libraries());
  }

  private static Stream<String> help(String program, String[] topic) {
    if (topic.length < 2) {
      return usage(program);
    }
    String name = topic[1];
    Optional<Stream<String>> found =
        switch (topic[0]) {
          case "encoder" -> Optional.of(describe(Codec.encoder(name)));
          case "decoder" -> Codec.findDecoder(name).map(Listings::describe);
          case "muxer" -> Help.muxer(name);
          case "demuxer" -> Help.demuxer(name);
          case "filter" -> Help.filter(name);
          case "bsf" -> Help.bitstreamFilter(name);
          default ->
              throw new IllegalArgumentException(
                  "-h knows encoder, decoder, muxer, demuxer, filter and bsf, not '"
                      + topic[0]
                      + "'");
        };
    return found.orElseThrow(
        () ->
            new UnsupportedMediaException(
                "Unknown " + topic[0] + " '" + name + "': this build of FFmpeg lacks it"));
  }

  private static Stream<String> usage(String program) {
    boolean probes = program.equals("ffprobe");
    return Stream.of(
        probes
            ? "usage: ffprobe [flags] INPUT"
            : "usage: ffmpeg [global flags] [[input flags] -i INPUT]... [[output flags] OUTPUT]...",
        "",
        "-h encoder=NAME shows an encoder's options; likewise decoder, muxer, demuxer, filter and bsf.",
        "Any such option is a flag too. Lists: -version -" + String.join(" -", LISTS.keySet()),
        "",
        // Programs look for a flag at the start of a line.
        "Flags:\n-"
            + String.join(
                "\n-",
                probes
                    ? ProbeArguments.flags()
                    : Stream.concat(Flags.names().stream(), Flags.SYNONYMS.keySet().stream())
                        .sorted()
                        .toList()));
  }

  private static Stream<String> describe(Codec codec) {
    return Stream.of(
            Stream.of(
                "%s %s [%s]:"
                    .formatted(
                        codec.isEncoder() ? "Encoder" : "Decoder",
                        codec.name(),
                        codec.description())),
            fact("General capabilities", codec.capabilities()),
            fact("Supported profiles", codec.profiles()),
            fact("Supported framerates", codec.frameRates()),
            fact("Supported pixel formats", codec.pixelFormats()),
            fact("Supported sample rates", codec.sampleRates()),
            fact("Supported sample formats", codec.sampleFormats()),
            fact("Supported channel layouts", codec.layouts()),
            Help.coderOptions(codec.name(), codec.isEncoder()))
        .flatMap(lines -> lines);
  }

  private static Stream<String> fact(String name, Collection<?> values) {
    return values.isEmpty()
        ? Stream.of()
        : Stream.of(
            values.stream()
                .map(Object::toString)
                .collect(Collectors.joining(" ", "    " + name + ": ", "")));
  }
}
