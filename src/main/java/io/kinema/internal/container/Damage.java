package io.kinema.internal.container;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.internal.Immutable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What was skipped or patched in one input. Safe from any thread; it keeps the first reports and
 * counts the rest.
 */
public final class Damage {
  private static final int MOST_KEPT = 50;

  private final boolean strict;
  private final Set<Loss> kept = new LinkedHashSet<>();
  private long more;

  public Damage(boolean strict) {
    this.strict = strict;
  }

  /** Records damage, or throws it in strict mode. */
  public void report(String what) {
    if (strict) {
      throw new InvalidMediaException(what + " (the input is strict)");
    }
    note(Loss.Reason.DAMAGE, what);
  }

  /** Records a loss that is no fault of the file's. */
  public void note(Loss.Reason reason, String what) {
    note(new Loss(reason, what));
  }

  public synchronized void note(Loss what) {
    if (kept.size() < MOST_KEPT) {
      kept.add(what);
    } else if (!kept.contains(what)) {
      more++;
    }
  }

  public synchronized List<Loss> losses() {
    return more == 0
        ? List.copyOf(kept)
        : Immutable.with(
            List.copyOf(kept), new Loss(Loss.Reason.DAMAGE, "\u2026 and " + more + " more"));
  }

  public List<String> reports() {
    return losses().stream().map(Loss::message).toList();
  }
}
