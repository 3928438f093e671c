package io.kinema.internal.io;

import io.kinema.internal.Immutable;
import io.kinema.internal.Settings;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * Which protocols an input or output may use, and which servers it trusts.
 *
 * @param allowed empty allows all that suit its kind
 * @param extraAuthorities files of certificates that are trusted beside the JVM's
 */
@RecordBuilder
public record NetworkPolicy(
    Set<String> allowed, Set<String> denied, boolean verifyTls, List<Path> extraAuthorities)
    implements NetworkPolicyBuilder.With {
  public static final NetworkPolicy DEFAULT =
      new NetworkPolicy(Set.of(), Set.of(), true, List.of());

  /** Allows only these protocols; without names, none. */
  public NetworkPolicy allowing(String... names) {
    return withAllowed(names.length == 0 ? Set.of("none") : protocols(names));
  }

  public NetworkPolicy denying(String... names) {
    return withDenied(protocols(names));
  }

  public NetworkPolicy trusting(Path certificates) {
    return withExtraAuthorities(Immutable.with(extraAuthorities, certificates));
  }

  boolean permits(String scheme) {
    return !denied.contains(scheme) && (allowed.isEmpty() || allowed.contains(scheme));
  }

  private static Set<String> protocols(String... names) {
    for (String name : names) {
      boolean valid = name.matches("[a-z0-9]+");
      Settings.require(valid, "'%s' is no protocol name; those look like 'https'", name);
    }
    return Set.copyOf(List.of(names));
  }
}
