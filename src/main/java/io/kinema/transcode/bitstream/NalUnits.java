package io.kinema.transcode.bitstream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pixels;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads and changes the NAL units of H.264 and HEVC, enough to join two encoders' streams. */
public final class NalUnits {
  private static final byte[] START_CODE = {0, 0, 0, 1};

  /**
   * The number that a second encoder's parameter sets get in place of 0. Its code is exactly one
   * byte longer, so the rest of each unit keeps its place within its bytes, and need not be
   * understood.
   */
  private static final int SECOND_ID = 15;

  /** The bits before the number of a one-layer HEVC sequence parameter set, header included. */
  private static final int HEVC_BITS_BEFORE_ID = 16 + 8 + 96;

  private static final int H264_IDR = 5;
  private static final int H264_SEI = 6;
  private static final int H264_SPS = 7;
  private static final int H264_PPS = 8;
  private static final int HEVC_BLA = 16;
  private static final int HEVC_CRA = 21;
  private static final int HEVC_VPS = 32;
  private static final int HEVC_SPS = 33;
  private static final int HEVC_PPS = 34;
  private static final int HEVC_SEI = 39;

  private final boolean hevc;
  private final byte[] header;

  /** The bytes of the length before each unit; 0 where start codes part them. */
  private final int lengthBytes;

  public NalUnits(Parameters stream) {
    hevc = stream.codecName().equals("hevc");
    header = stream.extradata();
    boolean record = header.length > (hevc ? 22 : 6) && header[0] == 1;
    lengthBytes = record ? (header[hevc ? 21 : 4] & 3) + 1 : 0;
  }

  /** Returns the units of a packet, of which the last may be cut short. */
  public List<byte[]> split(byte[] packet) {
    List<byte[]> units = new ArrayList<>();
    if (lengthBytes > 0) {
      for (ByteBuffer rest = ByteBuffer.wrap(packet); rest.remaining() > lengthBytes; ) {
        units.add(take(rest, lengthBytes));
      }
    } else {
      String text = new String(packet, ISO_8859_1);
      for (int at = text.indexOf("\0\0\1"), next; at >= 0; at = next) {
        next = text.indexOf("\0\0\1", at + 3);
        int end = next < 0 ? packet.length : next;
        while (end > at + 3 && packet[end - 1] == 0) {
          end--;
        }
        units.add(Arrays.copyOfRange(packet, at + 3, end));
      }
    }
    units.removeIf(unit -> unit.length < 2);
    return units;
  }

  /** Returns the units before a packet's first slice, without copying the picture. */
  public List<byte[]> beforePicture(NativePacket packet) {
    for (long length = 256; ; length *= 8) {
      List<byte[]> units = split(packet.head((int) Math.min(length, packet.size())));
      if (length >= packet.size() || units.stream().anyMatch(this::isSlice)) {
        return units.stream().takeWhile(unit -> !isSlice(unit)).toList();
      }
    }
  }

  public boolean hasStartCodes() {
    return lengthBytes == 0;
  }

  /** Returns units that each follow their length, as under a {@link #hevcRecord}. */
  public static byte[] joinByLength(List<byte[]> units) {
    ByteBuffer all =
        ByteBuffer.allocate(units.stream().mapToInt(unit -> Integer.BYTES + unit.length).sum());
    units.forEach(unit -> all.putInt(unit.length).put(unit));
    return all.array();
  }

  /** Returns the header of a stream in a pixel format as an {@code hvcC} record. */
  public byte[] hevcRecord(int pixels) {
    List<byte[]> units = headerUnits();
    String name = Pixels.name(pixels);
    int chroma =
        name.startsWith("gray") ? 0 : name.contains("420") ? 1 : name.contains("422") ? 2 : 3;
    byte depth = (byte) (Pixels.bitDepth(pixels) - 8);
    ByteBuffer record =
        ByteBuffer.allocate(23 + units.stream().mapToInt(unit -> 5 + unit.length).sum());
    record
        .put(0, (byte) 1)
        .put(16, (byte) chroma)
        .put(17, depth)
        .put(18, depth)
        .put(22, (byte) units.size())
        .position(23);
    for (byte[] unit : units) {
      if (type(unit) == HEVC_SPS) {
        // Profile, tier and level; then the temporal layers, their nesting and four-byte lengths.
        byte[] set = Arrays.copyOf(new Bits(unit).bytes, 15);
        record.put(1, set, 3, 12).put(21, (byte) ((((set[2] & 15) + 2) << 2) | 3));
      }
      record.put((byte) type(unit)).putShort((short) 1).putShort((short) unit.length).put(unit);
    }
    return record.array();
  }

