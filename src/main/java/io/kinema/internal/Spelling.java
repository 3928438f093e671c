package io.kinema.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Finds the name that a user probably meant. */
public final class Spelling {
  private Spelling() {}

  /** Returns "; did you mean 'x'?" to end a sentence, or nothing if there are no other names. */
  public static String suggest(String wrong, Collection<String> valid) {
    String typed = wrong.substring(0, Math.min(wrong.length(), 64)).toLowerCase(Locale.ROOT);
    return valid.stream()
        .filter(name -> !name.equals(wrong))
        .min(Comparator.comparingInt(name -> distance(typed, name)))
        .map(name -> "; did you mean '" + name + "'?")
        .orElse("");
  }

  /** Like {@link #suggest}, for a name that may be right but absent: a far one would mislead. */
  public static String suggestIfClose(String wrong, Collection<String> valid) {
    if (valid.contains("lib" + wrong)) {
      return suggest(wrong, List.of("lib" + wrong));
    }
    int most = Math.max(1, wrong.length() / 4);
    Predicate<String> isClose = name -> wrong.length() <= 64 && distance(wrong, name) <= most;
    return suggest(wrong, valid.stream().filter(isClose).toList());
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        boolean hasPairs = i > 1 && j > 1;
        if (hasPairs && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
