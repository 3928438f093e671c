package io.kinema.command.listing;

import io.kinema.codec.BitstreamFilter;
import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.format.FfmpegBuild;
import io.kinema.internal.listing.Catalog;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A flag such as {@code -codecs} or {@code -h encoder=aac}, which prints what this build can do
 * instead of running a job.
 *
 * @param flag without its dashes
 * @param topic the word after it, or empty
 */
public record Listing(String flag, String topic) {
  private static final List<String> LISTS =
      List.of(
          "L bsfs buildconf codecs decoders demuxers devices dispositions encoders filters formats hwaccels layouts muxers pix_fmts protocols sample_fmts"
              .split(" ", -1));

  public static boolean isFlag(String word) {
    return word.matches("-h|-\\?|--?help|--?version") || LISTS.contains(word.substring(1));
  }

  /** Takes the topic from the words that follow the flag. */
  public static Listing of(String flag, Deque<String> following) {
    return new Listing(
        flag.replaceFirst("^--?", ""), following.isEmpty() ? "" : following.remove());
  }

  /** {@code flags} are the program's own, which {@code -h} lists. */
  public String text(String program, List<String> flags) {
    List<String> lines = new ArrayList<>();
    Consumer<String> out = lines::add;
    switch (flag) {
      case "version" -> lines.addAll(version(program));
      case "L" -> out.accept(FfmpegBuild.current().license());
      case "buildconf" ->
          out.accept(
              "\n  configuration:\n    "
                  + FfmpegBuild.current().configuration().replace(" --", "\n    --"));
      case "encoders" -> Tables.coders("Encoders:", Codec.encoders(), out);
      case "decoders" -> Tables.coders("Decoders:", Codec.decoders(), out);
      case "codecs" -> Tables.codecs(out);
      case "formats", "muxers", "demuxers", "devices" -> Tables.formats(flag, out);
      case "filters" -> Tables.filters(out);
      case "bsfs" ->
          out.accept("Bitstream filters:\n" + String.join("\n", BitstreamFilter.names()) + "\n");
      case "protocols" -> Tables.protocols(out);
      case "pix_fmts" -> Tables.pixelFormats(out);
      case "sample_fmts" -> Tables.sampleFormats(out);
      case "layouts" -> Tables.layouts(out);
      case "dispositions" -> Stream.of(Disposition.values()).map(Object::toString).forEach(out);
      case "hwaccels" -> out.accept("Hardware acceleration methods:\n");
      default -> help(program, flags, out);
    }
    return String.join("\n", lines) + "\n";
  }

  /**
   * Programs take the version from the first line and the libraries' from the last, so Kinema's
   * name stands where the compiler's would.
   */
  public static List<String> version(String program) {
    FfmpegBuild build = FfmpegBuild.current();
    List<String> lines = new ArrayList<>();
    lines.add(program + " version " + build.version() + " Copyright (c) the FFmpeg developers");
    lines.add("built with Kinema, which runs FFmpeg's libraries in a JVM");
    lines.add("configuration: " + build.configuration());
    for (Map.Entry<String, Integer> library : Catalog.libraries().entrySet()) {
      int packed = library.getValue();
      String number = "%2s.%3s.%3s".formatted(packed >> 16, (packed >> 8) & 0xff, packed & 0xff);
      lines.add("lib%-11s %s / %<s".formatted(library.getKey(), number));
    }
    return lines;
  }

  private void help(String program, List<String> flags, Consumer<String> out) {
    String[] parts = topic.split("=", 2);
    if (parts.length == 2) {
      new Help(out).topic(parts[0], parts[1]);
      return;
    }
    out.accept(
        program.equals("ffprobe")
            ? "usage: ffprobe [flags] INPUT\n"
            : "usage: ffmpeg [global flags] [[input flags] -i INPUT]... [[output flags] OUTPUT]...\n");
    out.accept(
        "-h encoder=NAME shows an encoder's options; likewise decoder, muxer, demuxer, filter and bsf.");
    out.accept("Any such option is a flag too. Lists: -version -" + String.join(" -", LISTS));
    // Programs look for a flag at the start of a line.
    out.accept("\nFlags:\n-" + String.join("\n-", flags));
  }
}
