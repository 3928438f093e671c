package io.kinema.internal;

import io.kinema.core.Loss;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes losses, and words them as warnings. */
public final class Losses {
  /** The form of "out.mp4 lacks this: why". */
  private static final String LACK = "(.+? lacks? )(.+?)(: .+)";

  private Losses() {}

  /** Returns a loss of one output as a whole. */
  public static Loss ofOutput(Loss.Reason reason, int output, String message) {
    return new Loss(reason, OptionalInt.of(output), Optional.empty(), List.of(), message);
  }

  /** Returns a loss of the stream of an output that comes from {@code source}. */
  public static Loss ofStream(Loss.Reason reason, int output, String source, String message) {
    return new Loss(reason, OptionalInt.of(output), Optional.of(source), List.of(), message);
  }

  /** Returns a loss of one input stream, whichever output has it. */
  public static Loss ofSource(Loss.Reason reason, String source, String message) {
    return new Loss(reason, OptionalInt.empty(), Optional.of(source), List.of(), message);
  }

  /** Returns a loss of named things, such as tags, from one output. */
  public static Loss ofNames(Loss.Reason reason, int output, List<String> names, String message) {
    return new Loss(reason, OptionalInt.of(output), Optional.empty(), names, message);
  }

  /** Returns a loss of named things, such as fonts, from the whole job. */
  public static Loss ofNames(Loss.Reason reason, List<String> names, String message) {
    return new Loss(reason, OptionalInt.empty(), Optional.empty(), names, message);
  }

  /** Returns the messages, with those of one reason and one cause made into one sentence. */
  public static List<String> warnings(List<Loss> losses) {
    Map<Sentence, Set<String>> byStream = new LinkedHashMap<>();
    for (Loss loss : losses) {
      String subject =
          loss.source()
              .map(label -> "(?s)(.*? of )(" + Pattern.quote(label) + ")((?:\\W.*)?)")
              .orElse("");
      gather(byStream, loss.reason(), subject, loss.message());
    }
    Map<Sentence, Set<String>> byCause = new LinkedHashMap<>();
    byStream.forEach(
        (sentence, streams) ->
            gather(byCause, sentence.reason, LACK, sentence.with(streams, " and ")));
    return byCause.entrySet().stream()
        .map(each -> each.getKey().with(each.getValue(), ", and "))
        .toList();
  }

  /** {@code form} has three groups, of which the second is what may differ. */
  private static void gather(
      Map<Sentence, Set<String>> all, Loss.Reason reason, String form, String message) {
    Matcher parts = Pattern.compile(form).matcher(message);
    boolean fits = parts.matches() && parts.groupCount() == 3;
    Sentence sentence =
        fits
            ? new Sentence(reason, parts.group(1), parts.group(3))
            : new Sentence(reason, message, "");
    all.computeIfAbsent(sentence, absent -> new LinkedHashSet<>()).add(fits ? parts.group(2) : "");
  }

  /** The words before and after a list. */
  private record Sentence(Loss.Reason reason, String before, String after) {
    String with(Set<String> items, String beforeLast) {
      List<String> list = List.copyOf(items);
      int last = list.size() - 1;
      String leading = last > 0 ? String.join(", ", list.subList(0, last)) + beforeLast : "";
      return before + leading + list.get(last) + after;
    }
  }
}
