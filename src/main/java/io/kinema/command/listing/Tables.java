package io.kinema.command.listing;

import static io.kinema.codec.Codec.Capability.EXPERIMENTAL;
import static io.kinema.codec.Codec.Capability.FRAME_THREADS;
import static io.kinema.codec.Codec.Capability.SLICE_THREADS;

import io.kinema.codec.Codec;
import io.kinema.codec.Codec.Capability;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterType;
import io.kinema.format.ContainerFormat;
import io.kinema.format.FfmpegBuild;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.internal.Natives;
import io.kinema.internal.listing.Catalog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The tables that flags such as {@code -codecs} print, line by line. Programs parse their columns,
 * and skip their legends up to a row of dashes.
 */
final class Tables {
  /** Kinema's stand-in for this device works without the system libraries that the others need. */
  private static final ContainerFormat LAVFI =
      new ContainerFormat("lavfi", "Libavfilter virtual input device", List.of(), false);

  private Tables() {}

  /** Shows each letter whose condition holds, and a dot for each of the others. */
  private static String marks(String letters, boolean... conditions) {
    return IntStream.range(0, conditions.length)
        .mapToObj(i -> conditions[i] ? letters.substring(i, i + 1) : ".")
        .collect(Collectors.joining());
  }

  private static String letter(MediaType type) {
    return switch (type) {
      case ATTACHMENT -> "T";
      case UNKNOWN -> "?";
      default -> type.name().substring(0, 1);
    };
  }

  private static Map<String, List<Codec>> byCodec(List<Codec> coders) {
    return coders.stream().collect(Collectors.groupingBy(Codec::codecName));
  }

  static void coders(String title, List<Codec> all, Consumer<String> out) {
    String legend =
        """
        %s
         V..... = Video
         A..... = Audio
         S..... = Subtitle
         .F.... = Frame-level multithreading
         ..S... = Slice-level multithreading
         ...X.. = Codec is experimental
         ....B. = Supports draw_horiz_band
         .....D = Supports direct rendering method 1
         ------""";
    out.accept(legend.formatted(title));
    Map<String, List<Codec>> coders = byCodec(all);
    for (Catalog.Descriptor codec : Catalog.codecs()) {
      for (Codec coder : coders.getOrDefault(codec.name(), List.of())) {
        Set<Capability> can = coder.capabilities();
        Catalog.Rendering rendering = Catalog.rendering(coder.name(), coder.isEncoder());
        String flags =
            letter(codec.type())
                + marks("FS", can.contains(FRAME_THREADS), can.contains(SLICE_THREADS))
                + marks("XBD", can.contains(EXPERIMENTAL), rendering.inBands(), rendering.direct());
        String family = coder.name().equals(codec.name()) ? "" : " (codec " + codec.name() + ")";
        out.accept(" %s %-20s %s%s".formatted(flags, coder.name(), coder.description(), family));
      }
    }
  }

  static void codecs(Consumer<String> out) {
    out.accept(
        """
        Codecs:
         D..... = Decoding supported
         .E.... = Encoding supported
         ..V... = Video codec
         ..A... = Audio codec
         ..S... = Subtitle codec
         ..D... = Data codec
         ..T... = Attachment codec
         ...I.. = Intra frame-only codec
         ....L. = Lossy compression
         .....S = Lossless compression
         -------""");
    Map<String, List<Codec>> decoders = byCodec(Codec.decoders());
    Map<String, List<Codec>> encoders = byCodec(Codec.encoders());
    for (Catalog.Descriptor codec : Catalog.codecs()) {
      String name = codec.name();
      String flags =
          marks("DE", decoders.containsKey(name), encoders.containsKey(name))
              + letter(codec.type())
              + marks("ILS", codec.intraOnly(), codec.lossy(), codec.lossless());
      String others =
          otherNames("decoders", name, decoders) + otherNames("encoders", name, encoders);
      if (!name.contains("_deprecated")) {
        out.accept(" %s %-20s %s%s".formatted(flags, name, codec.description(), others));
      }
    }
  }

  private static String otherNames(String kind, String codec, Map<String, List<Codec>> coders) {
    List<String> names = coders.getOrDefault(codec, List.of()).stream().map(Codec::name).toList();
    return names.stream().allMatch(codec::equals)
        ? ""
        : " (" + kind + ": " + String.join(" ", names) + ")";
  }

