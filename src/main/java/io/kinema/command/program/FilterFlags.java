package io.kinema.command.program;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Notation;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Escape;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.Pixels;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The filters that flags such as {@code -s} and {@code -ar} stand for, and those that ask for what
 * the encoder takes.
 */
record FilterFlags(
    Function<String, Optional<String>> flags, Codec encoder, Map<String, String> options) {
  /** Returns what goes before the user's filters. */
  String before() {
    if (encoder.type() == MediaType.AUDIO) {
      return GraphSpec.chain(
          flags
              .apply("async")
              .map(
                  samples ->
                      "aresample=async=" + Section.whole("async", samples, 0) + ":first_pts=0")
              .orElse(""),
          flags
              .apply("vol")
              .map(level -> "volume=" + Section.whole("vol", level, 0) + "/256")
              .orElse(""));
    }
    long[] cut = sides("crop");
    return GraphSpec.chain(
        flags.apply("deinterlace").filter("1"::equals).map(on -> "yadif").orElse(""),
        Arrays.stream(cut).sum() == 0
            ? ""
            : "crop=iw-"
                + (cut[2] + cut[3])
                + ":ih-"
                + (cut[0] + cut[1])
                + ":"
                + cut[2]
                + ":"
                + cut[0]);
  }

  /** Returns what goes after them. */
  String after(boolean shortest) {
    return encoder.type() == MediaType.AUDIO ? audio(shortest) : video();
  }

  private long[] sides(String prefix) {
    return Stream.of("top", "bottom", "left", "right")
        .mapToLong(
            side ->
                flags
                    .apply(prefix + side)
                    .map(pixels -> Section.whole(prefix + side, pixels, 0))
                    .orElse(0))
        .toArray();
  }

  private String video() {
    long[] bars = sides("pad");
    String pad =
        Arrays.stream(bars).sum() == 0
            ? ""
            : "pad=iw+"
                + (bars[2] + bars[3])
                + ":ih+"
                + (bars[0] + bars[1])
                + ":"
                + bars[2]
                + ":"
                + bars[0]
                + ":"
                + Escape.filterValue(
                    flags
                        .apply("padcolor")
                        .map(colour -> colour.matches("\\p{XDigit}{6}") ? "0x" + colour : colour)
                        .orElse("black"));
    boolean strictJpeg =
        CodecTraits.of(encoder.name()).has(CodecTrait.FULL_RANGE)
            && !options.getOrDefault("strict", "").matches("-[12]|unofficial|experimental");
    List<String> supported = encoder.pixelFormats().stream().map(PixelFormat::name).toList();
    List<String> formats =
        flags
            .apply("pix_fmt")
            .map(name -> Pixels.id(name.replaceFirst("^\\+", "")))
            .map(
                wanted ->
                    List.of(
                        supported.isEmpty()
                            ? Pixels.name(wanted)
                            : Pixels.nearest(wanted, supported)))
            .orElse(strictJpeg ? List.of("yuvj420p", "yuvj422p", "yuvj444p") : supported);
    List<String> ranges =
        strictJpeg ? List.of("pc") : chosen("color_range", "tv|pc", encoder.colorRanges());
    List<String> matrices = chosen("colorspace", "bt709|bt470bg|smpte170m|bt2020nc", List.of());
    return GraphSpec.chain(
        flags
            .apply("s")
            .map(Notation::size)
            .map(size -> "scale=" + size.width() + ":" + size.height())
            .orElse(""),
        pad,
        constraint(
            "format",
            Map.of("pix_fmts", formats, "color_ranges", ranges, "color_spaces", matrices)));
  }

  private List<String> chosen(String option, String valid, List<String> otherwise) {
    String value = options.getOrDefault(option, "");
    return value.matches(valid) ? List.of(value) : otherwise;
  }

  private String audio(boolean shortest) {
    List<String> supported = encoder.layouts().stream().map(ChannelLayout::name).toList();
    List<String> layouts =
        flags
            .apply("ch_layout")
            .map(layout -> ChannelLayout.of(layout).name())
            .or(
                () ->
                    flags
                        .apply("ac")
                        .map(
                            count -> {
                              ChannelLayout usual =
                                  ChannelLayout.ofChannels(Section.whole("ac", count, 1));
                              return encoder.layouts().stream()
                                  .filter(
                                      layout ->
                                          layout.channels() == usual.channels()
                                              && !supported.contains(usual.name()))
                                  .findFirst()
                                  .orElse(usual)
                                  .name();
                            }))
            .map(List::of)
            .orElse(supported);
    List<String> rates =
        flags
            .apply("ar")
            .map(rate -> List.of(Section.whole("ar", rate, 1)))
            .orElse(encoder.sampleRates())
            .stream()
            .map(Object::toString)
            .toList();
    List<String> formats =
        flags
            .apply("sample_fmt")
            .map(name -> List.of(SampleFormat.of(name)))
            .orElse(encoder.sampleFormats())
            .stream()
            .map(Object::toString)
            .toList();
    return GraphSpec.chain(
        shortest ? flags.apply("apad").map(settings -> "apad=" + settings).orElse("") : "",
        constraint("aformat", Map.of("f", formats, "r", rates, "cl", layouts)));
  }

  private static String constraint(String filter, Map<String, List<String>> lists) {
    String settings =
        new TreeMap<>(lists)
            .entrySet().stream()
                .filter(list -> !list.getValue().isEmpty())
                .map(
                    list ->
                        list.getKey() + "=" + Escape.filterValue(String.join("|", list.getValue())))
                .collect(Collectors.joining(":"));
    return settings.isEmpty() ? "" : filter + "=" + settings;
  }
}
