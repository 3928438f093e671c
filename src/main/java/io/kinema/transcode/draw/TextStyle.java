package io.kinema.transcode.draw;

import io.soabase.recordbuilder.core.RecordBuilder;

/**
 * How text looks. Lengths are pixels, and colours 0xAARRGGBB.
 *
 * @param family a font's name; empty for the machine's sans serif
 * @param boxed whether the outline is a filled box behind each line
 */
@RecordBuilder
public record TextStyle(
    String family,
    double lineHeight,
    boolean bold,
    boolean italic,
    boolean underline,
    boolean struck,
    int color,
    int outlineColor,
    int shadowColor,
    double outline,
    double shadow,
    boolean boxed)
    implements TextStyleBuilder.With {
  static final TextStyle PLAIN =
      TextStyleBuilder.builder()
          .family("")
          .lineHeight(16)
          .color(0xffffffff)
          .outlineColor(0xff000000)
          .shadowColor(0xff000000)
          .outline(1)
          .build();
}
