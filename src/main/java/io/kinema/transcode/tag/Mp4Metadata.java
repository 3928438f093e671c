package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Memory;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.io.IsoBox;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Edits the three places where a movie keeps tags: iTunes' list, QuickTime's list under named keys,
 * and the plain boxes of its user data. A tag changes wherever it stands. A new one goes where most
 * programs look for it.
 */
record Mp4Metadata(Box movie) {
  /** FFmpeg's keys. Each has its box in iTunes' list, and then other boxes that mean the same. */
  private static final Map<String, List<String>> BOXES =
      Stream.of(
              "title @nam titl",
              "artist @ART perf",
              "album_artist aART",
              "album @alb albm",
              "composer @wrt @com",
              "date @day yrrc",
              "comment @cmt",
              "genre @gen gnre",
              "copyright cprt @cpy",
              "grouping @grp",
              "lyrics @lyr",
              "description desc dscp",
              "synopsis ldes",
              "encoder @too @swr",
              "show tvsh",
              "episode_id tven",
              "network tvnn",
              "keywords keyw @key",
              "category catg",
              "sort_name sonm",
              "sort_artist soar",
              "sort_album soal",
              "sort_album_artist soaa",
              "sort_composer soco",
              "sort_show sosn",
              "track trkn @trk",
              "disc disk",
              "compilation cpil",
              "gapless_playback pgap",
              "hd_video hdvd",
              "media_type stik",
              "podcast pcst",
              "rating rtng",
              "tmpo tmpo",
              "episode_sort tves",
              "season_number tvsn",
              "location @xyz loci",
              "make @mak",
              "model @mod")
          .map(row -> List.of(row.replace('@', '\u00a9').split(" ", -1)))
          .collect(
              Collectors.toUnmodifiableMap(row -> row.get(0), row -> row.subList(1, row.size())));

  /** The boxes of iTunes' list that hold a number, and its bytes. */
  private static final Map<String, Integer> WIDTHS =
      Map.of(
          "cpil", 1, "pgap", 1, "hdvd", 1, "stik", 1, "pcst", 1, "rtng", 1, "tmpo", 2, "tves", 4,
          "tvsn", 4);

  /** Cameras write these as plain boxes, and photo libraries look for them there. */
  private static final Set<String> PLAIN_KEYS = Set.of("location", "make", "model");

  /** The types of a value. */
  private static final int IMPLICIT = 0;

  private static final int TEXT = 1;
  private static final int JPEG = 13;
  private static final int PNG = 14;
  private static final int INTEGER = 21;

  /** The language "und", under which a plain box is UTF-8. */
  static final int UNDETERMINED = 0x55c4;

  private static final Instant EPOCH = Instant.parse("1904-01-01T00:00:00Z");

  void apply(TagChange change) {
    if (change.dropsTags()) {
      dropTags();
    }
    change.tags().forEach(this::set);
    if (change.dropsCovers()) {
      lists(false).forEach(list -> list.removeIf(item -> item.is("covr")));
    }
    TagChange.Cover cover = change.cover();
    if (cover != null) {
      // The first picture is the front cover.
      List<Box> pictures = itunesList().child("covr").children();
      Box old = pictures.stream().filter(box -> box.is("data")).findFirst().orElse(null);
      Box picture = data(cover.isPng() ? PNG : JPEG, Memory.bytes(cover.file()));
      TagChange.replace(pictures, box -> box.equals(old), List.of(picture));
    }
    // Some readers take the first list only, so an empty iTunes list would hide a keyed one.
    for (Box userData : movie.all("udta")) {
      if (userData.first("meta", "keys").isPresent()) {
        userData.removeIf(box -> box.is("meta") && isEmpty(box));
      }
    }
  }

  private static boolean isEmpty(Box meta) {
    return meta.children().stream()
        .allMatch(part -> part.is("hdlr") || (part.is("ilst") && part.children().isEmpty()));
  }

  private List<Box> metas(boolean keyed) {
    return Stream.concat(movie.all("udta", "meta").stream(), movie.all("meta").stream())
        .filter(meta -> meta.first("keys").isPresent() == keyed)
        .toList();
  }

  private List<Box> lists(boolean keyed) {
    return Box.childrenOf(metas(keyed)).filter(box -> box.is("ilst")).toList();
  }

