package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.IsoBox;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Edits the {@code moov} box of an MP4 or QuickTime file. It stays where it is, so a file that
 * starts playing at once still does. If it outgrows its place, what follows moves, and every offset
 * that points there is corrected.
 */
final class Mp4Tags {
  /** The identifier of the top-level box that holds XMP. */
  private static final byte[] XMP = HexFormat.of().parseHex("be7acfcb97a942e89c71999491e3afac");

  private static final long LARGEST_WORD = 0xffffffffL;

  /** A larger free box is not worth reading to see whether it is really empty. */
  private static final int LARGEST_PADDING = 1 << 20;

  private final ByteSource file;
  private final List<IsoBox> places;
  private final Box movie;
  private final long start;

  /** The end of the movie box, or of the padding after it. */
  private final long end;

  Mp4Tags(ByteSource file) throws IOException {
    this.file = file;
    places = Box.places(file, 0);
    List<IsoBox> movies = places.stream().filter(place -> place.type().equals("moov")).toList();
    long listed = places.isEmpty() ? 0 : places.get(places.size() - 1).end();
    if (movies.size() != 1 || file.has(listed + 4, "mdat") || file.has(listed + 4, "moof")) {
      throw new UneditableException("it is cut short or damaged");
    }
    movie = Box.read(file, movies.get(0));
    if (movie.first("mvhd").isEmpty()) {
      throw new UneditableException("its header is compressed or damaged");
    }
    start = movies.get(0).start();
    int next = places.indexOf(movies.get(0)) + 1;
    boolean padded = next < places.size() && isPadding(places.get(next));
    end = places.get(padded ? next : next - 1).end();
  }

  /** Some cameras keep data in a free box. */
  private boolean isPadding(IsoBox place) throws IOException {
    return place.type().equals("free")
        && place.size() <= LARGEST_PADDING
        && Bytes.isZero(Box.read(file, place).body);
  }

  TagBlock.Rewrite edit(TagChange change) throws IOException {
    new Mp4Metadata(movie).apply(change);
    Mp4Chapters chapters = new Mp4Chapters(movie);
    byte[] titles = change.chapters() == null ? Bytes.NONE : chapters.replace(change.chapters());
    widenOffsets();
    long spare = end - start - movie.bytes().length - titles.length;
    boolean followed = isFollowedByMedia();
    // No box is smaller than its header.
    long padding = spare == 0 || spare >= IsoBox.HEADER ? spare : spare > 0 ? IsoBox.HEADER : 0;
    padding = followed || padding <= LARGEST_PADDING ? padding : 0;
    long distance = padding - spare;

    if (distance != 0 && followed) {
      moveSamples(distance);
    }
    List<IsoBox> changed = new ArrayList<>();
    for (IsoBox place : places) {
      boolean moves = distance != 0 && place.type().matches("moof|mfra");
      if (moves || (change.dropsTags() && isXmp(place)) || place.start() == start) {
        changed.add(place);
      }
    }
    chapters.placeTitles(start + movie.bytes().length);
    byte[] head = Bytes.join(movie.bytes(), titles, free(padding));
    return copier -> {
      for (IsoBox place : changed) {
        if (place.start() == start) {
          copier.replace(start, end, head);
        } else {
          byte[] bytes = place.type().equals("uuid") ? free(place.size()) : moved(place, distance);
          copier.replace(place.start(), place.end(), bytes);
        }
      }
    };
  }

  private boolean isFollowedByMedia() {
    Stream<IsoBox> later = places.stream().filter(place -> place.start() >= end);
    return later.anyMatch(place -> place.type().matches("mdat|moof|meta"))
        || offsetTables().stream().flatMapToLong(Mp4Tags::offsets).anyMatch(at -> at >= end);
  }

  private List<Box> offsetTables() {
    return Box.childrenOf(sampleTables()).filter(box -> box.is("stco", "co64")).toList();
  }

