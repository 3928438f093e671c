package io.kinema.internal.io;

import io.kinema.internal.Immutable;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * Which protocols an input or output may use, and which servers it trusts.
 *
 * @param allowed empty allows all that suit its kind
 * @param extraAuthorities files of certificates that are trusted beside the JVM's
 */
public record NetworkPolicy(
    Set<String> allowed, Set<String> denied, boolean verifyTls, List<Path> extraAuthorities) {
  public static final NetworkPolicy DEFAULT =
      new NetworkPolicy(Set.of(), Set.of(), true, List.of());

  /** Allows only these protocols; without names, none. */
  public NetworkPolicy allowing(String... names) {
    return new NetworkPolicy(
        names.length == 0 ? Set.of("none") : protocols(names), denied, verifyTls, extraAuthorities);
  }

  public NetworkPolicy denying(String... names) {
    return new NetworkPolicy(allowed, protocols(names), verifyTls, extraAuthorities);
  }

  public NetworkPolicy withVerifyTls(boolean verify) {
    return new NetworkPolicy(allowed, denied, verify, extraAuthorities);
  }

  public NetworkPolicy trusting(Path certificates) {
    return new NetworkPolicy(
        allowed, denied, verifyTls, Immutable.with(extraAuthorities, certificates));
  }

  boolean permits(String scheme) {
    return !denied.contains(scheme) && (allowed.isEmpty() || allowed.contains(scheme));
  }

  private static Set<String> protocols(String... names) {
    for (String name : names) {
      if (!name.matches("[a-z0-9]+")) {
        throw new IllegalArgumentException(
            "'" + name + "' is no protocol name; those look like 'https'");
      }
    }
    return Set.copyOf(List.of(names));
  }
}
