package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The list of {@code KEY=value} fields in FLAC and Ogg. A key may stand more than once. */
final class VorbisComments {
  /** FFmpeg's keys, with the name that is written first, and then the others that mean the same. */
  private static final Map<String, List<String>> NAMES =
      Map.of(
          "ALBUM_ARTIST", List.of("ALBUMARTIST", "ALBUM_ARTIST"),
          "TRACK", List.of("TRACKNUMBER", "TRACK"),
          "DISC", List.of("DISCNUMBER", "DISC"),
          "COMMENT", List.of("COMMENT", "DESCRIPTION"));

  private static final String PICTURE = "METADATA_BLOCK_PICTURE";
  private static final String CHAPTER = "CHAPTER\\d+\\w*";
  private static final int MOST_CHAPTERS = 1000;

  private final byte[] vendor;

  /** As Latin-1, which keeps any bytes. */
  private final List<String> fields = new ArrayList<>();

  /** Vorbis has a framing bit here, and Opus may have data of its own. */
  private final byte[] rest;

  VorbisComments(byte[] block) {
    vendor = Bytes.slice(block, 0, 4 + Bytes.littleWord(block, 0));
    int at = vendor.length + 4;
    for (long count = Bytes.littleWord(block, vendor.length); count > 0; count--) {
      byte[] field = Bytes.slice(block, at + 4L, at + 4L + Bytes.littleWord(block, at));
      fields.add(Bytes.latin(field));
      at += 4 + field.length;
    }
    rest = Bytes.from(block, at);
  }

  static VorbisComments empty() {
    return new VorbisComments(new byte[8]);
  }

  private static String keyOf(String field) {
    return field.substring(0, Math.max(0, field.indexOf('='))).toUpperCase(Locale.ROOT);
  }

  private static String field(String key, String value) {
    return key + "=" + new String(value.getBytes(UTF_8), ISO_8859_1);
  }

  void apply(TagChange change) throws UneditableException {
    if (change.dropsTags()) {
      // The mask says which speaker each channel is for.
      String kept = PICTURE + "|COVERART\\w*|LANGUAGE|WAVEFORMATEXTENSIBLE_CHANNEL_MASK|" + CHAPTER;
      fields.removeIf(field -> !keyOf(field).matches(kept));
    }
    change.tags().forEach(this::set);
    fields.removeIf(field -> change.dropsCovers() && keyOf(field).startsWith("COVERART"));
    change.applyCovers(
        fields,
        VorbisComments::pictureKind,
        cover -> field(PICTURE, Base64.getEncoder().encodeToString(cover.pictureBlock())));
    if (change.chapters() != null) {
      TagChange.replace(
          fields, field -> keyOf(field).matches(CHAPTER), chapters(change.chapters()));
    }
  }

  void set(String key, String value) {
    boolean plain = key.matches("[ -<>-}]+");
    Settings.require(
        plain, "The key '%s' is not plain ASCII without '=', as FLAC and Ogg need", key);
    String upper = key.toUpperCase(Locale.ROOT);
    List<String> names = NAMES.getOrDefault(upper, List.of(upper));
    List<String> present = names.stream().filter(name -> valueOf(name).isPresent()).toList();
    // A description beside another comment is a tag of its own.
    Predicate<String> isSynonym =
        name -> !name.equals("DESCRIPTION") || valueOf(name).equals(valueOf(present.get(0)));
    List<String> meant = present.stream().filter(isSynonym).toList();
    for (String name : meant.isEmpty() ? names.subList(0, 1) : meant) {
      Predicate<String> named = field -> keyOf(field).equals(name);
      String old = fields.stream().filter(named).findFirst().orElse(name + "=");
      String spelt = old.substring(0, old.indexOf('='));
      TagChange.replace(fields, named, value.isEmpty() ? List.of() : List.of(field(spelt, value)));
    }
  }

  private Optional<String> valueOf(String name) {
    return fields.stream()
        .filter(field -> keyOf(field).equals(name))
        .map(field -> field.substring(name.length()))
        .findFirst();
  }

  boolean isEmpty() {
    return fields.isEmpty();
  }

  private static int pictureKind(String field) {
    if (!keyOf(field).equals(PICTURE)) {
      return -1;
    }
    Matcher start = Pattern.compile("=([A-Za-z0-9+/]{8})").matcher(field);
    return start.find() ? Base64.getDecoder().decode(start.group(1))[3] & 0xff : Integer.MAX_VALUE;
  }

  private static List<String> chapters(List<TagChange.Mark> marks) throws UneditableException {
    if (marks.size() > MOST_CHAPTERS) {
      throw new UneditableException("its format numbers at most 1,000 chapters");
    }
    List<String> made = new ArrayList<>();
    for (int index = 0; index < marks.size(); index++) {
      TagChange.Mark mark = marks.get(index);
      String key = String.format(Locale.ROOT, "CHAPTER%03d", index);
      made.add(field(key, Times.clock(Duration.ofMillis(mark.start()))));
      if (!mark.title().isEmpty()) {
        made.add(field(key + "NAME", mark.title()));
      }
    }
    return made;
  }

  /** Returns the keys that stand more than once, whose values FFmpeg merges. */
  Stream<String> repeatedKeys() {
    Set<String> seen = new HashSet<>();
    return fields.stream()
        .map(VorbisComments::keyOf)
        .filter(key -> !key.equals(PICTURE) && !seen.add(key));
  }

  byte[] bytes() {
    byte[] list =
        Bytes.join(
            fields, field -> Bytes.join(Bytes.littleWord(field.length()), Bytes.latin(field)));
    return Bytes.join(vendor, Bytes.littleWord(fields.size()), list, rest);
  }
}
