package io.kinema.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.kinema.core.Size;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/** Files that no muxer of the build writes, put together byte by byte. */
public final class Crafted {
  private Crafted() {}

  /** Blu-ray subtitles on a 192x64 screen: a white 32x16 box at 8,40, from one second to two. */
  public static byte[] pictureSubtitle() {
    String box = "00a001" + "0000";
    return HexFormat.of()
        .parseHex(
            segment(1, 0x16, "00c0004010000080000001" + "0000000000080028")
                + segment(1, 0x17, "01000008002800200010")
                + segment(1, 0x14, "000001eb8080ff")
                + segment(1, 0x15, "000000c0" + "000054" + "00200010" + box.repeat(16))
                + segment(1, 0x80, "")
                + segment(2, 0x16, "00c0004010000100000000")
                + segment(2, 0x80, ""));
  }

  private static String segment(int second, int type, String body) {
    return String.format(
        "5047%08x00000000%02x%04x%s", second * 90000, type, body.length() / 2, body);
  }

  public static byte[] withExifOrientation(byte[] jpeg, int orientation) {
    byte[] exif =
        HexFormat.of()
            .parseHex(
                "ffe10022457869660000"
                    + "4d4d002a00000008"
                    + "0001"
                    + "0112000300000001"
                    + "000"
                    + orientation
                    + "0000"
                    + "00000000");
    return ByteBuffer.allocate(jpeg.length + exif.length)
        .put(jpeg, 0, 2)
        .put(exif)
        .put(jpeg, 2, jpeg.length - 2)
        .array();
  }

  /** A valid start of a PNG of any size, with next to no pixels. */
  public static byte[] pngDeclaring(int width, int height) {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    png.writeBytes(HexFormat.of().parseHex("89504e470d0a1a0a"));
    for (String chunk :
        List.of(
            String.format("49484452%08x%08x1006000000", width, height),
            "49444154789c6300010000050001",
            "49454e44")) {
      byte[] bytes = HexFormat.of().parseHex(chunk);
      java.util.zip.CRC32 sum = new java.util.zip.CRC32();
      sum.update(bytes);
      png.writeBytes(
          ByteBuffer.allocate(bytes.length + 8)
              .putInt(bytes.length - 4)
              .put(bytes)
              .putInt((int) sum.getValue())
              .array());
    }
    return png.toByteArray();
  }

  /**
   * An AVIF that shows four AV1 pictures of 64x64 as a grid, cut to a size and turned anticlockwise
   * by quarters. A fifth picture is its preview.
   */
  public static byte[] tiledAvif(List<byte[]> tiles, Size size, int quarters) {
    String data = String.format("00000101%04x%04x", size.width(), size.height());
    StringBuilder places = new StringBuilder("0001" + "000100000001" + "00000000" + "00000008");
    StringBuilder items =
        new StringBuilder(box("infe", "02000000" + "00010000" + hex("grid") + "00"));
    StringBuilder properties = new StringBuilder("0001" + "02" + "03" + "84");
    int start = 1024;
    for (int i = 0, at = start; i < tiles.size(); at += tiles.get(i++).length) {
      places.append(String.format("%04x000000000001%08x%08x", i + 2, at, tiles.get(i).length));
      items.append(box("infe", String.format("02000000%04x0000", i + 2) + hex("av01") + "00"));
      properties.append(String.format(i < 4 ? "%04x020182" : "%04x03018284", i + 2));
    }
    String count = "000" + (tiles.size() + 1);
    String head =
        box("ftyp", hex("avif") + "00000000" + hex("avifmif1"))
            + box(
                "meta",
                "00000000"
                    + box("hdlr", "00".repeat(8) + hex("pict") + "00".repeat(13))
                    + box("pitm", "000000000001")
                    + box("iloc", "010000004400" + count + places)
                    + box("iinf", "00000000" + count + items)
                    + box(
                        "iref",
                        "00000000"
                            + box("dimg", "000100040002000300040005")
                            + (tiles.size() > 4 ? box("thmb", "000600010001") : ""))
                    + box(
                        "iprp",
                        box(
                                "ipco",
                                box("ispe", "000000000000004000000040")
                                    + box("av1C", "81000c00")
                                    + box(
                                        "ispe",
                                        String.format(
                                            "00000000%08x%08x", size.width(), size.height()))
                                    + box("irot", "0" + quarters))
                            + box("ipma", "000000000000" + count + properties))
                    + box("idat", data));
    return HexFormat.of()
        .parseHex(
            head
                + box("free", "00".repeat(start - head.length() / 2 - 16))
                + box(
                    "mdat",
                    tiles.stream().map(HexFormat.of()::formatHex).collect(Collectors.joining())));
  }

  private static String box(String type, String body) {
    return String.format("%08x", body.length() / 2 + 8) + hex(type) + body;
  }

  private static String hex(String text) {
    return HexFormat.of().formatHex(text.getBytes(US_ASCII));
  }
}
