package io.kinema.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_MPEG2VIDEO;
import static org.bytedeco.ffmpeg.global.avformat.av_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.Rational;
import io.kinema.internal.graph.Graph;
import io.kinema.internal.media.NativePacket;
import io.kinema.io.Input;
import io.kinema.testing.Clips;
import io.kinema.testing.Crafted;
import io.kinema.testing.Loopback;
import io.kinema.testing.RangeServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Has the real FFmpeg say each phrase, so that an upgrade cannot reword one unnoticed. */
class LogPhraseTest {
  private static final String PICTURE = "-f lavfi -i color=s=32x32:r=5:d=";

  @TempDir Path dir;

  @ParameterizedTest
  @EnumSource
  void ffmpegSaysIt(LogPhrase phrase) {
    List<String> lines = new CopyOnWriteArrayList<>();
    Handler handler =
        new Handler() {
          @Override
          public void publish(LogRecord line) {
            lines.add(line.getMessage());
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    Logger logger = Logger.getLogger("io.kinema.ffmpeg");
    Level level = logger.getLevel();
    logger.setLevel(Level.ALL);
    logger.addHandler(handler);
    // Only a listener gets the addresses, and only the logger the lines of other threads.
    Consumer<Log.Line> listener = Log.listen(line -> lines.add(line.addressed()));
    try {
      Throwable outcome = catchThrowable(provocation(phrase));
      Log.flush();

      assertThat(lines).as("the log of a job that ended with %s", outcome).anyMatch(phrase::isIn);
    } finally {
      Log.listen(listener);
      logger.removeHandler(handler);
      logger.setLevel(level);
    }
  }

  /** There is no default, so a constant without a provocation does not compile. */
  private ThrowingCallable provocation(LogPhrase phrase) {
    return switch (phrase) {
      case ADDRESS, NETWORK_PREFIX ->
          () -> {
            try (RangeServer server = new RangeServer(dir, 0)) {
              server.refusal = head -> 404;
              Media.probe(Input.of(server.fresh("a.mp4")));
            }
          };
      case SECRET_OPTION_VALUE, BAD_OPTION_VALUE ->
          () -> Media.probe(Input.of(clip("a.mp4")).option("decryption_key", "no hex"));
      case OPENH264_REMARK ->
          () -> Clips.make(dir.resolve("a.mp4"), PICTURE + "0.2 -c:v libopenh264");
      case FORMAT_NOT_ALLOWED, DASH_NOT_ALLOWED ->
          () ->
              readFromServer(
                  clip("a.mpd"), input -> input.limits(Limits.defaults().withFormats("mov")));
      case PROTOCOL_NOT_ALLOWED ->
          () -> readFromServer(playlist("file:" + clip("a.ts"), "#EXT-X-ENDLIST"), input -> input);
      case PROTOCOL_DENIED ->
          () -> readFromServer(clip("a.ts"), input -> input.denyProtocols("tcp"));
      case TOO_MANY_STREAMS ->
          () ->
              Media.probe(
                  Input.of(Clips.withSound(dir.resolve("a.mkv"), 1))
                      .limits(Limits.defaults().withStreams(1)));
      case EXTERNAL_TRACK ->
          () -> Media.probe(Input.of(withExternalTrack(Files.readAllBytes(clip("a.mov")))));
      case SHORT_MP3 ->
          () -> {
            byte[] song =
                Files.readAllBytes(Clips.make(dir.resolve("a.mp3"), "-f lavfi -i sine=d=2"));
            Media.probe(Input.of(Arrays.copyOf(song, song.length / 2)));
          };
      case LOST_HLS_SEGMENT ->
          () -> Media.probe(Input.of(playlist("gone.ts", "#EXT-X-ENDLIST")).followReferences());
      case LOST_DASH_SEGMENT ->
          () -> {
            Path manifest = clip("a.mpd");
            Files.delete(dir.resolve("chunk-stream0-00001.m4s"));
            Media.probe(Input.of(manifest).followReferences());
          };
      case LOST_PLAYLIST ->
          () -> {
            Path live = playlist(clip("a.ts").getFileName().toString(), "");
            try (RangeServer server = new RangeServer(dir, 0)) {
              server.refusal = head -> server.requests.get() > 2 ? 404 : 0;
              Media.probe(Input.of(server.fresh(live.getFileName().toString())));
            }
          };
      case TOO_MANY_PIXELS ->
          () ->
              Media.probe(
                  Input.of(Crafted.pngDeclaring(2000, 2000))
                      .limits(Limits.defaults().withPixels(1000)));
      case PICTURE_TOO_LARGE -> () -> Media.probe(Input.of(Crafted.pngDeclaring(60_000, 60_000)));
      case NOT_IMPLEMENTED, ADVICE_TO_UPDATE ->
          () -> {
            byte[] png = Crafted.pngDeclaring(1, 1);
            png[24] = 1; // RGBA has no depth of one bit.
            Media.thumbnail(Input.of(png)).asBytes(ImageFormat.PNG);
          };
      case UNKNOWN_FILTER -> () -> Graph.inspect("nosuch");
      case UNKNOWN_FILTER_OPTION -> () -> Graph.inspect("hflip=nosuch=1");
      case NAMELESS_FILTER_OPTION -> () -> Graph.inspect("nosuch=1");
      case NO_FONT -> () -> Graph.inspect("drawtext=text=a");
      case PART_NOT_OPENED -> () -> writeHls(dir.resolve("gone/a.m3u8").toString(), Map.of(), 16);
      case PART_NOT_RENAMED ->
          () -> {
            Files.createDirectories(dir.resolve("a0.ts/taken"));
            writeHls(dir.resolve("a.m3u8").toString(), Map.of("hls_flags", "temp_file"), 16);
          };
      case PART_NOT_UPLOADED, UPLOAD_REPEATED ->
          () -> {
            // The server hangs up, and the segment is more than the socket's buffers take.
            try (Loopback server = new Loopback(socket -> Loopback.head(Loopback.reader(socket)))) {
              writeHls(server.uri("a.m3u8").toString(), Map.of("http_persistent", "1"), 16 << 20);
            }
          };
    };
  }

  private Path clip(String name) {
    return Clips.make(
        dir.resolve(name), PICTURE + "0.4 -c:v " + (name.endsWith(".ts") ? "mpeg2video" : "mpeg4"));
  }

  private Path playlist(String segment, String end) throws IOException {
    return Files.write(
        dir.resolve("a.m3u8"),
        List.of("#EXTM3U", "#EXT-X-TARGETDURATION:1", "#EXTINF:0.1,", segment, end));
  }

  private void readFromServer(Path file, UnaryOperator<Input> settings) throws IOException {
    try (RangeServer server = new RangeServer(dir, 0)) {
      Media.probe(settings.apply(Input.of(server.fresh(file.getFileName().toString()))));
    }
  }

  /** Puts an alias for another file in place of a movie's reference to itself. */
  private static byte[] withExternalTrack(byte[] movie) {
    String text = new String(movie, ISO_8859_1);
    int entry = text.lastIndexOf("dref") + 12;
    String alias = "\0".repeat(150) + "\0\2\0\6a:b.mo" + "\377\377\0\0";
    ByteBuffer longer =
        ByteBuffer.wrap(
            (text.substring(0, entry + 4) + "alis\0\0\0\0" + alias + text.substring(entry + 12))
                .getBytes(ISO_8859_1));
    longer.putInt(entry, 12 + alias.length());
    for (String parent : List.of("moov", "trak", "mdia", "minf", "dinf", "dref")) {
      int size = text.lastIndexOf(parent) - 4;
      longer.putInt(size, longer.getInt(size) + alias.length());
    }
    return longer.array();
  }

  /** Drives the muxer itself, since Kinema's checks would forestall its failures. */
  private static void writeHls(String url, Map<String, String> options, int bytes) {
    Natives.load();
    AVFormatContext muxer = new AVFormatContext(null);
    Errors.check(avformat_alloc_output_context2(muxer, null, "hls", url), "make a muxer");
    try (Dictionary settings = Dictionary.of(options);
        NativePacket packet = NativePacket.of(new byte[bytes])) {
      avformat_new_stream(muxer, null)
          .codecpar()
          .codec_type(AVMEDIA_TYPE_VIDEO)
          .codec_id(AV_CODEC_ID_MPEG2VIDEO)
          .width(32)
          .height(32);
      Errors.check(avformat_write_header(muxer, settings.pointer()), "write the header");
      packet.setTiming(0, 0, 9000, Rational.of(1, 90_000));
      packet.setKey(true);
      packet.run(data -> av_write_frame(muxer, data));
      av_write_trailer(muxer);
    } finally {
      avformat_free_context(muxer);
    }
  }
}
