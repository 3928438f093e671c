import org.jspecify.annotations.NullMarked;

/**
 * FFmpeg for Java, in process. {@link io.kinema.Media} is the way in. The packages form three
 * tiers, and none knows of those above it.
 *
 * <ul>
 *   <li><b>Tools:</b> {@link io.kinema.command}, {@link io.kinema.worker}, {@link io.kinema.batch}
 *       and {@link io.kinema.desktop}.
 *   <li><b>Jobs:</b> {@link io.kinema.track}, {@link io.kinema.thumbnail} and {@link
 *       io.kinema.transcode}.
 *   <li><b>Bindings</b>, the thin core over libav*: {@link io.kinema.format}, {@link
 *       io.kinema.codec}, {@link io.kinema.filter}, {@link io.kinema.frame}, {@link io.kinema.io}
 *       and {@link io.kinema.core}.
 * </ul>
 */
@NullMarked // The exported packages say so too, for users of the class path.
@SuppressWarnings("requires-automatic") // The record builder, which only the compiler needs.
module io.kinema {
  requires transitive java.desktop;
  requires org.bytedeco.ffmpeg;
  requires static com.google.errorprone.annotations;
  requires static info.picocli;
  requires static io.soabase.recordbuilder.core;
  requires static java.compiler;
  requires static jdk.jfr;
  requires static org.jspecify;

  exports io.kinema;
  exports io.kinema.batch;
  exports io.kinema.codec;
  exports io.kinema.command;
  exports io.kinema.core;
  exports io.kinema.desktop;
  exports io.kinema.filter;
  exports io.kinema.format;
  exports io.kinema.frame;
  exports io.kinema.io;
  exports io.kinema.thumbnail;
  exports io.kinema.track;
  exports io.kinema.transcode;
  exports io.kinema.worker;

  provides javax.imageio.spi.ImageReaderSpi with
      io.kinema.desktop.spi.PictureReaderProvider;
  provides javax.sound.sampled.spi.AudioFileReader with
      io.kinema.desktop.spi.SoundFileReader;

  opens io.kinema.cli to
      info.picocli;
}
