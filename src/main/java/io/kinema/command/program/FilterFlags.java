package io.kinema.command.program;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.Notation;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Escape;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.codec.CodecTraits;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.media.Pixels;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * The filters that flags such as {@code -s} and {@code -ar} stand for, and those that ask for what
 * the encoder takes.
 */
record FilterFlags(Section flags, Codec encoder, Map<String, String> options) {
  /** Returns what goes before the user's filters. */
  String before() {
    if (encoder.type() == MediaType.AUDIO) {
      return GraphSpec.chain(
          flags.whole("async", 0).map("aresample=async=%s:first_pts=0"::formatted).orElse(""),
          flags.whole("vol", 0).map("volume=%s/256"::formatted).orElse(""));
    }
    return GraphSpec.chain(flags.isOn("deinterlace") ? "yadif" : "", margins("crop", "-"));
  }

  /** Returns what goes after them. */
  String after(boolean shortest) {
    return encoder.type() == MediaType.AUDIO ? audio(shortest) : video();
  }

  /** Returns the filter that flags such as {@code -croptop} or {@code -padleft} stand for. */
  private String margins(String filter, String sign) {
    long top = flags.whole(filter + "top", 0).orElse(0);
    long down = top + flags.whole(filter + "bottom", 0).orElse(0);
    long left = flags.whole(filter + "left", 0).orElse(0);
    long across = left + flags.whole(filter + "right", 0).orElse(0);
    return across + down == 0
        ? ""
        : "%s=iw%s:ih%s:%s:%s".formatted(filter, sign + across, sign + down, left, top);
  }

  static Optional<PixelFormat> pixelFormat(Section flags) {
    return flags.get("pix_fmt").map(name -> PixelFormat.of(name.replaceFirst("^\\+", "")));
  }

  private String video() {
    String pad = margins("pad", "+");
    if (!pad.isEmpty()) {
      String colour = flags.get("padcolor").orElse("black");
      pad += ":" + Escape.filterValue(colour.matches("\\p{XDigit}{6}") ? "0x" + colour : colour);
    }
    boolean strictJpeg =
        CodecTraits.of(encoder.name()).has(CodecTrait.FULL_RANGE)
            && !options.getOrDefault("strict", "").matches("-[12]|unofficial|experimental");
    List<String> supported = encoder.pixelFormats().stream().map(PixelFormat::name).toList();
    List<String> formats =
        pixelFormat(flags)
            .map(PixelFormat::name)
            .map(name -> supported.isEmpty() ? name : Pixels.nearest(Pixels.id(name), supported))
            .map(List::of)
            .orElse(strictJpeg ? List.of("yuvj420p", "yuvj422p", "yuvj444p") : supported);
    List<String> ranges =
        strictJpeg ? List.of("pc") : chosen("color_range", "tv|pc", encoder.colorRanges());
    List<String> matrices = chosen("colorspace", "bt709|bt470bg|smpte170m|bt2020nc", List.of());
    Optional<Size> size = flags.get("s").map(Notation::size);
    String scale = size.map(box -> "scale=" + box.width() + ":" + box.height()).orElse("");
    Map<String, List<?>> allowed =
        Map.of("pix_fmts", formats, "color_ranges", ranges, "color_spaces", matrices);
    return GraphSpec.chain(scale, pad, constraint("format", allowed));
  }

  private List<String> chosen(String option, String valid, List<String> otherwise) {
    String value = options.getOrDefault(option, "");
    return value.matches(valid) ? List.of(value) : otherwise;
  }

  private String audio(boolean shortest) {
    Optional<ChannelLayout> named = flags.get("ch_layout").map(ChannelLayout::of);
    Optional<ChannelLayout> layout = named.or(() -> flags.whole("ac", 1).map(this::layoutOf));
    List<ChannelLayout> layouts = layout.map(List::of).orElse(encoder.layouts());
    List<Integer> rates = flags.whole("ar", 1).map(List::of).orElse(encoder.sampleRates());
    List<SampleFormat> formats =
        flags.get("sample_fmt").map(SampleFormat::of).map(List::of).orElse(encoder.sampleFormats());
    return GraphSpec.chain(
        shortest ? flags.get("apad").map(settings -> "apad=" + settings).orElse("") : "",
        constraint("aformat", Map.of("f", formats, "r", rates, "cl", layouts)));
  }

  /** Returns the usual layout, unless the encoder takes only another with as many channels. */
  private ChannelLayout layoutOf(int channels) {
    ChannelLayout usual = ChannelLayout.ofChannels(channels);
    List<ChannelLayout> alike =
        encoder.layouts().stream().filter(layout -> layout.channels() == channels).toList();
    return alike.isEmpty() || alike.contains(usual) ? usual : alike.get(0);
  }

  private static String constraint(String filter, Map<String, List<?>> lists) {
    StringJoiner settings = new StringJoiner(":", filter + "=", "").setEmptyValue("");
    for (Map.Entry<String, List<?>> list : new TreeMap<>(lists).entrySet()) {
      List<String> names = list.getValue().stream().map(Object::toString).toList();
      if (!names.isEmpty()) {
        settings.add(list.getKey() + "=" + Escape.filterValue(String.join("|", names)));
      }
    }
    return settings.toString();
  }
}
