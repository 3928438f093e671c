package io.kinema.internal.io;

import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The settings that inputs and outputs share. Change only a copy, before it is published. */
public abstract class Endpoint implements Cloneable {
  /** What network inputs and outputs wait at most, unless told otherwise. */
  public static final Duration NETWORK_TIMEOUT = Duration.ofSeconds(30);

  /** For messages, so without secrets. */
  public String name;

  public @Nullable Path path;

  /** As FFmpeg reads it, secrets included. */
  public String url = "";

  public @Nullable SeekableByteChannel channel;
  public @Nullable Duration timeout;
  public @Nullable String format;
  public Map<String, String> options = Map.of();

  /** Options that are left out, rather than refused, if nothing takes them. */
  public Map<String, String> defaults = Map.of();

  public Set<String> allowedProtocols = Set.of();
  public Set<String> deniedProtocols = Set.of();
  public boolean verifyTls = true;
  public List<Path> extraAuthorities = List.of();

  Endpoint(String name) {
    this.name = name;
  }

  /** Returns the last part of the path or URL, whose extension hints at a format. */
  public String fileName() {
    if (path != null) {
      return String.valueOf(path.getFileName());
    }
    String address = url.contains("://") ? url.replaceFirst("[?#].*", "") : url;
    return address.substring(address.lastIndexOf('/') + 1);
  }

  /** Returns the extension in lower case, or nothing if it is not plain letters and digits. */
  public String extension() {
    String name = fileName();
    String extension = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return name.contains(".") && extension.matches("[a-z0-9]{1,12}") ? extension : "";
  }

  public boolean isNetwork() {
    return Protocols.isNetwork(url);
  }

  public Optional<Duration> effectiveTimeout() {
    return Optional.ofNullable(timeout == null && isNetwork() ? NETWORK_TIMEOUT : timeout);
  }

  final Object shallowCopy() {
    try {
      return super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
