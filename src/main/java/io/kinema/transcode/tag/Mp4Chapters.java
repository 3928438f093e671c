package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.io.IsoBox;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Replaces a movie's chapters, in both forms: QuickTime's track of titles, which Apple's players
 * read, and Nero's list, which others do.
 */
final class Mp4Chapters {
  /** Nero's list, and a GoPro's marks, which FFmpeg also shows as chapters. */
  static final String LISTS = "chpl|HMMT";

  private static final int MILLISECONDS = 1000;
  private static final int NERO_TICKS_PER_MILLISECOND = 10_000;

  /** Nero's list counts its chapters, and the bytes of each title, in one byte. */
  private static final int NERO_MOST = 255;

  private static final int UNDETERMINED_LANGUAGE = 0x55c4;
  private static final byte[] IDENTITY_MATRIX =
      Bytes.words(1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30);

  /** Follows a title, and says that it is UTF-8. */
  private static final byte[] ENCODING = new Box("encd", Bytes.words(0x100)).bytes();

  private final Box movie;

  /** All titles are one chunk. */
  private final Box chunk = new Box("co64", Bytes.words(0, 1, 0, 0));

  Mp4Chapters(Box movie) {
    this.movie = movie;
  }

  /** Returns a box with the titles, which must be written where {@link #placeTitles} is told. */
  byte[] replace(List<TagChange.Mark> marks) throws UneditableException {
    removeOld();
    if (marks.isEmpty()) {
      return Bytes.NONE;
    }
    if (movie.first("mvex").isPresent()) {
      throw new UneditableException("it is in fragments, which take no track of chapters");
    }
    List<byte[]> titles = marks.stream().map(mark -> mark.title().getBytes(UTF_8)).toList();
    int longest = titles.stream().mapToInt(title -> title.length).max().orElseThrow();
    if (longest > 0xffff) {
      throw new IllegalArgumentException("MP4 holds less than 64 KiB in a chapter's title");
    }
    if (marks.size() <= NERO_MOST && longest <= NERO_MOST) {
      Stream<byte[]> entries =
          IntStream.range(0, marks.size())
              .mapToObj(
                  at ->
                      Bytes.join(
                          Bytes.number(marks.get(at).start() * NERO_TICKS_PER_MILLISECOND, 8),
                          Bytes.number(titles.get(at).length, 1),
                          titles.get(at)));
      movie
          .child("udta")
          .add(
              new Box(
                  "chpl",
                  Bytes.words(1 << 24, 0),
                  Bytes.number(marks.size(), 1),
                  Bytes.join(entries)));
    }
    List<byte[]> samples =
        titles.stream()
            .map(title -> Bytes.join(Bytes.number(title.length, 2), title, ENCODING))
            .toList();
    addTrack(marks, samples);
    return new Box("mdat", Bytes.join(samples.stream())).bytes();
  }

  void placeTitles(long position) {
    Bytes.put(chunk.body, 8, 8, position + IsoBox.HEADER);
  }

  private static long idOf(Box track) {
    return track
        .first("tkhd")
        .map(header -> Bytes.number(header.body, header.isWide() ? 20 : 12, 4))
        .orElse(0L);
  }

  private static boolean handles(Box track, String types) {
    return track
        .first("mdia", "hdlr")
        .filter(handler -> Bytes.latin(handler.body, 8, 4).matches(types))
        .isPresent();
  }

  private static List<Long> idsIn(Box reference) {
    return IntStream.range(0, reference.body.length / 4)
        .mapToObj(at -> Bytes.number(reference.body, 4 * at, 4))
        .toList();
  }

  /** A track of the chapters' pictures stays, and stays referred to. */
  private void removeOld() {
    movie
        .all("udta")
        .forEach(userData -> userData.children().removeIf(box -> box.type.matches(LISTS)));
    List<Box> references = movie.all("trak", "tref", "chap");
    List<Long> referred =
        references.stream().flatMap(reference -> idsIn(reference).stream()).toList();
    List<Box> old =
        movie.all("trak").stream()
            .filter(track -> referred.contains(idOf(track)) && handles(track, "text|sbtl"))
            .toList();
    movie.children().removeAll(old);
    List<Long> removed = old.stream().map(Mp4Chapters::idOf).toList();
    references.forEach(
        reference ->
            reference.body =
                Bytes.join(
                    idsIn(reference).stream()
                        .filter(id -> !removed.contains(id))
                        .map(Bytes::words)));
    for (Box track : movie.all("trak")) {
      track
          .all("tref")
          .forEach(
              list ->
                  list.children().removeIf(box -> box.type.equals("chap") && box.body.length == 0));
      track.children().removeIf(box -> box.type.equals("tref") && box.children().isEmpty());
    }
  }

