package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.Settings;
import io.kinema.internal.io.IsoBox;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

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
    Settings.require(longest <= 0xffff, "MP4 holds less than 64 KiB in a chapter's title");
    if (marks.size() <= NERO_MOST && longest <= NERO_MOST) {
      byte[] count = Bytes.number(marks.size(), 1);
      byte[] entries = Bytes.join(marks, Mp4Chapters::neroEntry);
      movie.child("udta").add(new Box("chpl", Bytes.words(1 << 24, 0), count, entries));
    }
    List<byte[]> samples =
        titles.stream().map(title -> Bytes.join(Bytes.withLength(2, title), ENCODING)).toList();
    addTrack(marks, samples);
    return new Box("mdat", samples.toArray(byte[][]::new)).bytes();
  }

  private static byte[] neroEntry(TagChange.Mark mark) {
    byte[] start = Bytes.number(mark.start() * NERO_TICKS_PER_MILLISECOND, 8);
    return Bytes.join(start, Bytes.withLength(1, mark.title().getBytes(UTF_8)));
  }

  void placeTitles(long position) {
    Bytes.put(chunk.body, 8, 8, position + IsoBox.HEADER);
  }

  private static long idOf(Box track) {
    return track.first("tkhd").map(Mp4Chapters::wordAfterTimes).orElse(0L);
  }

  /** Returns what follows a header's two dates: a track's number, or the movie's time scale. */
  private static long wordAfterTimes(Box header) {
    return Bytes.number(header.body, header.isWide() ? 20 : 12, 4);
  }

  private static boolean handles(Box track, String types) {
    Optional<Box> handler = track.first("mdia", "hdlr");
    return handler.isPresent() && Bytes.latin(handler.get().body, 8, 4).matches(types);
  }

  private static List<Long> idsIn(Box reference) {
    return IntStream.range(0, reference.body.length / 4)
        .mapToObj(at -> Bytes.number(reference.body, 4 * at, 4))
        .toList();
  }

  /** A track with the chapters' pictures is kept, and so are the references to it. */
  private void removeOld() {
    movie.all("udta").forEach(userData -> userData.removeIf(box -> box.type.matches(LISTS)));
    List<Box> references = movie.all("trak", "tref", "chap");
    List<Long> referred = references.stream().flatMap(box -> idsIn(box).stream()).toList();
    List<Long> removed = new ArrayList<>();
    for (Box track : movie.all("trak")) {
      if (referred.contains(idOf(track)) && handles(track, "text|sbtl")) {
        movie.children().remove(track);
        removed.add(idOf(track));
      }
    }
    for (Box reference : references) {
      List<Long> kept = idsIn(reference).stream().filter(id -> !removed.contains(id)).toList();
      reference.body = Bytes.join(kept, Bytes::words);
    }
    for (Box track : movie.all("trak")) {
      track
          .all("tref")
          .forEach(list -> list.removeIf(box -> box.is("chap") && box.body.length == 0));
      track.removeIf(box -> box.is("tref") && box.children().isEmpty());
    }
  }

  private void addTrack(List<TagChange.Mark> marks, List<byte[]> samples) {
    Box header = movie.child("mvhd");
    long id = movie.all("trak").stream().mapToLong(Mp4Chapters::idOf).max().orElse(0) + 1;
    Bytes.put(header.body, header.body.length - 4, 4, id + 1);
    for (Box track : movie.all("trak")) {
      if (handles(track, "vide|soun")) {
        Box list = track.first("tref").orElseGet(() -> track.addBefore("mdia", Box.of("tref")));
        Box reference = list.child("chap");
        reference.body = Bytes.join(Bytes.words(id), reference.body);
      }
    }
    // Each title lasts until the next.
    List<Long> lengths = new ArrayList<>();
    for (int at = 0; at < marks.size(); at++) {
      long end = at + 1 < marks.size() ? marks.get(at + 1).start() : marks.get(at).end();
      lengths.add(Math.max(1, end - marks.get(at).start()));
    }
    long first = marks.get(0).start();
    long length = lengths.stream().mapToLong(Long::longValue).sum();
    long scale = wordAfterTimes(header);
    LongFunction<byte[]> inMovie = millis -> Bytes.number(millis * scale / MILLISECONDS, 8);

    // Version 1 of each box, and a track that is part of the movie but is not shown.
    byte[] identity = Bytes.words((1 << 24) | 2, 0, 0, 0, 0, id, 0);
    byte[] placement = Bytes.join(new byte[16], IDENTITY_MATRIX, new byte[8]);
    Box track = Box.of("trak", new Box("tkhd", identity, inMovie.apply(first + length), placement));

    byte[] gap = Bytes.join(inMovie.apply(first), Bytes.words(-1, -1, 1 << 16));
    byte[] shown = Bytes.join(inMovie.apply(length), Bytes.words(0, 0, 1 << 16));
    byte[] edits = first > 0 ? Bytes.join(gap, shown) : shown;
    track.child("edts").add(new Box("elst", Bytes.words(1 << 24, first > 0 ? 2 : 1), edits));

    Box media = track.child("mdia");
    byte[] clock = Bytes.words(1 << 24, 0, 0, 0, 0, MILLISECONDS);
    byte[] language = Bytes.words((long) Mp4Metadata.UNDETERMINED << 16);
    media.add(new Box("mdhd", clock, Bytes.number(length, 8), language));
    media.add(Mp4Metadata.handler("text", "\0\0\0\0"));
    media.add(mediaInformation(lengths, samples));
    List<Box> boxes = movie.children();
    boxes.add(boxes.stream().map(box -> box.type).toList().lastIndexOf("trak") + 1, track);
  }

  private Box mediaInformation(List<Long> lengths, List<byte[]> samples) {
    // QuickTime's description of text has 43 bytes of style, which nobody reads for chapters.
    Box description = new Box("text", Bytes.words(0, 1), new byte[43]);
    Box general = new Box("gmin", Bytes.words(0, 0x408000, 0x80008000L, 0));
    byte[] times = Bytes.join(lengths, length -> Bytes.words(1, length));
    byte[] sizes = Bytes.join(samples, sample -> Bytes.words(sample.length));
    return Box.of(
        "minf",
        Box.of("gmhd", general, new Box("text", IDENTITY_MATRIX)),
        Box.of("dinf", Box.of("dref", Bytes.words(0, 1), new Box("url ", Bytes.words(1)))),
        Box.of(
            "stbl",
            Box.of("stsd", Bytes.words(0, 1), description),
            new Box("stts", Bytes.words(0, lengths.size()), times),
            new Box("stsc", Bytes.words(0, 1, 1, samples.size(), 1)),
            new Box("stsz", Bytes.words(0, 0, samples.size()), sizes),
            chunk));
  }
}
