package io.kinema.transcode.draw;

import io.kinema.core.Loss;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Losses;
import io.kinema.internal.container.Damage;
import java.awt.AWTError;
import java.awt.Font;
import java.awt.GraphicsEnvironment;
import java.awt.font.TextLayout;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds a font on this machine for each character. */
final class Fonts {
  /** Subtitles name these where they mean any sans serif. */
  private static final Set<String> GENERIC =
      Set.of("", "arial", "helvetica", "sans-serif", "sans", "default");

  private final Damage losses;
  private final List<Font> installed;
  private final Map<Integer, Optional<Font>> fallbacks = new HashMap<>();
  private boolean lacksGlyphs;

  Fonts(Damage losses) {
    this.losses = losses;
    try {
      installed = List.of(GraphicsEnvironment.getLocalGraphicsEnvironment().getAllFonts());
      new TextLayout("a", new Font(Font.SANS_SERIF, Font.PLAIN, 12), TextBlock.CONTEXT)
          .getOutline(null);
    } catch (AWTError display) {
      throw new UnsupportedMediaException(
          "Cannot draw text: Java does not reach the display that DISPLAY names; run it with -Djava.awt.headless=true",
          display);
    } catch (RuntimeException | LinkageError | InternalError missing) {
      throw new UnsupportedMediaException(
          "Cannot draw text: Java finds no font on this machine; install the packages fontconfig and fonts-dejavu-core (on Fedora, dejavu-sans-fonts)",
          missing);
    }
  }

  /** Returns the font that a style names, or else the machine's sans serif. */
  Font named(String family) {
    Font font = new Font(family, Font.PLAIN, 1);
    boolean found = !font.getFamily(Locale.ROOT).equals(Font.DIALOG);
    if (!found && !GENERIC.contains(family.toLowerCase(Locale.ROOT))) {
      String message = "The font " + family + " is not installed, so another is drawn";
      losses.note(Losses.ofNames(Loss.Reason.STYLE, List.of(family), message));
    }
    return found ? font : new Font(Font.SANS_SERIF, Font.PLAIN, 1);
  }

  /** Returns a font that has a character: the wanted one, if it does or if none does. */
  Font showing(int character, Font wanted) {
    if (wanted.canDisplay(character) || isInvisible(character)) {
      return wanted;
    }
    Optional<Font> other = fallbacks.computeIfAbsent(character, this::fallback);
    if (other.isEmpty() && !lacksGlyphs) {
      lacksGlyphs = true;
      losses.note(
          Loss.Reason.STYLE,
          String.format(
              Locale.ROOT,
              "No font on this machine has the character U+%04X, so a box is drawn for it and its like; the packages fonts-noto-core and fonts-noto-cjk cover most scripts",
              character));
    }
    return other.orElse(wanted);
  }

  private Optional<Font> fallback(int character) {
    return Stream.concat(Stream.of(new Font(Font.SANS_SERIF, Font.PLAIN, 1)), installed.stream())
        .filter(font -> font.canDisplay(character))
        .findFirst();
  }

  private static boolean isInvisible(int character) {
    return Character.getType(character) == Character.FORMAT
        || Character.isISOControl(character)
        || Character.UnicodeBlock.VARIATION_SELECTORS.equals(Character.UnicodeBlock.of(character));
  }
}