  private Box itunesList() {
    if (lists(false).isEmpty()) {
      Box meta = Box.of("meta", Bytes.words(0), handler("mdir", "appl"), Box.of("ilst"));
      // Most readers look at the first one only.
      movie.child("udta").addBefore("meta", meta);
    }
    return lists(false).get(0);
  }

  static Box handler(String type, String maker) {
    return new Box("hdlr", Bytes.words(0, 0), Bytes.latin(type + maker), new byte[9]);
  }

  private void dropTags() {
    for (Box list : lists(false)) {
      // The gapless data says which samples are the song's.
      list.removeIf(item -> !item.is("covr") && !nameOf(item).equals("iTunSMPB"));
    }
    List<Box> keyed = metas(true);
    movie.removeIf(keyed::contains);
    for (Box userData : movie.all("udta")) {
      userData.removeIf(
          box -> keyed.contains(box) || !box.type.matches("meta|" + Mp4Chapters.LISTS));
    }
    movie.all("trak", "udta").forEach(data -> data.removeIf(box -> box.is("\u00a9xyz", "loci")));
    setCreated("");
  }

  private void set(String key, String value) {
    String lower = key.toLowerCase(Locale.ROOT);
    boolean isBrand = lower.matches("major_brand|minor_version|compatible_brands");
    Settings.require(
        !isBrand, "%s says what kind of file this is, and is not a tag that can be changed", key);
    boolean found = false;
    for (Box meta : metas(true)) {
      found |= setKeyed(meta, key, value, false);
      // Whoever removes the place must not leave it behind under an iPhone's key.
      if (lower.equals("location")) {
        setKeyed(meta, "com.apple.quicktime.location.ISO6709", value, false);
      }
    }
    if (lower.equals("creation_time")) {
      setCreated(value);
      return;
    }
    // FFmpeg shows a plain box twice, once with its language.
    String bare = BOXES.containsKey(lower) ? lower : lower.replaceFirst("-[a-z]{3}$", "");
    List<String> types = BOXES.getOrDefault(bare, List.of());
    Predicate<Box> ofType = box -> types.contains(box.type);
    Predicate<Box> named = ofType.or(item -> nameOf(item).equalsIgnoreCase(key));
    for (Box list : lists(false)) {
      found |= replace(list, named, value, old -> item(types, key, value, old));
    }
    for (Box userData : movie.all("udta")) {
      // 3GPP's boxes have layouts of their own, so they are replaced by another kind.
      userData.removeIf(ofType.and(box -> box.type.charAt(0) != '\u00a9'));
      found |= replace(userData, ofType, value, old -> plain(old.type, value, old));
    }
    if (!found && !value.isEmpty()) {
      add(bare, types, key, value);
    }
  }

  private static boolean replace(
      Box parent, Predicate<Box> named, String value, UnaryOperator<Box> maker) {
    Optional<Box> old = parent.children().stream().filter(named).findFirst();
    TagChange.replace(
        parent.children(), named, old.filter(box -> !value.isEmpty()).map(maker).stream().toList());
    return old.isPresent();
  }

  private void add(String bare, List<String> types, String key, String value) {
    if (PLAIN_KEYS.contains(bare)) {
      movie.child("udta").add(plain(types.get(0), value, null));
    } else if (key.startsWith("com.")
        || (movie.first("udta", "meta", "keys").isPresent() && lists(false).isEmpty())) {
      if (metas(true).isEmpty()) {
        movie.add(Box.of("meta", handler("mdta", "\0\0\0\0"), Box.of("keys", Bytes.words(0, 0))));
      }
      setKeyed(metas(true).get(0), key, value, true);
    } else {
      itunesList().add(item(types, key, value, null));
    }
  }

