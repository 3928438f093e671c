package io.kinema.transcode.tag;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.kinema.internal.Memory;
import io.kinema.transcode.tag.Id3Tag.Frame;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds and makes the frames of an ID3v2 tag that FFmpeg's keys stand for. */
record Id3Frames(Id3Tag tag) {
  /** A key with its frame, and that frame's name in version 2.2 if it has one. */
  private record Row(String key, String id, String oldId) {}

  private static final List<Row> KEYS =
      Stream.of(
              "title TIT2 TT2",
              "artist TPE1 TP1",
              "album TALB TAL",
              "album_artist TPE2 TP2",
              "performer TPE3 TP3",
              "composer TCOM TCM",
              "genre TCON TCO",
              "track TRCK TRK",
              "disc TPOS TPA",
              "copyright TCOP TCR",
              "encoded_by TENC TEN",
              "encoder TSSE TSS",
              "language TLAN TLA",
              "publisher TPUB TPB",
              "grouping TIT1 TT1",
              "compilation TCMP TCP",
              "album-sort TSOA TSA",
              "artist-sort TSOP TSP",
              "title-sort TSOT TST",
              "creation_time TDEN",
              "date TDRC",
              "date TYER TYE",
              "date TDAT TDA",
              "date TIME TIM",
              "comment COMM COM",
              "lyrics USLT ULT",
              "- TXXX TXX",
              "- APIC PIC")
          .map(row -> row.split(" ", -1))
          .map(words -> new Row(words[0], words[1], words[words.length - 1]))
          .toList();

  /** By the number that a frame's first byte gives. */
  private static final List<Charset> CHARSETS = List.of(ISO_8859_1, UTF_16, UTF_16BE, UTF_8);

  private static final String DESCRIBED = "TXXX|COMM|USLT";
  private static final Pattern LYRICS = Pattern.compile("lyrics-(?:(.+)-)?([A-Za-z]{3})");
  private static final Pattern DATE =
      Pattern.compile("(\\d{4})-(\\d\\d)(?:-(\\d\\d)(?:[T ](\\d\\d):(\\d\\d).*)?)?");

  /** Marks a chapter's byte offset as unused. */
  private static final long NO_OFFSET = 0xffffffffL;

  /** The table of contents is the top one, and is in order. */
  private static final int TOP_AND_ORDERED = 3;

  private static final int MOST_CHAPTERS = 255;

  void apply(TagChange change) throws UneditableException {
    if (change.dropsTags()) {
      // The gapless data says which samples are the song's.
      tag.frames.removeIf(
          frame -> !idOf(frame).matches("APIC|CHAP|CTOC") && !isNamed(frame, "iTunSMPB"));
      tag.dropUnreadable();
    }
    change.tags().forEach(this::set);
    change.applyCovers(tag.frames, this::pictureKind, this::picture);
    if (change.chapters() != null) {
      TagChange.replace(
          tag.frames, frame -> frame.id().matches("CHAP|CTOC"), chapters(change.chapters()));
    }
  }

  /** Returns a frame's name in version 2.3. */
  String idOf(Frame frame) {
    return find(row -> row.oldId.equals(frame.id())).map(Row::id).orElse(frame.id());
  }

  private static Optional<Row> find(Predicate<Row> wanted) {
    return KEYS.stream().filter(wanted).findFirst();
  }

  private Frame frame(String id, byte[]... parts) {
    String oldId = find(row -> row.id.equals(id)).map(Row::oldId).orElse(id);
    return new Frame(tag.version == 2 ? oldId : id, parts);
  }

  /** Returns the first value of a key, or nothing. */
  String get(String key) {
    return tag.frames.stream()
        .filter(frame -> isNamed(frame, key) && !idOf(frame).matches("TDAT|TIME"))
        .map(frame -> textAt(frame, idOf(frame).matches(DESCRIBED) ? 1 : 0).orElse(""))
        .findFirst()
        .orElse("");
  }

