package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Memory;
import io.kinema.internal.io.ByteSource;
import io.kinema.transcode.tag.FilePart.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The older tags at the end of an MP3: APE, Lyrics3 and ID3v1, in that order. A field that repeats
 * the ID3v2 tag follows its changes; one that says something else is another tag, and stays.
 */
final class Mp3Trailer {
  private static final int V1_LENGTH = 128;
  private static final int APE_FOOTER = 32;
  private static final int TRACK_AT = 126;
  private static final int GENRE_AT = 127;
  private static final int NO_GENRE = 255;

  private record Field(String key, int at, int length) {}

  private static final List<Field> V1_FIELDS =
      List.of(
          new Field("title", 3, 30),
          new Field("artist", 33, 30),
          new Field("album", 63, 30),
          new Field("date", 93, 4),
          new Field("comment", 97, 30));
  private static final Map<String, String> APE_KEYS =
      Map.of("date", "year", "album_artist", "album artist");

  private record Item(String key, long flags, ByteBuffer value) {
    boolean isCover() {
      return key.toLowerCase(Locale.ROOT).startsWith("cover art");
    }

    byte[] bytes() {
      byte[] header = Bytes.join(Bytes.littleWord(value.remaining()), Bytes.littleWord(flags));
      return Bytes.join(header, Bytes.latin(key + "\0"), Memory.bytes(value));
    }
  }

  /** Where it starts in the file. */
  final long start;

  private final List<Item> items = new ArrayList<>();
  private byte[] apeHeader = Bytes.NONE;
  private byte[] apeFooter = Bytes.NONE;
  private byte[] ape = Bytes.NONE;
  private byte[] lyrics = Bytes.NONE;
  private byte[] v1 = Bytes.NONE;

  /** It starts no earlier than {@code sound}. */
  Mp3Trailer(ByteSource file, long sound) throws IOException {
    long end = file.size();
    // The "TAG" in an APE header's name may stand just where ID3v1 would start.
    if (isAt(file, end - V1_LENGTH, "TAG", sound)
        && !isAt(file, end - APE_FOOTER, "APETAGEX", sound)) {
      end -= V1_LENGTH;
      v1 = Bytes.read(file, end, V1_LENGTH);
    }
    boolean hasLyrics = isAt(file, end - 9, "LYRICS200", sound + 6);
    String size = hasLyrics ? Bytes.latin(Bytes.read(file, end - 15, 6), 0, 6) : "";
    if (size.matches("\\d+") && isAt(file, end - 15 - Long.parseLong(size), "LYRICSBEGIN", sound)) {
      lyrics = Bytes.read(file, end - 15 - Long.parseLong(size), 15 + Long.parseLong(size));
      end -= lyrics.length;
    }
    if (isAt(file, end - APE_FOOTER, "APETAGEX", sound)) {
      readApe(file, end, sound);
    }
    start = end - ape.length;
  }

  private static boolean isAt(ByteSource file, long position, String text, long earliest)
      throws IOException {
    return position >= earliest && file.has(position, text);
  }

  /** An APE tag that cannot be parsed is copied unchanged, like the audio. */
  private void readApe(ByteSource file, long end, long sound) throws IOException {
    byte[] footer = Bytes.read(file, end - APE_FOOTER, APE_FOOTER);
    long first = end - Bytes.littleWord(footer, 12);
    try {
      byte[] body = Bytes.read(file, first < sound ? -1 : first, end - APE_FOOTER - first);
      for (int at = 0; at < body.length; ) {
        int value = at + 9;
        while (body[value - 1] != 0) {
          value++;
        }
        byte[] bytes = Bytes.slice(body, value, value + Bytes.littleWord(body, at));
        String key = Bytes.latin(body, at + 8, value - at - 9);
        items.add(new Item(key, Bytes.littleWord(body, at + 4), ByteBuffer.wrap(bytes)));
        at = value + bytes.length;
      }
      if (isAt(file, first - APE_FOOTER, "APETAGEX", sound)) {
        apeHeader = Bytes.read(file, first - APE_FOOTER, APE_FOOTER);
      }
      apeFooter = footer;
      ape = Bytes.join(apeHeader, body, footer);
    } catch (UneditableException | IndexOutOfBoundsException damaged) {
      items.clear();
    }
  }

  /** Returns what ID3v1 says, by FFmpeg's keys. */
  Map<String, String> v1Tags() {
    Map<String, String> tags = new LinkedHashMap<>();
    if (v1.length > 0) {
      V1_FIELDS.forEach(field -> tags.put(field.key, decoded(read(field))));
      tags.put("track", hasTrack() ? Integer.toString(v1[TRACK_AT] & 0xff) : "");
      tags.put(
          "genre", (v1[GENRE_AT] & 0xff) == NO_GENRE ? "" : Integer.toString(v1[GENRE_AT] & 0xff));
    }
    return tags;
  }

