/** FFmpeg for Java, in process. {@link io.kinema.Media} is the way in. */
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