  private boolean isNamed(Frame frame, String key) {
    String id = idOf(frame);
    if (!id.matches(DESCRIBED)) {
      boolean listed = find(row -> row.id.equals(id) && row.key.equalsIgnoreCase(key)).isPresent();
      return key.equals(frame.id()) || (listed && !id.equals("APIC"));
    }
    String description = textAt(frame, 0).orElse("?");
    if (id.equals("USLT")) {
      String full =
          "lyrics-" + (description.isEmpty() ? "" : description + "-") + languageOf(frame);
      return key.equalsIgnoreCase(full)
          || (key.equalsIgnoreCase("lyrics") && description.isEmpty());
    }
    return key.equalsIgnoreCase(
        description.isEmpty() && id.equals("COMM") ? "comment" : description);
  }

  private Optional<String> textAt(Frame frame, int index) {
    return texts(frame).stream().skip(index).findFirst();
  }

  private String languageOf(Frame frame) {
    return Bytes.latin(Arrays.copyOf(tag.content(frame), 4), 1, 3);
  }

  /** Returns the strings of a text frame, of which some kinds have a description first. */
  List<String> texts(Frame frame) {
    byte[] content = tag.content(frame);
    int start = idOf(frame).matches("COMM|USLT") ? 4 : 1;
    if (content.length < start || content[0] < 0 || content[0] >= CHARSETS.size()) {
      return List.of();
    }
    // Each string of UTF-16 has a byte order mark of its own, if it is not empty.
    int width = content[0] == 1 || content[0] == 2 ? 2 : 1;
    List<String> texts = new ArrayList<>();
    for (int end = start; start < content.length; start = end += width) {
      while (end + width <= content.length && Bytes.number(content, end, width) != 0) {
        end += width;
      }
      texts.add(new String(content, start, end - start, CHARSETS.get(content[0])));
    }
    return texts;
  }

  void set(String key, String value) {
    // A key may stand in several kinds of frame, and each program reads only some.
    Map<String, List<Frame>> fresh = new LinkedHashMap<>();
    for (Frame old : tag.frames) {
      String id = idOf(old);
      if (isNamed(old, key)) {
        fresh.computeIfAbsent(
            id.matches(DESCRIBED) ? id : "",
            kind -> kind.isEmpty() ? framesFor(key, value) : List.of(like(old, value)));
      }
    }
    List<Frame> alike = fresh.values().stream().flatMap(List::stream).toList();
    List<Frame> frames = fresh.isEmpty() ? framesFor(key, value) : alike;
    TagChange.replace(tag.frames, old -> isNamed(old, key), value.isEmpty() ? List.of() : frames);
  }

  /** Keeps a frame's kind, language and description. */
  private Frame like(Frame old, String value) {
    String id = idOf(old);
    return text(id, id.equals("TXXX") ? "" : languageOf(old), textAt(old, 0).orElse(""), value);
  }

  /** Returns the keys that have frames of their own. */
  static Stream<String> keys() {
    return KEYS.stream().map(Row::key).filter(key -> !key.equals("-")).distinct();
  }

  private List<Frame> framesFor(String key, String value) {
    Matcher lyrics = LYRICS.matcher(key);
    if (lyrics.matches()) {
      return List.of(text("USLT", lyrics.group(2), requireNonNullElse(lyrics.group(1), ""), value));
    }
    boolean isId = key.matches(tag.version == 2 ? "T[A-Z0-9]{2}" : "T[A-Z0-9]{3}");
    Optional<Row> listed = find(row -> row.key.equalsIgnoreCase(key) && !key.equals("-"));
    String id = listed.map(Row::id).orElse(isId ? key : "TXXX");
    if (id.equals("TDRC") && tag.version < 4) {
      return oldDate(value);
    }
    if (id.equals("TXXX") || (id.equals("TDEN") && tag.version < 4)) {
      return List.of(text("TXXX", "", key, value));
    }
    return List.of(id.matches("COMM|USLT") ? text(id, "eng", "", value) : text(id, "", value));
  }