  /** The format says Latin-1, but many programs write UTF-8. */
  private static String decoded(String latin) {
    String text = new String(Bytes.latin(latin), UTF_8);
    return text.contains("\ufffd") ? latin : text;
  }

  /** Returns what FFmpeg does not read. */
  List<FilePart> unread() {
    List<FilePart> parts = new ArrayList<>();
    for (Item item : items) {
      parts.add((item.isCover() ? Kind.COVERS : Kind.TAGS).named("APE tag " + item.key));
    }
    if (lyrics.length > 0) {
      parts.add(Kind.OTHER.named("Lyrics3 tag"));
    }
    return parts;
  }

  /** Version 1.1 takes the last two bytes of the comment for it. */
  private boolean hasTrack() {
    return v1[TRACK_AT - 1] == 0 && v1[TRACK_AT] != 0;
  }

  private String read(Field field) {
    return Bytes.latin(v1, field.at, field.length).replaceFirst("(?s)\0.*", "").stripTrailing();
  }

  /** {@code before} gives what the ID3v2 tag had for a key. */
  void apply(TagChange change, UnaryOperator<String> before) {
    if (change.dropsTags()) {
      v1 = Bytes.NONE;
      lyrics = Bytes.NONE;
    }
    List<Item> old = List.copyOf(items);
    items.removeIf(item -> item.isCover() ? change.dropsCovers() : change.dropsTags());
    items.removeIf(
        item -> change.cover() != null && item.key.equalsIgnoreCase("Cover Art (Front)"));
    for (Map.Entry<String, String> tag : change.tags().entrySet()) {
      String key = tag.getKey().toLowerCase(Locale.ROOT);
      setInApe(key, before.apply(tag.getKey()), tag.getValue());
      if (v1.length > 0) {
        setInV1(key, before.apply(tag.getKey()), tag.getValue());
      }
    }
    if (!items.equals(old)) {
      ape = items.isEmpty() ? Bytes.NONE : apeBytes();
    }
  }

  private static boolean follows(String own, String before, String value) {
    // A removed value must not survive here just because some of its characters were replaced.
    boolean alike =
        before.isEmpty() || !before.matches("[ ->@-~]*") || own.equalsIgnoreCase(before);
    return own.equals(before) || (value.isEmpty() && alike);
  }

  private void setInApe(String key, String before, String value) {
    Predicate<Item> follower =
        item ->
            item.key.equalsIgnoreCase(APE_KEYS.getOrDefault(key, key))
                && follows(new String(Memory.bytes(item.value), UTF_8), before, value);
    Item old = items.stream().filter(follower).findFirst().orElse(null);
    if (old != null) {
      Item fresh = new Item(old.key, old.flags, UTF_8.encode(value));
      TagChange.replace(items, follower, value.isEmpty() ? List.of() : List.of(fresh));
    }
  }

  private void setInV1(String key, String before, String value) {
    for (Field field : V1_FIELDS) {
      boolean sharesWithTrack = field.at + field.length > TRACK_AT && v1[TRACK_AT - 1] == 0;
      int length = sharesWithTrack ? field.length - 2 : field.length;
      byte[] stored = Arrays.copyOf(Bytes.latin(before), length);
      String cut = Bytes.latin(stored).replace("\0", "").stripTrailing();
      if (field.key.equals(key) && follows(read(field), cut, value)) {
        System.arraycopy(Arrays.copyOf(Bytes.latin(value), length), 0, v1, field.at, length);
      }
    }
    if (key.equals("track")
        && v1[TRACK_AT - 1] == 0
        && ((v1[TRACK_AT] & 0xff) == trackOf(before) || (value.isEmpty() && before.isEmpty()))) {
      v1[TRACK_AT] = (byte) trackOf(value);
    } else if (key.equals("genre") && value.isEmpty()) {
      v1[GENRE_AT] = (byte) NO_GENRE;
    }
  }

  private static int trackOf(String text) {
    int number =
        text.matches("\\d{1,3}(/.*)?") ? Integer.parseInt(text.replaceFirst("/.*", "")) : 0;
    return number <= 0xff ? number : 0;
  }

  private byte[] apeBytes() {
    byte[] body = Bytes.join(items, Item::bytes);
    for (byte[] frame : List.of(apeHeader, apeFooter)) {
      if (frame.length > 0) {
        Bytes.putLittleWord(frame, 12, (long) body.length + APE_FOOTER);
        Bytes.putLittleWord(frame, 16, items.size());
      }
    }
    return Bytes.join(apeHeader, body, apeFooter);
  }

  byte[] bytes() {
    return Bytes.join(ape, lyrics, v1);
  }
}
