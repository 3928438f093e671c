package io.kinema.transcode.tag;

import io.kinema.internal.Escape;
import io.kinema.internal.Memory;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.IsoBox;
import io.kinema.internal.io.Signature;
import io.kinema.transcode.tag.FilePart.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Lists the parts of a file that FFmpeg does not show, by reading its structure. A remux may drop
 * them without anyone's noticing, so the lists from before and after it are compared.
 */
public final class Inventory {
  /** The chunks of WAV, AVI, AIFF and CAF that are the media, its tags, an index or padding. */
  private static final String ORDINARY_CHUNKS =
      "fmt |fact|data|ds64|JUNK|junk|PAD |FLLR|idx1|indx|movi|hdrl|strl|odml|avih|strh|strf|strn|vprp|dmlh|INFO|I[A-Z]{3}"
          + "|COMM|SSND|FVER|NAME|AUTH|ANNO|\\(c\\) |CHAN|desc|kuki|pakt|chan|info|free";

  private static final String ORDINARY_BOXES =
      "ftyp|styp|moov|mdat|free|skip|wide|moof|mfra|sidx|mvhd|iods|trak|mvex|udta|meta|chpl|loci|hnti|\u00a9...";

  /**
   * ASF's objects, by the first four bytes of their identifiers: the file's and the streams'
   * properties, the tags, the markers, the lists of codecs and languages, and padding.
   */
  private static final Set<Long> ORDINARY_OBJECTS =
      Set.of(
          0x8cabdca1L,
          0xb7dc0791L,
          0x75b22633L,
          0xd2d0a440L,
          0xf487cd01L,
          0x86d15240L,
          0x7bf875ceL,
          0x14e6a5cbL,
          0x7c4346a9L,
          0xc5f8cbeaL,
          0x44231c94L,
          0x1806d474L,
          0x26f18b5dL,
          0xd9aade20L);

  /**
   * The frames of ID3 that FFmpeg passes over and that are tags: links, identifiers, ratings,
   * credits, terms of use, and iTunes' grouping and movement. Others hold lyrics, objects or times.
   */
  private static final String TAG_FRAMES =
      "W...?|UFID?|POPM?|P?CNT|IPLS?|USER|OWNE|COMR|GRP1|MVNM|MVIN|PCST";

  private static final long ASF_EXTENSION = 0x5fbf03b5L;

  /** Files nest far less deeply. */
  private static final int DEEPEST = 8;

  private final ByteSource file;
  private final List<FilePart> parts = new ArrayList<>();

  private Inventory(ByteSource file) {
    this.file = file;
  }

  /** Returns the parts, or nothing if the structure is unknown or damaged. */
  public static Optional<List<FilePart>> of(ByteSource file) throws IOException {
    Inventory inventory = new Inventory(file);
    try {
      return inventory.list() ? Optional.of(inventory.parts) : Optional.empty();
    } catch (UneditableException | IndexOutOfBoundsException damaged) {
      return Optional.empty();
    }
  }

  /** Returns the parts that {@code after} has fewer of. */
  public static <T> List<T> missing(List<T> before, List<T> after) {
    List<T> missing = new ArrayList<>(before);
    after.forEach(missing::remove);
    return missing.stream().distinct().toList();
  }

  private boolean list() throws IOException {
    long start = listId3(0);
    byte[] head = Arrays.copyOf(file.readFully(start, 12), 12);
    String magic = Bytes.latin(head, 0, 4);
    switch (magic) {
      case "RIFF", "RF64" -> listChunks(12, file.size(), ByteOrder.LITTLE_ENDIAN, 4, 0);
      case "FORM" -> listChunks(12, file.size(), ByteOrder.BIG_ENDIAN, 4, 0);
      case "caff" -> listChunks(8, file.size(), ByteOrder.BIG_ENDIAN, 8, 0);
      case "\u001aE\u00df\u00a3" -> new MatroskaInventory(file, parts).list();
      case "0&\u00b2u" -> listObjects(30, Bytes.littleWord(Bytes.read(file, 16, 4), 0));
      case "fLaC" -> listFlac();
      case "OggS" -> OggTags.repeatedKeys(file).forEach(this::addRepeated);
      default -> {
        if (Signature.isIsoMedia(head)) {
          listBoxes();
        } else if (start > 0 || Bytes.number(head, 0, 2) >= 0xffe0 || magic.matches("wvpk|TTA1")) {
          // Bare frames of sound, between tags.
          parts.addAll(new Mp3Trailer(file, start).unread());
        } else {
          return false;
        }
      }
    }
    return true;
  }

