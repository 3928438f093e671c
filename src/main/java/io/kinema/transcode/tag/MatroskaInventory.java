package io.kinema.transcode.tag;

import io.kinema.internal.Escape;
import io.kinema.internal.io.ByteSource;
import io.kinema.transcode.tag.FilePart.Kind;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lists what a Matroska file has beyond what FFmpeg shows. Elements go by their numbers in RFC
 * 9559.
 */
record MatroskaInventory(ByteSource file, List<FilePart> parts) {
  private static final int SEGMENT = 0x18538067;
  private static final int CLUSTER = 0x1f43b675;
  private static final int EDITION = 0x45b9;
  private static final int CHAPTER = 0xb6;
  private static final int CHAPTER_NAME = 0x80;
  private static final int SIMPLE_TAG = 0x67c8;

  /** Segment, Info, Tracks, TrackEntry, Chapters, Tags, Tag, Targets, and those named above. */
  private static final Set<Integer> OPENED =
      Set.of(
          SEGMENT,
          0x1549a966,
          0x1654ae6b,
          0xae,
          0x1043a770,
          0x1254c367,
          0x7373,
          0x63c0,
          EDITION,
          CHAPTER,
          CHAPTER_NAME,
          SIMPLE_TAG);

  /** What FFmpeg reads or writes anew, in rows: the file, its info, a track, a chapter, a tag. */
  private static final Set<Integer> ORDINARY =
      Stream.of(
              "1a45dfa3 114d9b74 1f43b675 1c53bb6b 1941a469 ec bf",
              "2ad7b1 4489 4461 7ba9 4d80 5741 73a4",
              "d7 73c5 83 88 55aa 55ab 55ac 55ad 55ae 55af 9c 6de7 6df8 23e383 23314f 55ee 41e4 536e 22b59c 86 63a2 258688 aa 56aa 56bb e0 e1 6d80",
              "45bc 45db 73c4 91 92 85",
              "63ca 63c5 63c4 63c6 45a3 4487 447a 4484")
          .flatMap(row -> Stream.of(row.split(" ", -1)))
          .map(id -> Integer.parseInt(id, 16))
          .collect(Collectors.toUnmodifiableSet());

  /** An element that matters unless its value, as text or as a decimal number, is a usual one. */
  private record Setting(Kind kind, String name, boolean isText, String usual) {}

  private static final Map<Integer, Setting> SETTINGS =
      Map.of(
          0x22b59d, new Setting(Kind.OTHER, "the language ", true, "[a-z]*"),
          0x447b, new Setting(Kind.TAGS, "a tag's language ", true, "[a-z]*"),
          0x437c, new Setting(Kind.CHAPTERS, "a chapter's language ", true, "und|eng"),
          0x437d, new Setting(Kind.CHAPTERS, "a chapter's language ", true, "und|en"),
          0xb9, new Setting(Kind.OTHER, "a track's enabled flag of ", false, "1"),
          0x98, new Setting(Kind.CHAPTERS, "a chapter's hidden flag of ", false, "0"),
          0x4598, new Setting(Kind.CHAPTERS, "a chapter's enabled flag of ", false, "1"),
          0x45bd, new Setting(Kind.CHAPTERS, "an edition's hidden flag of ", false, "0"),
          0x45dd, new Setting(Kind.CHAPTERS, "an edition's ordered flag of ", false, "0"),
          0x68ca, new Setting(Kind.TAGS, "tags at the level ", false, "50"));

  private static final int DEEPEST = 16;
  private static final int LONGEST_VALUE = 64;

  /** Adds what it finds to {@link #parts}. */
  void list() throws IOException {
    list(0, 0, file.size(), 0);
  }

  private void list(int parent, long from, long until, int depth) throws IOException {
    Set<Integer> seen = new HashSet<>();
    for (long at = from; at < until && depth < DEEPEST; ) {
      // The length of the number, and of the size, is one more than its count of leading zeros.
      byte[] header = file.readFully(at, 12);
      int idLength = Integer.numberOfLeadingZeros(header[0] & 0xff) - 23;
      int sizeLength = Integer.numberOfLeadingZeros(header[idLength] & 0xff) - 23;
      if (idLength > 4 || sizeLength > 8) {
        throw new UneditableException("it is damaged");
      }
      int id = (int) Bytes.number(header, 0, idLength);
      long unknown = (1L << (7 * sizeLength)) - 1;
      long size = Bytes.number(header, idLength, sizeLength) & unknown;
      if (id == CLUSTER && size == unknown) {
        // A live recording, which has nothing after its media.
        return;
      }
      long body = at + idLength + sizeLength;
      at = size == unknown ? until : Math.min(until, body + size);
      int length = (int) Math.min(OPENED.contains(id) ? 0 : LONGEST_VALUE, size);
      note(parent, id, !seen.add(id), file.readFully(body, length));
      if (OPENED.contains(id)) {
        list(id, body, at, depth + 1);
      }
    }
  }

  private void note(int parent, int id, boolean repeated, byte[] value) {
    Setting setting = SETTINGS.get(id);
    if (setting != null) {
      String text =
          setting.isText
              ? Bytes.latin(value).replace("\0", "")
              : Long.toString(Bytes.number(value, 0, value.length));
      if (!text.matches(setting.usual)) {
        parts.add(setting.kind.named(setting.name + Escape.line(text)));
      }
    } else if (id == parent) {
      parts.add(
          id == CHAPTER ? Kind.CHAPTERS.named("nested chapters") : Kind.TAGS.named("nested tags"));
    } else if (repeated && (id == EDITION || id == CHAPTER_NAME)) {
      String name = id == EDITION ? "a second edition of the chapters" : "a chapter's second name";
      parts.add(Kind.CHAPTERS.named(name));
    } else if (!OPENED.contains(id) && !ORDINARY.contains(id)) {
      parts.add(Kind.OTHER.named("the Matroska element " + Integer.toHexString(id)));
    }
  }
}