  /** {@code flag} is {@code formats}, {@code muxers}, {@code demuxers} or {@code devices}. */
  static void formats(String flag, Consumer<String> out) {
    boolean onlyDevices = flag.equals("devices");
    out.accept(
        onlyDevices
            ? "Devices:\n D. = Demuxing supported\n .E = Muxing supported\n ---"
            : "Formats:\n D.. = Demuxing supported\n .E. = Muxing supported\n ..d = Is a device\n ---");
    List<ContainerFormat> all = new ArrayList<>();
    try {
      Natives.loadDevices();
    } catch (UnsupportedMediaException noSystemLibraries) {
      all.add(LAVFI);
    }
    all.addAll(ContainerFormat.muxers());
    all.addAll(ContainerFormat.demuxers());
    all.removeIf(format -> flag.equals(format.isMuxer() ? "demuxers" : "muxers"));
    Map<String, List<ContainerFormat>> byName =
        all.stream().collect(Collectors.groupingBy(ContainerFormat::name));
    for (List<ContainerFormat> namesakes : new TreeMap<>(byName).values()) {
      ContainerFormat first = namesakes.get(0);
      boolean device = first.equals(LAVFI) || Catalog.isDevice(first.name(), first.isMuxer());
      boolean demuxes = namesakes.stream().anyMatch(format -> !format.isMuxer());
      String flags =
          marks("DE", demuxes, first.isMuxer()) + (onlyDevices ? "" : marks("d", device));
      String description = first.description().isEmpty() ? " " : first.description();
      if (device || !onlyDevices) {
        out.accept(" %s %-15s %s".formatted(flags.replace('.', ' '), first.name(), description));
      }
    }
  }

  static void filters(Consumer<String> out) {
    out.accept(
        "Filters:\n  T.. = Timeline support\n  .S. = Slice threading\n  A = Audio input/output\n  V = Video input/output\n  N = Dynamic number and/or type of input/output\n  | = Source or sink filter");
    for (FilterType filter : FilterType.all()) {
      Catalog.FilterDetails details = Catalog.filter(filter.name());
      String flags = marks("TS", details.timeline(), details.sliceThreads());
      String inputs = pads(filter.inputs(), filter.dynamicInputs());
      String pads = inputs + "->" + pads(filter.outputs(), filter.dynamicOutputs());
      out.accept(" %s %-17s %-10s %s".formatted(flags, filter.name(), pads, filter.description()));
    }
  }

  private static String pads(List<MediaType> types, boolean dynamic) {
    String letters = types.stream().map(Tables::letter).collect(Collectors.joining());
    return !letters.isEmpty() ? letters : dynamic ? "N" : "|";
  }

  static void pixelFormats(Consumer<String> out) {
    out.accept(
        """
        Pixel formats:
        I.... = Supported Input  format for conversion
        .O... = Supported Output format for conversion
        ..H.. = Hardware accelerated format
        ...P. = Paletted format
        ....B = Bitstream format
        FLAGS NAME            NB_COMPONENTS BITS_PER_PIXEL BIT_DEPTHS
        -----""");
    for (PixelFormat format : PixelFormat.all()) {
      Catalog.PixelDetails details = Catalog.pixelFormat(format.name());
      String flags =
          marks("IO", details.readable(), details.writable())
              + marks("HPB", details.hardware(), details.paletted(), details.bitstream());
      List<String> depths = details.depths().stream().map(Object::toString).toList();
      String joined = depths.isEmpty() ? "0" : String.join("-", depths);
      out.accept(
          "%s %-16s %7s %14s      %s"
              .formatted(flags, format, depths.size(), details.bitsPerPixel(), joined));
    }
  }

  static void sampleFormats(Consumer<String> out) {
    out.accept("name   depth");
    for (SampleFormat format : SampleFormat.values()) {
      out.accept("%-6s   %2s ".formatted(format, Byte.SIZE * format.bytesPerSample()));
    }
  }

  static void layouts(Consumer<String> out) {
    out.accept("Individual channels:\nNAME           DESCRIPTION");
    Catalog.channels().forEach((name, meaning) -> out.accept("%-14s %s".formatted(name, meaning)));
    out.accept("\nStandard channel layouts:\nNAME           DECOMPOSITION");
    for (ChannelLayout layout : ChannelLayout.standard()) {
      out.accept("%-14s %s".formatted(layout.name(), String.join("+", layout.channelNames())));
    }
  }

  static void protocols(Consumer<String> out) {
    out.accept("Supported file protocols:\nInput:");
    FfmpegBuild.current().inputProtocols().forEach(name -> out.accept("  " + name));
    out.accept("Output:");
    FfmpegBuild.current().outputProtocols().forEach(name -> out.accept("  " + name));
  }
}
