package io.kinema.transcode.draw;

import io.kinema.internal.container.Damage;
import java.awt.Color;
import java.awt.Font;
import java.awt.font.LineBreakMeasurer;
import java.awt.font.TextAttribute;
import java.awt.font.TextLayout;
import java.text.AttributedCharacterIterator;
import java.text.AttributedString;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Breaks styled text into lines with the JDK's layout, which shapes and orders every script. */
final class Typesetter {
  /** A line is about this much higher than its font's size. */
  private static final double LINE_PER_EM = 1.17;

  private final Fonts fonts;

  Typesetter(Damage losses) {
    fonts = new Fonts(losses);
  }

  /** There must be at least one run. The first one's outline and shadow count for all. */
  TextBlock set(List<TextRun> runs, double width) {
    List<TextLayout> lines = new ArrayList<>();
    List<TextRun> paragraph = new ArrayList<>();
    for (TextRun run : runs) {
      String[] parts = run.text().replace('\t', ' ').split("\\R", -1);
      for (int i = 0; i < parts.length; i++) {
        if (i > 0) {
          wrap(paragraph, width, lines);
          paragraph.clear();
        }
        paragraph.add(new TextRun(parts[i], run.style()));
      }
    }
    wrap(paragraph, width, lines);
    return new TextBlock(lines, runs.get(0).style());
  }

  private void wrap(List<TextRun> paragraph, double width, List<TextLayout> lines) {
    boolean empty = paragraph.stream().allMatch(run -> run.text().isEmpty());
    AttributedCharacterIterator text =
        attributed(empty ? List.of(new TextRun(" ", paragraph.get(0).style())) : paragraph)
            .getIterator();
    for (LineBreakMeasurer measurer = new LineBreakMeasurer(text, TextBlock.CONTEXT);
        measurer.getPosition() < text.getEndIndex(); ) {
      lines.add(measurer.nextLayout((float) Math.max(1, width)));
    }
  }

  private AttributedString attributed(List<TextRun> runs) {
    AttributedString text =
        new AttributedString(runs.stream().map(TextRun::text).collect(Collectors.joining()));
    int at = 0;
    for (TextRun run : runs) {
      TextStyle style = run.style();
      Font wanted = fonts.named(style.family());
      int weight = (style.bold() ? Font.BOLD : 0) | (style.italic() ? Font.ITALIC : 0);
      float size = (float) (style.lineHeight() / LINE_PER_EM);
      int start = at;
      for (int character : run.text().codePoints().toArray()) {
        Font font = fonts.showing(character, wanted).deriveFont(weight, size);
        text.addAttribute(TextAttribute.FONT, font, at, at + Character.charCount(character));
        at += Character.charCount(character);
      }
      if (at > start) {
        text.addAttribute(TextAttribute.FOREGROUND, new Color(style.color(), true), start, at);
        int underline = style.underline() ? TextAttribute.UNDERLINE_ON : -1;
        text.addAttribute(TextAttribute.UNDERLINE, underline, start, at);
        text.addAttribute(TextAttribute.STRIKETHROUGH, style.struck(), start, at);
      }
    }
    return text;
  }
}