  /** An item's type is the number of its key, from 1 on. */
  private static boolean setKeyed(Box meta, String key, String value, boolean adds) {
    Box keys = meta.child("keys");
    Predicate<Box> named = box -> new String(box.body, UTF_8).equalsIgnoreCase(key);
    int index = TagChange.firstOrEnd(keys.children(), named);
    if (index == keys.children().size()) {
      if (!adds) {
        return false;
      }
      keys.add(new Box("mdta", key.getBytes(UTF_8)));
    }
    List<Box> items = meta.child("ilst").children();
    int number = index + 1;
    List<Box> fresh = value.isEmpty() ? List.of() : List.of(numbered(number, text(value).bytes()));
    TagChange.replace(items, item -> keyNumberOf(item) == number, fresh);
    if (value.isEmpty()) {
      keys.children().remove(index);
      items.replaceAll(
          item ->
              keyNumberOf(item) > number && keyNumberOf(item) <= keys.children().size() + 1
                  ? numbered(keyNumberOf(item) - 1, Bytes.from(item.bytes(), IsoBox.HEADER))
                  : item);
    }
    Bytes.put(keys.body, 4, 4, keys.children().size());
    return true;
  }

  private static long keyNumberOf(Box item) {
    return Bytes.number(Bytes.latin(item.type), 0, 4);
  }

  private static Box numbered(long number, byte[] body) {
    return new Box(Bytes.latin(Bytes.words(number), 0, 4), body);
  }

  /** Returns the name of a custom item, or nothing. */
  private static String nameOf(Box item) {
    return item.is("----")
        ? item.first("name").map(name -> new String(Bytes.from(name.body, 4), UTF_8)).orElse("")
        : "";
  }

  private static Box item(List<String> types, String key, String value, @Nullable Box old) {
    if (old != null && old.is("----")) {
      TagChange.replace(old.children(), box -> box.is("data"), List.of(text(value)));
      return old;
    }
    if (types.isEmpty()) {
      return Box.of(
          "----",
          new Box("mean", Bytes.words(0), Bytes.latin("com.apple.iTunes")),
          new Box("name", Bytes.words(0), key.getBytes(UTF_8)),
          text(value));
    }
    String type = types.get(0);
    if (type.matches("trkn|disk")) {
      String[] parts = (value.contains("/") ? value : value + "/0").split("/", 2);
      byte[] numbers = Bytes.join(number(key, parts[0], 2), number(key, parts[1], 2));
      byte[] padding = new byte[type.equals("trkn") ? 2 : 0];
      return Box.of(type, data(IMPLICIT, Bytes.join(new byte[2], numbers, padding)));
    }
    Integer width = WIDTHS.get(type);
    return Box.of(type, width == null ? text(value) : data(INTEGER, number(key, value, width)));
  }

  private static byte[] number(String key, String value, int width) {
    long limit = 1L << (8 * width);
    boolean fits = value.matches("\\d{1,10}") && Long.parseLong(value) < limit;
    Settings.require(fits, "MP4 keeps %s as a number below %s, not '%s'", key, limit, value);
    return Bytes.number(Long.parseLong(value), width);
  }

  private static Box text(String value) {
    return data(TEXT, value.getBytes(UTF_8));
  }

  private static Box data(int type, byte[] value) {
    return new Box("data", Bytes.words(type, 0), value);
  }

  /** Keeps the old box's language, unless it is a Macintosh one with an encoding of its own. */
  private static Box plain(String type, String value, @Nullable Box old) {
    byte[] text = value.getBytes(UTF_8);
    Settings.require(text.length <= 0xffff, "QuickTime holds less than 64 KiB in a tag");
    long language =
        old != null && old.body.length >= 4 ? Bytes.number(old.body, 2, 2) : UNDETERMINED;
    boolean fits =
        (language >= 0x400 && language < 0x7fff)
            || (language == 0 && text.length == value.length());
    return new Box(
        type, Bytes.number(text.length, 2), Bytes.number(fits ? language : UNDETERMINED, 2), text);
  }

  /** The movie and each track state when they were made and changed, in seconds. */
  private void setCreated(String value) {
    long seconds = value.isEmpty() ? 0 : Duration.between(EPOCH, Times.moment(value)).toSeconds();
    Settings.require(
        seconds >> 32 == 0, "MP4 keeps a creation_time from 1904 to 2039, not %s", value);
    List<Box> headers = new ArrayList<>(movie.all("mvhd"));
    headers.addAll(movie.all("trak", "tkhd"));
    headers.addAll(movie.all("trak", "mdia", "mdhd"));
    for (Box header : headers) {
      int width = header.isWide() ? 8 : 4;
      Bytes.put(header.body, 4, width, seconds);
      Bytes.put(header.body, 4 + width, width, seconds);
    }
  }
}