  private static int widthOf(Box table) {
    return table.is("stco") ? 4 : 8;
  }

  private static LongStream offsets(Box table) {
    return offsetPlaces(table).map(at -> Bytes.number(table.body, (int) at, widthOf(table)));
  }

  private static byte[] free(long size) {
    return size == 0
        ? Bytes.NONE
        : new Box("free", new byte[Math.toIntExact(size - IsoBox.HEADER)]).bytes();
  }

  private boolean isXmp(IsoBox place) throws IOException {
    return place.type().equals("uuid")
        && Arrays.equals(file.readFully(place.body(), XMP.length), XMP);
  }

  private List<Box> sampleTables() {
    return movie.all("trak", "mdia", "minf", "stbl");
  }

  /** Gives eight bytes to the offsets that a move could take past 4 GiB. */
  private void widenOffsets() {
    long margin = 2L * movie.bytes().length;
    LongPredicate atRisk = offset -> offset >= end && offset + margin > LARGEST_WORD;
    for (Box table : sampleTables()) {
      table
          .children()
          .replaceAll(box -> box.is("stco") && offsets(box).anyMatch(atRisk) ? widened(box) : box);
    }
  }

  private static Box widened(Box table) {
    byte[] entries = Bytes.join(offsets(table).boxed().toList(), at -> Bytes.number(at, 8));
    return new Box("co64", Bytes.slice(table.body, 0, 8), entries);
  }

  private static LongStream offsetPlaces(Box box) {
    int width = widthOf(box);
    long entries = Math.min(Bytes.number(box.body, 4, 4), (box.body.length - 8) / width);
    return LongStream.range(0, entries).map(entry -> 8 + entry * width);
  }

  private void moveSamples(long distance) throws IOException {
    List<Box> references = movie.all("trak", "mdia", "minf", "dinf", "dref");
    boolean elsewhere = Box.childrenOf(references).anyMatch(entry -> (entry.body[3] & 1) == 0);
    boolean otherOffsets =
        places.stream().anyMatch(place -> place.type().equals("meta") && hasItems(place))
            || movie.first("gps ").isPresent()
            || sampleTables().stream().anyMatch(table -> table.first("saio").isPresent());
    if (elsewhere || otherOffsets) {
      throw new UneditableException("its header has no room, and offsets that cannot be moved");
    }
    for (Box table : offsetTables()) {
      offsetPlaces(table).forEach(at -> move(table, (int) at, widthOf(table), distance));
    }
  }

  private boolean hasItems(IsoBox place) {
    try {
      return Box.read(file, place).first("iloc").isPresent();
    } catch (IOException unreadable) {
      return true;
    }
  }

  private void move(Box box, int at, int width, long distance) {
    long offset = Bytes.number(box.body, at, width);
    Bytes.put(box.body, at, width, offset >= end ? offset + distance : offset);
  }

  /** Corrects a fragment that states where its data is, or the index of the fragments. */
  private byte[] moved(IsoBox place, long distance) throws IOException {
    Box box = Box.read(file, place);
    try {
      for (Box header : box.all("traf", "tfhd")) {
        if ((header.body[3] & 1) != 0) {
          move(header, 8, 8, distance);
        }
      }
      for (Box index : box.all("tfra")) {
        int width = index.isWide() ? 8 : 4;
        // An entry has a time, an offset and three numbers. Two bits give each number's length - 1.
        int entry =
            2 * width + 3 + IntStream.of(0, 2, 4).map(shift -> (index.body[11] >> shift) & 3).sum();
        for (long count = 0; count < Bytes.number(index.body, 12, 4); count++) {
          move(index, (int) (16 + count * entry + width), width, distance);
        }
      }
    } catch (IndexOutOfBoundsException e) {
      throw new UneditableException("a fragment is damaged");
    }
    byte[] bytes = box.bytes();
    if (bytes.length != place.size()) {
      throw new UneditableException("a fragment has a form of header that cannot be kept");
    }
    return bytes;
  }
}