  private static byte[] take(ByteBuffer rest, int lengthBytes) {
    long length = 0;
    for (int i = 0; i < lengthBytes && rest.hasRemaining(); i++) {
      length = length << 8 | (rest.get() & 0xff);
    }
    byte[] unit = new byte[(int) Math.min(length, rest.remaining())];
    rest.get(unit);
    return unit;
  }

  /** Returns units with start codes, which every muxer takes. */
  public static byte[] join(List<byte[]> units) {
    ByteBuffer all =
        ByteBuffer.allocate(units.stream().mapToInt(unit -> START_CODE.length + unit.length).sum());
    units.forEach(unit -> all.put(START_CODE).put(unit));
    return all.array();
  }

  /** Returns the units of the stream's header. */
  public List<byte[]> headerUnits() {
    if (lengthBytes == 0) {
      return split(header);
    }
    List<byte[]> units = new ArrayList<>();
    ByteBuffer rest = ByteBuffer.wrap(header).position(hevc ? 22 : 5);
    // H.264 has a list of sequence sets and one of picture sets; HEVC says how many lists it has.
    for (int list = 0, lists = hevc ? rest.get() & 0xff : 2;
        list < lists && rest.remaining() > 3;
        list++) {
      int first = rest.get() & 0xff;
      for (int count = hevc ? rest.getChar() : list == 0 ? first & 0x1f : first;
          count > 0 && rest.remaining() > 2;
          count--) {
        units.add(take(rest, 2));
      }
    }
    units.removeIf(unit -> unit.length < 2);
    return units;
  }

  public boolean isInHeader(byte[] unit) {
    return headerUnits().stream().anyMatch(stated -> Arrays.equals(stated, unit));
  }

  private int type(byte[] unit) {
    return hevc ? unit[0] >> 1 & 0x3f : unit[0] & 0x1f;
  }

  private boolean isSlice(byte[] unit) {
    return hevc ? type(unit) < HEVC_VPS : type(unit) <= H264_IDR;
  }

  public boolean isParameterSet(byte[] unit) {
    return hevc
        ? type(unit) >= HEVC_VPS && type(unit) <= HEVC_PPS
        : type(unit) == H264_SPS || type(unit) == H264_PPS;
  }

  /**
   * Tells whether a key frame can follow another encoder's frames. In H.264 only an IDR picture
   * can, since the others count on from the frames before.
   */
  public boolean startsAfresh(List<byte[]> key) {
    int type = key.stream().filter(this::isSlice).mapToInt(this::type).findFirst().orElse(-1);
    return hevc ? type >= HEVC_BLA && type <= HEVC_CRA : type == H264_IDR;
  }

  /** Tells whether frames that follow a key frame and are shown before it can be left out. */
  public boolean dropsLeadingFrames() {
    return hevc;
  }

  /** Marks an open GOP's key frame as following a break, so that a decoder counts frames anew. */
  public void markBreak(List<byte[]> key) {
    key.stream()
        .filter(unit -> hevc && type(unit) == HEVC_CRA)
        .forEach(unit -> unit[0] = (byte) ((unit[0] & 0x81) | (HEVC_BLA << 1)));
  }

  /** Returns the SEI messages of some types, each as a unit of its own. */
  public List<byte[]> messages(List<byte[]> units, Set<Integer> types) {
    List<byte[]> found = new ArrayList<>();
    for (byte[] unit : units) {
      if (type(unit) != (hevc ? HEVC_SEI : H264_SEI)) {
        continue;
      }
      Bits bits = new Bits(unit);
      byte[] all = bits.bytes;
      int lead = bits.afterHeader() / 8;
      for (ByteBuffer rest = ByteBuffer.wrap(all).position(lead); rest.remaining() > 2; ) {
        int start = rest.position();
        int type = sum(rest);
        int size = sum(rest);
        if (size > rest.remaining()) {
          break;
        }
        int length = rest.position(rest.position() + size).position() - start;
        if (types.contains(type)) {
          bits.bytes =
              ByteBuffer.allocate(lead + length + 1)
                  .put(all, 0, lead)
                  .put(all, start, length)
                  .put((byte) 0x80)
                  .array();
          found.add(bits.escaped());
        }
      }
    }
    return found;
  }

