package io.kinema.internal.io;

import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The settings that inputs and outputs share. */
public sealed interface Endpoint extends Serializable permits InputSpec, OutputSpec {
  /** What network inputs and outputs wait at most, unless told otherwise. */
  Duration NETWORK_TIMEOUT = Duration.ofSeconds(30);

  /** For messages, so without secrets. */
  String name();

  @Nullable Path path();

  /** As FFmpeg reads it, secrets included; empty for what Java reads or writes. */
  String url();

  @Nullable Duration timeout();

  Map<String, String> options();

  /** Options that are left out, rather than refused, if nothing takes them. */
  Map<String, String> defaults();

  NetworkPolicy policy();

  /** Returns the last part of the path or URL, whose extension hints at a format. */
  default String fileName() {
    Path path = path();
    String url = url();
    if (path != null) {
      return String.valueOf(path.getFileName());
    }
    String address = url.contains("://") ? url.replaceFirst("[?#].*", "") : url;
    return address.substring(address.lastIndexOf('/') + 1);
  }

  /** Returns the extension in lower case, or nothing if it is not plain letters and digits. */
  default String extension() {
    String name = fileName();
    String extension = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return name.contains(".") && extension.matches("[a-z0-9]{1,12}") ? extension : "";
  }

  /** Tells whether something other than a local disk or memory can keep a job waiting. */
  boolean mayWait();

  /** Tells a path whose file system is not the machine's own, or a pipe or device. */
  default boolean hasSlowPath() {
    Path path = path();
    return path != null && (!Targets.isLocal(path) || Targets.isSpecial(path));
  }

  default boolean isNetwork() {
    return Protocols.isNetwork(url());
  }

  default Optional<Duration> effectiveTimeout() {
    return Optional.ofNullable(timeout() == null && isNetwork() ? NETWORK_TIMEOUT : timeout());
  }
}