  /** Before version 2.4, a date takes three frames, without seconds. A month needs its day. */
  private List<Frame> oldDate(String value) {
    Matcher date = DATE.matcher(value);
    if (!date.matches() || date.group(3) == null) {
      return List.of(text("TYER", "", date.matches() ? date.group(1) : value));
    }
    Frame year = text("TYER", "", date.group(1));
    Frame day = text("TDAT", "", date.group(3) + date.group(2));
    return date.group(4) == null
        ? List.of(year, day)
        : List.of(year, day, text("TIME", "", date.group(4) + date.group(5)));
  }

  private Frame text(String id, String language, String... texts) {
    String all = String.join("\0", texts);
    boolean wide = tag.version < 4 && !ISO_8859_1.newEncoder().canEncode(all);
    Charset charset = wide ? UTF_16 : tag.version < 4 ? ISO_8859_1 : UTF_8;
    String marked = wide ? "\ufeff" + all.replace("\0", "\0\ufeff") : all;
    byte[] encoded = marked.getBytes(wide ? UTF_16LE : charset);
    return frame(id, Bytes.number(CHARSETS.indexOf(charset), 1), Bytes.latin(language), encoded);
  }

  private int pictureKind(Frame frame) {
    if (!idOf(frame).equals("APIC")) {
      return -1;
    }
    byte[] content = tag.content(frame);
    int at = tag.version == 2 ? 4 : Bytes.latin(content).indexOf(0, 1) + 1;
    return at > 0 && at < content.length ? content[at] & 0xff : Integer.MAX_VALUE;
  }

  private Frame picture(TagChange.Cover cover) {
    String type = tag.version > 2 ? cover.mediaType() + "\0" : cover.isPng() ? "PNG" : "JPG";
    // Two pictures must not have the same description.
    boolean hasOthers =
        tag.frames.stream()
            .map(this::pictureKind)
            .anyMatch(kind -> kind > TagChange.OTHER_PICTURE && kind != TagChange.FRONT_COVER);
    String header = "\0" + type + (char) TagChange.FRONT_COVER + (hasOthers ? "Front cover" : "");
    return frame("APIC", Bytes.latin(header + "\0"), Memory.bytes(cover.file()));
  }

  private List<Frame> chapters(List<TagChange.Mark> marks) throws UneditableException {
    if (marks.isEmpty()) {
      return List.of();
    }
    if (tag.version == 2 || marks.size() > MOST_CHAPTERS) {
      throw new UneditableException(
          tag.version == 2 ? "ID3v2.2 has no chapters" : "ID3 lists at most 255 chapters");
    }
    byte[] contents =
        Bytes.join(Bytes.latin("toc\0"), new byte[] {TOP_AND_ORDERED, (byte) marks.size()});
    List<Frame> frames = new ArrayList<>();
    for (TagChange.Mark mark : marks) {
      byte[] name = Bytes.latin("ch" + frames.size() + "\0");
      byte[] place = Bytes.words(mark.start(), mark.end(), NO_OFFSET, NO_OFFSET);
      byte[] title =
          mark.title().isEmpty() ? Bytes.NONE : tag.bytesOf(text("TIT2", "", mark.title()));
      frames.add(new Frame("CHAP", name, place, title));
      contents = Bytes.join(contents, name);
    }
    frames.add(0, new Frame("CTOC", contents));
    return frames;
  }

  /** Corrects the chapters that give their place in bytes, once the sound has moved. */
  void moveChapters(long distance) {
    tag.frames.replaceAll(
        frame -> frame.id().equals("CHAP") && frame.flags() == 0 ? moved(frame, distance) : frame);
  }

  private Frame moved(Frame chapter, long distance) {
    byte[] body = Memory.bytes(chapter.body());
    int offsets = Bytes.latin(body).indexOf(0) + 9;
    for (int at = offsets; at <= offsets + 4 && at + 4 <= body.length; at += 4) {
      long offset = Bytes.number(body, at, 4);
      if (offset != NO_OFFSET && offset >= tag.length) {
        Bytes.put(body, at, 4, offset + distance);
      }
    }
    return new Frame("CHAP", body);
  }
}
