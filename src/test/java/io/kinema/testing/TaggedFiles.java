package io.kinema.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Makes files whose tags have parts that FFmpeg does not know, in the forms that real writers use.
 */
public final class TaggedFiles {
  public static final List<String> KINDS =
      List.of(
          "v22.mp3",
          "v23.mp3",
          "v24.mp3",
          "v1.mp3",
          "a.flac",
          "a.opus",
          "a.oga",
          "last.m4a",
          "first.mp4",
          "keys.mov",
          "fragments.mp4");

  /** Stands in a part that only other programs read. */
  public static final String SECRET = "unknown-to-ffmpeg";

  private final Path dir;
  private final Random random;

  public TaggedFiles(Path dir, long seed) {
    this.dir = dir;
    random = new Random(seed);
  }

  /** Each has the title "Old" and an artist. */
  public Path make(String kind) throws IOException {
    Path file = dir.resolve(kind);
    String tags = " -metadata title=Old -metadata artist=Ann ";
    String sound = "-f lavfi -i sine=d=2" + tags;
    String film = "-f lavfi -i testsrc2=s=64x36:d=2 " + sound + "-g 10 ";
    byte[] bytes =
        switch (kind) {
          case "v22.mp3", "v23.mp3", "v24.mp3" -> mp3(kind.charAt(2) - '0');
          case "v1.mp3" -> join(bareMp3(), v1());
          case "a.flac" -> flac(made(file, sound + "-metadata artisX=Bob"));
          case "a.opus" -> made(file, sound + "-metadata SECRET=" + SECRET);
          case "a.oga" -> made(file, sound + "-c:a flac -metadata SECRET=" + SECRET);
          case "last.m4a" -> join(made(file, sound), box("uuid", join(noise(16), latin(SECRET))));
          case "first.mp4" ->
              join(made(file, film + "-movflags faststart"), box("sefd", latin(SECRET)), noise(5));
          case "keys.mov" ->
              made(
                  file,
                  film
                      + "-movflags faststart+use_metadata_tags -metadata com.apple.quicktime.make="
                      + SECRET);
          default ->
              made(file, film + "-movflags frag_keyframe+empty_moov -metadata comment=" + SECRET);
        };
    return Files.write(file, bytes);
  }

  private static byte[] made(Path file, String flags) throws IOException {
    return Files.readAllBytes(Clips.make(file, flags));
  }

  private byte[] bareMp3() throws IOException {
    return made(
        dir.resolve("bare.mp3"),
        "-f lavfi -i sine=d=2 -id3v2_version 0 -write_xing " + random.nextInt(2));
  }

  private byte[] mp3(int version) throws IOException {
    List<byte[]> frames =
        new ArrayList<>(
            List.of(
                frame(version, "TIT2 TT2", latin("\0Old")),
                frame(version, "TPE1 TP1", latin(version == 4 ? "\3Ann\0Bob" : "\0Ann")),
                frame(version, "COMM COM", latin("\0deu\0Gut")),
                frame(version, "COMM COM", latin("\0engiTunNORM\0 00000001")),
                frame(version, "USLT ULT", latin("\0eng\0La la")),
                frame(version, "POPM POP", latin("player\0\377\0\0\0\7")),
                frame(version, "UFID UFI", latin("library\0" + SECRET)),
                frame(
                    version,
                    "XYZW XYZ",
                    join(latin("\377\340\377\0"), noise(random.nextInt(300))))));
    Collections.shuffle(frames, random);
    byte[] body = join(frames.toArray(byte[][]::new));
    boolean unsynchronised = version < 4 && random.nextBoolean();
    body = unsynchronised ? latin(new String(body, ISO_8859_1).replace("\377", "\377\0")) : body;
    body = Arrays.copyOf(body, body.length + random.nextInt(3) * random.nextInt(400));
    return join(
        latin("ID3"),
        new byte[] {(byte) version, 0, (byte) (unsynchronised ? 0x80 : 0)},
        sevenBits(body.length),
        body,
        bareMp3(),
        ape(),
        v1());
  }

  private static byte[] frame(int version, String names, byte[] body) {
    byte[] size =
        version == 4 ? sevenBits(body.length) : ByteBuffer.allocate(4).putInt(body.length).array();
    return version == 2
        ? join(latin(names.substring(5)), Arrays.copyOfRange(size, 1, 4), body)
        : join(latin(names.substring(0, 4)), size, new byte[2], body);
  }

  private static byte[] sevenBits(int size) {
    return new byte[] {0, (byte) (size >> 14), (byte) ((size >> 7) & 127), (byte) (size & 127)};
  }

  private static byte[] v1() {
    ByteBuffer tag =
        ByteBuffer.allocate(128).put(latin("TAGOld")).put(33, latin("Ann")).put(97, latin(SECRET));
    return tag.put(126, (byte) 7).put(127, (byte) 17).array();
  }

  private static byte[] ape() {
    byte[] items =
        join(
            little(3, 0), latin("Title\0Old"), little(7, 0), latin("MP3GAIN_MINMAX\0" + "100,200"));
    IntFunction<byte[]> frame =
        flags -> join(latin("APETAGEX"), little(2000, items.length + 32, 2, flags, 0, 0));
    return join(frame.apply(0xa0000000), items, frame.apply(0x80000000));
  }

  /** Gives it a second artist, and a block of another program's after its first one. */
  private byte[] flac(byte[] plain) {
    byte[] bytes = latin(new String(plain, ISO_8859_1).replace("artisX=", "artist="));
    byte[] own = join(latin("test" + SECRET), noise(random.nextInt(200)));
    return join(
        Arrays.copyOf(bytes, 42),
        ByteBuffer.allocate(4).putInt((2 << 24) | own.length).array(),
        own,
        Arrays.copyOfRange(bytes, 42, bytes.length));
  }

  private static byte[] box(String type, byte[] body) {
    return ByteBuffer.allocate(8 + body.length)
        .putInt(8 + body.length)
        .put(latin(type))
        .put(body)
        .array();
  }

  private static byte[] little(int... words) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * words.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(words);
    return bytes.array();
  }

  private byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private static byte[] latin(String text) {
    return text.getBytes(ISO_8859_1);
  }

  private static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Stream.of(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }
}
