package io.kinema.transcode.tag;

import io.kinema.core.Size;
import io.kinema.internal.Memory;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the user changes. All else stays.
 *
 * @param tags by FFmpeg's keys; an empty value removes one
 * @param chapters null keeps the file's
 */
@RecordBuilder
public record TagChange(
    Map<String, String> tags,
    boolean dropsTags,
    @Nullable Cover cover,
    boolean dropsCovers,
    @Nullable List<Mark> chapters)
    implements TagChangeBuilder.With {
  /** The numbers for kinds of picture, in ID3 and FLAC. */
  static final int OTHER_PICTURE = 0;

  static final int FRONT_COVER = 3;

  /** A JPEG or PNG file. */
  public record Cover(ByteBuffer file, Size size) {
    private static final int BITS_PER_PIXEL = 24;

    boolean isPng() {
      return file.get(1) == 'P';
    }

    String mediaType() {
      return isPng() ? "image/png" : "image/jpeg";
    }

    /** Returns FLAC's picture block: kind, media type, description, size, depth, palette, file. */
    public byte[] pictureBlock() {
      return Bytes.join(
          Bytes.words(FRONT_COVER, mediaType().length()),
          Bytes.latin(mediaType()),
          Bytes.words(0, size.width(), size.height(), BITS_PER_PIXEL, 0, file.remaining()),
          Memory.bytes(file));
    }
  }

  /** A chapter, in milliseconds. */
  public record Mark(long start, long end, String title) {}

  /** Returns the change for a second tag block, which need only not contradict the first. */
  TagChange removals() {
    Map<String, String> removed = new LinkedHashMap<>(tags);
    removed.replaceAll((key, value) -> "");
    return withTags(removed).withCover(null).withChapters(chapters == null ? null : List.of());
  }

  /**
   * Applies the change of covers to a list that holds them among other things. Without a front
   * cover, players show the picture of no particular kind, so a new one takes that place.
   *
   * @param kinds gives an item's kind of picture, or a negative number for anything else
   */
  <T> void applyCovers(List<T> items, ToIntFunction<T> kinds, Function<Cover, T> maker) {
    if (dropsCovers) {
      items.removeIf(item -> kinds.applyAsInt(item) >= 0);
    }
    if (cover == null) {
      return;
    }
    List<Integer> found = items.stream().map(kinds::applyAsInt).toList();
    int replaced = found.indexOf(found.contains(FRONT_COVER) ? FRONT_COVER : OTHER_PICTURE);
    if (replaced >= 0) {
      items.set(replaced, maker.apply(cover));
    } else {
      items.add(firstOrEnd(found, kind -> kind >= 0), maker.apply(cover));
    }
  }

  /** Puts items where the first of those that they replace stood, or else at the end. */
  static <T> void replace(List<T> items, Predicate<T> old, List<T> fresh) {
    int at = firstOrEnd(items, old);
    items.removeIf(old);
    items.addAll(at, fresh);
  }

  /** Returns the index of the first item that matches, or else the size of the list. */
  static <T> int firstOrEnd(List<T> items, Predicate<T> wanted) {
    return (int) items.stream().takeWhile(wanted.negate()).count();
  }
}
