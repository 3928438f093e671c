package io.kinema.transcode.tag;

import io.kinema.internal.text.PresetFile;
import java.util.Locale;
import java.util.Map;
import java.util.MissingResourceException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Language codes. Containers take those of ISO 639-2, which has two for some languages. */
public final class Languages {
  /**
   * The bibliographic code of each such language, by the code that the JDK knows. QuickTime's
   * {@code sve} is in no standard.
   */
  private static final Map<String, String> OTHER =
      PresetFile.inline(
          "sqi=alb hye=arm eus=baq mya=bur zho=chi ces=cze nld=dut fra=fre kat=geo deu=ger ell=gre isl=ice mkd=mac mri=mao msa=may fas=per ron=rum slk=slo bod=tib cym=wel swe=sve");

  /** Those for which the MOV muxer knows the JDK's code, and not the other. */
  private static final Set<String> MODERN_IN_MOV = Set.of("fra", "ces", "ron", "slk");

  private Languages() {}

  /** Returns three letters for {@code de} or {@code pt-BR}, and any other text as it is. */
  public static String threeLetters(String language) {
    if (!language.matches("[a-zA-Z]{2,3}([-_]\\w+)*")) {
      return language;
    }
    try {
      String code = Locale.forLanguageTag(language.split("[-_]", 2)[0]).getISO3Language();
      return code.isEmpty() ? language : code;
    } catch (MissingResourceException unknown) {
      return language;
    }
  }

  /** Returns the BCP 47 tag, with two letters where ISO 639 has them. Empty if it is no code. */
  public static Optional<String> forWeb(String language) {
    if (!language.matches("[a-zA-Z]{2,3}(-[a-zA-Z0-9]{1,8})*")) {
      return Optional.empty();
    }
    if (language.length() != 3) {
      return Optional.of(language);
    }
    String code = canonical(language.toLowerCase(Locale.ROOT));
    return Stream.of(Locale.getISOLanguages())
        .filter(two -> threeLetters(two).equals(code))
        .map(two -> Locale.forLanguageTag(two).toLanguageTag())
        .findFirst()
        .or(() -> Optional.of(code));
  }

  /** Returns the code that the MOV muxer finds in its list of Macintosh languages. */
  public static String forMov(String language) {
    String code = canonical(language);
    return MODERN_IN_MOV.contains(code) ? code : OTHER.getOrDefault(code, code);
  }

  /** Returns one code for all that name a language. */
  public static String canonical(String language) {
    String code = threeLetters(language);
    return OTHER.entrySet().stream()
        .filter(pair -> pair.getValue().equals(code))
        .map(Map.Entry::getKey)
        .findAny()
        .orElse(code);
  }
}