  /** A message's type and size are each a sum of bytes, up to the first below 255. */
  private static int sum(ByteBuffer rest) {
    int sum = 0;
    for (int part = 255; part == 255 && rest.hasRemaining() && sum < 1 << 30; sum += part) {
      part = rest.get() & 0xff;
    }
    return sum;
  }

  /** Puts units before a packet's first slice. */
  public List<byte[]> withMessages(List<byte[]> units, List<byte[]> messages) {
    List<byte[]> all = new ArrayList<>(units);
    all.addAll((int) units.stream().takeWhile(unit -> !isSlice(unit)).count(), messages);
    return all;
  }

  /** Tells whether a parameter set has the number that {@link #renumber} gives. */
  public boolean hasSecondId(byte[] unit) {
    Bits bits = new Bits(unit);
    if (hevc && type(unit) == HEVC_VPS) {
      return bits.read(16, 4) == SECOND_ID;
    }
    // Each set of sequences is used by a set of pictures, which names both.
    return type(unit) == (hevc ? HEVC_PPS : H264_PPS)
        && Stream.of(bits.afterHeader(), bits.skipCode(bits.afterHeader()))
            .anyMatch(at -> bits.read(at, 9) == SECOND_ID + 1);
  }

  /**
   * Returns an encoder's slices and parameter sets under numbers of their own, so that one header
   * can hold them beside another encoder's. Other units are left out.
   */
  public List<byte[]> renumber(List<byte[]> units) {
    return units.stream()
        .filter(unit -> isSlice(unit) || isParameterSet(unit))
        .map(this::renumber)
        .toList();
  }

  private byte[] renumber(byte[] unit) {
    Bits bits = new Bits(unit);
    int start = bits.afterHeader();
    int type = type(unit);
    if (isSlice(unit)) {
      bits.renumber(
          hevc ? start + (type >= HEVC_BLA ? 2 : 1) : bits.skipCode(bits.skipCode(start)));
    } else if (type == (hevc ? HEVC_PPS : H264_PPS)) {
      bits.renumber(start + 1);
      bits.renumber(start);
    } else if (hevc) {
      bits.bytes[2] |= (byte) (SECOND_ID << 4);
      if (type == HEVC_SPS) {
        bits.renumber(HEVC_BITS_BEFORE_ID);
      }
    } else {
      bits.renumber(start + 24);
    }
    return bits.escaped();
  }

  /** A unit without the bytes that keep it from looking like a start code. Places count bits. */
  private final class Bits {
    byte[] bytes;

    Bits(byte[] unit) {
      bytes = new String(unit, ISO_8859_1).replace("\0\0\3", "\0\0").getBytes(ISO_8859_1);
    }

    int afterHeader() {
      return hevc ? 16 : 8;
    }

    int read(int at, int count) {
      int value = 0;
      for (int bit = at; bit < at + count; bit++) {
        value = value << 1 | (bit / 8 < bytes.length ? bytes[bit / 8] >> (7 - bit % 8) & 1 : 1);
      }
      return value;
    }

    /** Returns the place after an exponential Golomb code. */
    int skipCode(int at) {
      int zeros = 0;
      while (read(at + zeros, 1) == 0) {
        zeros++;
      }
      return at + 2 * zeros + 1;
    }

    /** Replaces the one bit that codes 0 with the nine that code the second number. */
    void renumber(int at) {
      if (at / 8 >= bytes.length || read(at, 1) != 1) {
        throw new IllegalStateException("An encoder's parameter set does not have the number 0");
      }
      int kept = at % 8;
      int pair =
          read(at - kept, kept) << (16 - kept)
              | (SECOND_ID + 1) << (7 - kept)
              | read(at + 1, 7 - kept);
      bytes =
          ByteBuffer.allocate(bytes.length + 1)
              .put(bytes, 0, at / 8)
              .putShort((short) pair)
              .put(bytes, at / 8 + 1, bytes.length - at / 8 - 1)
              .array();
    }

    byte[] escaped() {
      ByteArrayOutputStream unit = new ByteArrayOutputStream(bytes.length + 16);
      int zeros = 0;
      int from = 0;
      for (int at = 0; at <= bytes.length; at++) {
        if (zeros == 2 && (at == bytes.length || (bytes[at] & 0xff) <= 3)) {
          unit.write(bytes, from, at - from);
          unit.write(3);
          from = at;
          zeros = 0;
        }
        zeros = at < bytes.length && bytes[at] == 0 ? zeros + 1 : 0;
      }
      unit.write(bytes, from, bytes.length - from);
      return unit.toByteArray();
    }
  }
}