  private void addRepeated(String key) {
    parts.add(Kind.TAGS.named("the separate values of " + key));
  }

  /** Returns where the tags end. */
  private long listId3(long position) throws IOException {
    long end = position;
    for (Id3Tag tag : Id3Tag.readAll(file, position)) {
      Id3Frames frames = new Id3Frames(tag);
      for (Id3Tag.Frame frame : tag.frames) {
        String id = frames.idOf(frame);
        if (!id.matches("T...?|APIC|CHAP|CTOC|COMM|USLT|PRIV")) {
          parts.add((id.matches(TAG_FRAMES) ? Kind.TAGS : Kind.OTHER).named("the ID3 frame " + id));
        } else if (id.startsWith("T") && frames.texts(frame).size() > (id.equals("TXXX") ? 2 : 1)) {
          addRepeated(id);
        }
      }
      end += tag.length;
    }
    return end;
  }

  private void listChunks(long from, long until, ByteOrder order, int width, int depth)
      throws IOException {
    for (long at = from; at + 4 + width <= until && depth < DEEPEST; ) {
      ByteBuffer header = ByteBuffer.wrap(Arrays.copyOf(file.readFully(at, 12), 12)).order(order);
      long size = width == 8 ? header.getLong(4) : Integer.toUnsignedLong(header.getInt(4));
      String id = Bytes.latin(header.array(), 0, 4);
      boolean isList = id.matches("LIST|RIFF");
      String name = isList ? Bytes.latin(header.array(), 8, 4) : id;
      if (name.equalsIgnoreCase("id3 ")) {
        parts.add(Kind.TAGS.named("the chunk ID3"));
        listId3(at + 4 + width);
      } else if (!name.matches(ORDINARY_CHUNKS + "|AVIX")) {
        parts.add(Kind.OTHER.named("the chunk " + Escape.line(name.strip())));
      } else if (isList && !name.equals("movi")) {
        listChunks(at + 12, Math.min(until, at + 8 + size), order, width, depth + 1);
      }
      // RF64 has the size of its data elsewhere: first in the file, after the file's own.
      if (id.equals("data") && size == 0xffffffffL && file.has(12, "ds64")) {
        size = ByteBuffer.wrap(Bytes.read(file, 28, 8)).order(order).getLong();
      }
      at = size < 0 || size > until ? until : at + 4 + width + size + (width == 4 ? size % 2 : 0);
    }
  }

  private void listObjects(long from, long until) throws IOException {
    for (long at = from; at + 24 <= until; ) {
      byte[] header = Bytes.read(file, at, 24);
      long id = Bytes.littleWord(header, 0);
      if (id != ASF_EXTENSION && !ORDINARY_OBJECTS.contains(id)) {
        parts.add(Kind.OTHER.named("the ASF object " + Long.toHexString(id)));
      }
      // The extension's own objects follow a header of 46 bytes.
      at += id == ASF_EXTENSION ? 46 : Math.max(24, Bytes.littleWord(header, 16));
    }
  }

  private void listFlac() throws IOException {
    for (FlacTags.Block block : new FlacTags(file).blocks) {
      if (block.type() == FlacTags.COMMENTS) {
        new VorbisComments(Memory.bytes(block.body())).repeatedKeys().forEach(this::addRepeated);
      } else if (block.type() == FlacTags.CUE_SHEET) {
        parts.add(Kind.CHAPTERS.named("the cue sheet"));
      } else if (block.type() == FlacTags.APPLICATION || block.type() > FlacTags.PICTURE) {
        parts.add(Kind.OTHER.named("a block of another program's data"));
      }
    }
  }

  private void listBoxes() throws IOException {
    List<String> types = new ArrayList<>();
    for (IsoBox place : Box.places(file, 0)) {
      types.add(place.type());
      if (place.type().equals("moov")) {
        Box movie = Box.read(file, place);
        movie.children().forEach(box -> types.add(box.type));
        Box.childrenOf(movie.all("udta")).forEach(box -> types.add(box.type));
      }
    }
    types.stream()
        .filter(type -> !type.matches(ORDINARY_BOXES))
        .forEach(type -> parts.add(Kind.OTHER.named("the box " + Escape.line(type.strip()))));
  }
}
