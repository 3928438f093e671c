package io.kinema.command.program;

import io.kinema.internal.Immutable;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.NetworkPolicy;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.transcode.plan.SourceSpec;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Where an output goes, and the options of its muxer. */
final class OutputFlags {
  private OutputFlags() {}

  static OutputSpec output(
      Section flags, Section global, List<SourceSpec> sources, Invocation invocation) {
    OutputSpec located = locate(flags, invocation);
    OutputFormat format = OutputFormat.of(located);
    Predicate<String> forProtocol =
        name -> located.isUrl() && Options.exists(Options.Family.FORMAT, name);
    Map<String, String> options =
        flags.matching(any -> false).options(forProtocol.or(format::hasOption));
    Map<String, String> required = new LinkedHashMap<>();
    Map<String, String> optional = new LinkedHashMap<>();
    optional.put("max_delay", micros(flags.number("muxdelay", 0, 2000).orElse(0.7)));
    flags.number("muxpreload", 0, 2000).ifPresent(time -> optional.put("preload", micros(time)));
    options.forEach(
        (name, value) ->
            (Options.exists(Options.Family.CODEC, name) ? optional : required).put(name, value));
    if (flags.isOn("bitexact")) {
      required.put("fflags", options.getOrDefault("fflags", "") + "+bitexact");
    }
    // Playlists and pictures of a live job are there to be read while it runs.
    boolean paced = sources.stream().anyMatch(OutputFlags::isLive);
    boolean appends = options.getOrDefault("hls_flags", "").contains("append_list");
    return located
        .with()
        .inPlace(invocation.inPlace())
        .overwrite(global.isOn("y") && !global.isOn("n"))
        .options(Immutable.copy(required))
        .defaults(Immutable.copy(optional))
        .policy(NetworkPolicy.DEFAULT.withVerifyTls(!"0".equals(options.get("tls_verify"))))
        .timeout(InputFlags.timeout(located, options))
        .live(located.kind() == OutputSpec.Kind.SEQUENCE && (paced || appends))
        .build()
        .protecting(sources.stream().map(SourceSpec::first).toList());
  }

  private static boolean isLive(SourceSpec source) {
    return source.readRate() > 0
        || source.loops() < 0
        || source.first().isNetwork()
        || !source.first().isRepeatable();
  }

  private static String micros(double seconds) {
    return Long.toString(Math.round(1e6 * seconds));
  }

  private static OutputSpec locate(Section flags, Invocation invocation) {
    String format = flags.get("f").orElse(null);
    Optional<OutputStream> stream = invocation.pipe(flags.url());
    if (stream.isPresent()) {
      if (format == null) {
        throw new IllegalArgumentException(
            "The output " + flags.url() + " needs a format; name one with -f");
      }
      return OutputSpec.stream(stream.get(), format);
    }
    if (format != null && ContainerTraits.of(format).has(ContainerTrait.DEVICE)) {
      Natives.loadDevices();
    }
    OutputSpec asUrl = OutputSpec.trustedUrl(flags.url()).withFormat(format);
    OutputFormat chosen = OutputFormat.of(asUrl);
    boolean several =
        chosen.has(ContainerTrait.NUMBERED_FILES) || chosen.has(ContainerTrait.PLAYLIST);
    if (!Protocols.scheme(flags.url()).equals("file") || (chosen.hasOwnIo() && !several)) {
      return asUrl;
    }
    Path file = Protocols.file(flags.url());
    return (several ? OutputSpec.sequence(file) : OutputSpec.file(file)).withFormat(format);
  }
}
