package io.kinema.format.demux;

import io.kinema.internal.Options;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Protocols;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;

/** The options with which an input is opened. */
final class InputOptions {
  private InputOptions() {}

  /** Returns the user's options over the defaults, with those that confine the input on top. */
  static Map<String, String> of(InputSpec input, Map<String, String> tls, boolean dash) {
    Map<String, String> options = new LinkedHashMap<>(tls);
    options.put("scan_all_pmts", "1");
    options.put("max_streams", Integer.toString(input.limits().streams()));
    if (input.followReferences()) {
      options.put("enable_drefs", "1");
    }
    if (input.lowLatency()) {
      options.put("analyzeduration", "300000");
      options.put("fpsprobesize", "3");
      options.put("max_delay", "100000");
      options.put("tcp_nodelay", "1");
      options.put("live_start_index", "-1");
    }
    if (!input.reconnectFor().isZero()) {
      String seconds = Long.toString(Math.min(256, input.reconnectFor().toSeconds() + 1));
      options.put("reconnect", "1");
      options.put("reconnect_on_network_error", "1");
      options.put("reconnect_delay_max", seconds);
      options.put("reconnect_delay_total_max", seconds);
    }
    options.putAll(input.defaults());
    options.putAll(input.options());
    options.putAll(Protocols.confine(input));
    List<String> formats = List.copyOf(input.limits().formats());
    if (!tls.isEmpty() && dash) {
      // The DASH demuxer opens its segments where no setting reaches, so it gets no TLS at all.
      options.merge("protocol_blacklist", "https,tls", (given, more) -> given + "," + more);
    } else if (!tls.isEmpty()) {
      formats =
          (formats.isEmpty() ? FormatChoice.demuxerNames() : formats)
              .stream().filter(name -> !name.equals("dash")).toList();
    }
    if (!formats.isEmpty()) {
      options.put("format_whitelist", String.join(",", formats));
    }
    return options;
  }

  /** Throws if the demuxer and protocol left one of the user's options untouched. */
  static void requireUsed(InputSpec input, Set<String> leftOver, AVFormatContext context) {
    for (String name : input.options().keySet()) {
      if (leftOver.contains(name)) {
        String owner = "the " + Contexts.format(context) + " input " + input.name();
        throw Options.unknown(name, owner, Options.namesOf(context));
      }
    }
  }
}