  private void addTrack(List<TagChange.Mark> marks, List<byte[]> samples) {
    Box header = movie.child("mvhd");
    long id = movie.all("trak").stream().mapToLong(Mp4Chapters::idOf).max().orElse(0) + 1;
    Bytes.put(header.body, header.body.length - 4, 4, id + 1);
    for (Box track : movie.all("trak")) {
      if (handles(track, "vide|soun")) {
        if (track.first("tref").isEmpty()) {
          track
              .children()
              .add(
                  (int)
                      track.children().stream().takeWhile(box -> !box.type.equals("mdia")).count(),
                  Box.of("tref"));
        }
        Box reference = track.child("tref").child("chap");
        reference.body = Bytes.join(Bytes.words(id), reference.body);
      }
    }
    long scale = Bytes.number(header.body, header.isWide() ? 20 : 12, 4);
    long first = marks.get(0).start();
    // Each title lasts until the next.
    long[] lengths =
        IntStream.range(0, marks.size())
            .mapToLong(
                at ->
                    Math.max(
                        1,
                        (at + 1 < marks.size() ? marks.get(at + 1).start() : marks.get(at).end())
                            - marks.get(at).start()))
            .toArray();
    long length = LongStream.of(lengths).sum();
    LongFunction<byte[]> inMovie = millis -> Bytes.number(millis * scale / MILLISECONDS, 8);
    // Version 1 of each box, and a track that is part of the movie but is not shown.
    Box track =
        Box.of(
            "trak",
            new Box(
                "tkhd",
                Bytes.words((1 << 24) | 2, 0, 0, 0, 0, id, 0),
                inMovie.apply(first + length),
                new byte[16],
                IDENTITY_MATRIX,
                new byte[8]),
            Box.of(
                "edts",
                new Box(
                    "elst",
                    Bytes.words(1 << 24, first > 0 ? 2 : 1),
                    first > 0
                        ? Bytes.join(inMovie.apply(first), Bytes.words(-1, -1, 1 << 16))
                        : Bytes.NONE,
                    inMovie.apply(length),
                    Bytes.words(0, 0, 1 << 16))),
            Box.of(
                "mdia",
                new Box(
                    "mdhd",
                    Bytes.words(1 << 24, 0, 0, 0, 0, MILLISECONDS),
                    Bytes.number(length, 8),
                    Bytes.words((long) UNDETERMINED_LANGUAGE << 16)),
                Mp4Metadata.handler("text", "\0\0\0\0"),
                mediaInformation(lengths, samples)));
    List<Box> boxes = movie.children();
    boxes.add(boxes.stream().map(box -> box.type).toList().lastIndexOf("trak") + 1, track);
  }

  private Box mediaInformation(long[] lengths, List<byte[]> samples) {
    // QuickTime's description of text has 43 bytes of style, which nobody reads for chapters.
    Box description = new Box("text", Bytes.words(0, 1), new byte[43]);
    return Box.of(
        "minf",
        Box.of(
            "gmhd",
            new Box("gmin", Bytes.words(0, 0x408000, 0x80008000L, 0)),
            new Box("text", IDENTITY_MATRIX)),
        Box.of("dinf", Box.of("dref", Bytes.words(0, 1), new Box("url ", Bytes.words(1)))),
        Box.of(
            "stbl",
            Box.of("stsd", Bytes.words(0, 1), description),
            new Box(
                "stts",
                Bytes.words(0, lengths.length),
                Bytes.join(LongStream.of(lengths).mapToObj(length -> Bytes.words(1, length)))),
            new Box("stsc", Bytes.words(0, 1, 1, samples.size(), 1)),
            new Box(
                "stsz",
                Bytes.words(0, 0, samples.size()),
                Bytes.join(samples.stream().map(sample -> Bytes.words(sample.length)))),
            chunk));
  }
}
