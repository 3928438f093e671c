package io.kinema.transcode.tag;

import io.kinema.internal.Memory;
import io.kinema.internal.Settings;
import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** An ID3v2 tag as a list of frames, whose bodies stay as they were read. */
final class Id3Tag {
  static final int HEADER = 10;

  private static final int UNSYNCHRONISED = 0x80;
  private static final int EXTENDED = 0x40;
  private static final int HAS_FOOTER = 0x10;

  /** Flags of a frame in version 2.4. */
  private static final int FRAME_UNSYNCHRONISED = 0x02;

  private static final int FRAME_HAS_LENGTH = 0x01;
  private static final int LARGEST = (1 << 28) - 1;

  record Frame(String id, int flags, ByteBuffer body) {
    Frame(String id, byte[]... parts) {
      this(id, 0, ByteBuffer.wrap(Bytes.join(parts)));
    }
  }

  /** 2, 3 or 4. */
  final int version;

  final List<Frame> frames = new ArrayList<>();

  /** The bytes that it took in the file. */
  final long length;

  /** What follows the frames: padding, or something that could not be read. */
  private byte[] rest = Bytes.NONE;

  Id3Tag(int version, long length) {
    this.version = version;
    this.length = length;
  }

  /** Returns the tags that follow each other from a position on. Most files have one or none. */
  static List<Id3Tag> readAll(ByteSource file, long position) throws IOException {
    List<Id3Tag> tags = new ArrayList<>();
    for (long at = position; file.has(at, "ID3"); at += tags.get(tags.size() - 1).length) {
      byte[] header = Bytes.read(file, at, HEADER);
      tags.add(parse(header, Bytes.read(file, at + HEADER, readSyncsafe(header, 6))));
    }
    return tags;
  }

  private static Id3Tag parse(byte[] header, byte[] stored) throws UneditableException {
    int version = header[3];
    int flags = header[5];
    if (version < 2 || version > 4 || (version == 2 && (flags & EXTENDED) != 0)) {
      throw new UneditableException("its ID3 tag is of an unknown version");
    }
    boolean unsynchronised = (flags & UNSYNCHRONISED) != 0;
    long footer = version == 4 && (flags & HAS_FOOTER) != 0 ? HEADER : 0;
    Id3Tag tag = new Id3Tag(version, footer + HEADER + stored.length);
    byte[] body = unsynchronised && version < 4 ? resynchronised(stored) : stored;
    // An extended header only describes the old bytes. Some writers set its flag without one.
    if ((flags & EXTENDED) != 0 && !tag.isFrameAt(body, 0)) {
      body = Bytes.from(body, version == 4 ? readSyncsafe(body, 0) : 4 + Bytes.number(body, 0, 4));
    }
    // Old versions of iTunes wrote 2.4 with the plain sizes of 2.3.
    boolean syncsafe = version == 4 && tag.walk(body, true) <= tag.walk(body, false);
    tag.walk(body, syncsafe);
    if (unsynchronised && version == 4) {
      tag.frames.replaceAll(
          frame -> new Frame(frame.id, frame.flags | FRAME_UNSYNCHRONISED, frame.body));
    }
    return tag;
  }

  private int idLength() {
    return version == 2 ? 3 : 4;
  }

  private int frameHeader() {
    return version == 2 ? 6 : 10;
  }

  private boolean isFrameAt(byte[] body, int at) {
    return at + frameHeader() <= body.length
        && Bytes.latin(body, at, idLength()).matches("[A-Z0-9]{3}[A-Z0-9 \0]?");
  }

  /** Takes the frames, and returns how many bytes are left that are not padding. */
  private int walk(byte[] body, boolean syncsafe) {
    frames.clear();
    int at = 0;
    while (isFrameAt(body, at)) {
      long size =
          syncsafe ? readSyncsafe(body, at + 4) : Bytes.number(body, at + idLength(), idLength());
      if (size > body.length - at - frameHeader()) {
        break;
      }
      int flags = version == 2 ? 0 : (int) Bytes.number(body, at + 8, 2);
      ByteBuffer content = ByteBuffer.wrap(body).slice(at + frameHeader(), (int) size);
      frames.add(new Frame(Bytes.latin(body, at, idLength()), flags, content));
      at += frameHeader() + (int) size;
    }
    rest = Bytes.from(body, at);
    return Bytes.isZero(rest) ? 0 : rest.length;
  }

  /** Returns what a frame says, or nothing if it is compressed or encrypted. */
  byte[] content(Frame frame) {
    boolean opaque = (frame.flags & (version == 4 ? 0x0c : 0xc0)) != 0;
    boolean grouped = (frame.flags & (version == 4 ? 0x40 : 0x20)) != 0;
    int late = version == 4 ? frame.flags : 0;
    byte[] stored = Memory.bytes(frame.body);
    byte[] body = (late & FRAME_UNSYNCHRONISED) != 0 ? resynchronised(stored) : stored;
    int start = (grouped ? 1 : 0) + ((late & FRAME_HAS_LENGTH) != 0 ? 4 : 0);
    return opaque || start > body.length ? Bytes.NONE : Bytes.from(body, start);
  }

  byte[] bytesOf(Frame frame) {
    int size = frame.body.remaining();
    int largest = version == 2 ? 0xffffff : LARGEST;
    Settings.require(size <= largest, "ID3 cannot hold %s bytes in one frame", size);
    return Bytes.join(
        Bytes.latin(frame.id),
        version == 4 ? writeSyncsafe(size) : Bytes.number(size, idLength()),
        Bytes.number(frame.flags, version == 2 ? 0 : 2),
        Memory.bytes(frame.body));
  }

  /** Returns the tag, or nothing if it is empty. */
  byte[] bytes() {
    byte[] body = Bytes.join(Bytes.join(frames, this::bytesOf), rest);
    Settings.require(body.length <= LARGEST, "ID3 cannot hold %s bytes", body.length);
    byte[] start = {'I', 'D', '3', (byte) version, 0, 0};
    return Bytes.isZero(body) ? Bytes.NONE : Bytes.join(start, writeSyncsafe(body.length), body);
  }

  void dropUnreadable() {
    rest = new byte[rest.length];
  }

  /** Takes out the zero that follows each 0xff, so that no tag looks like the start of sound. */
  private static byte[] resynchronised(byte[] bytes) {
    return Bytes.latin(Bytes.latin(bytes).replace("\u00ff\0", "\u00ff"));
  }

  /** Reads four bytes of seven bits each. */
  private static long readSyncsafe(byte[] bytes, int from) {
    return IntStream.range(from, from + 4)
        .reduce(0, (value, at) -> (value << 7) | (bytes[at] & 0x7f));
  }

  private static byte[] writeSyncsafe(long value) {
    return new byte[] {
      (byte) ((value >> 21) & 0x7f),
      (byte) ((value >> 14) & 0x7f),
      (byte) ((value >> 7) & 0x7f),
      (byte) (value & 0x7f)
    };
  }
}
