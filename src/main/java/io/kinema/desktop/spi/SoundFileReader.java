package io.kinema.desktop.spi;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Times;
import io.kinema.internal.io.Signature;
import io.kinema.io.Input;
import io.kinema.track.AudioReader;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;
import javax.sound.sampled.spi.AudioFileReader;

/**
 * Lets {@code AudioSystem} read MP3, AAC, FLAC, Opus and Vorbis, as 16-bit PCM. Other formats are
 * refused before any native code loads.
 */
public final class SoundFileReader extends AudioFileReader {
  private static final int HEAD = 64;

  /** For the service loader. */
  public SoundFileReader() {}

  private static AudioFileFormat.Type recognise(InputStream stream)
      throws IOException, UnsupportedAudioFileException {
    stream.mark(HEAD);
    byte[] head = Arrays.copyOf(stream.readNBytes(HEAD), HEAD);
    stream.reset();
    boolean ogg = Signature.has(head, 0, "OggS");
    boolean sync = head[0] == -1 && (head[1] & 0xe0) == 0xe0;
    if (Signature.has(head, 0, "fLaC") || (ogg && Signature.has(head, 28, "\u007fFLAC"))) {
      return new AudioFileFormat.Type("FLAC", "flac");
    }
    if (ogg && Signature.has(head, 28, "OpusHead")) {
      return new AudioFileFormat.Type("Opus", "opus");
    }
    if (ogg && Signature.has(head, 28, "\u0001vorbis")) {
      return new AudioFileFormat.Type("Vorbis", "ogg");
    }
    if (Stream.of("M4A ", "M4B ", "mp42", "dash")
        .anyMatch(brand -> Signature.has(head, 4, "ftyp" + brand))) {
      return new AudioFileFormat.Type("M4A", "m4a");
    }
    if (sync && (head[1] & 0xf6) == 0xf0) {
      return new AudioFileFormat.Type("AAC", "aac");
    }
    boolean layerThree =
        sync
            && (head[1] & 0x06) == 0x02
            && (head[1] & 0x18) != 0x08
            && (head[2] & 0xf0) != 0xf0
            && (head[2] & 0x0c) != 0x0c;
    if (layerThree || Signature.has(head, 0, "ID3")) {
      return new AudioFileFormat.Type("MP3", "mp3");
    }
    throw new UnsupportedAudioFileException("Not MP3, AAC, FLAC, Opus or Vorbis");
  }

  private static AudioReader open(Input input) throws IOException, UnsupportedAudioFileException {
    try {
      return AudioReader.open(input);
    } catch (InvalidMediaException | UnsupportedMediaException e) {
      throw (UnsupportedAudioFileException)
          new UnsupportedAudioFileException(e.getMessage()).initCause(e);
    } catch (MediaException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private static AudioFormat format(AudioReader reader) {
    return new AudioFormat(
        reader.spec().sampleRate(), 16, reader.spec().layout().channels(), true, false);
  }

  private static AudioFileFormat describe(AudioFileFormat.Type type, Input input)
      throws IOException, UnsupportedAudioFileException {
    try (AudioReader reader = open(input)) {
      Duration length = reader.info().isDurationEstimated() ? null : reader.duration().orElse(null);
      Map<String, Object> properties =
          length == null ? Map.of() : Map.of("duration", Times.micros(length));
      return new AudioFileFormat(type, format(reader), AudioSystem.NOT_SPECIFIED, properties);
    }
  }

  private static AudioInputStream decode(Input input, Closeable source)
      throws IOException, UnsupportedAudioFileException {
    AudioReader reader = open(input);
    return new AudioInputStream(
        new PcmStream(reader, source), format(reader), AudioSystem.NOT_SPECIFIED);
  }

  @Override
  public AudioFileFormat getAudioFileFormat(InputStream stream)
      throws IOException, UnsupportedAudioFileException {
    AudioFileFormat.Type type = recognise(stream);
    // The stream must be left where it was, so only a copy of its start is examined.
    stream.mark(8 << 20);
    byte[] start = stream.readNBytes(8 << 20);
    stream.reset();
    // A truncated copy goes in as a stream, so that only its header can give the length.
    return describe(
        type, start.length < 8 << 20 ? Input.of(start) : Input.of(new ByteArrayInputStream(start)));
  }

  @Override
  public AudioFileFormat getAudioFileFormat(URL url)
      throws IOException, UnsupportedAudioFileException {
    try (InputStream stream = new BufferedInputStream(url.openStream())) {
      return describe(recognise(stream), Input.of(stream));
    }
  }

  @Override
  public AudioFileFormat getAudioFileFormat(File file)
      throws IOException, UnsupportedAudioFileException {
    try (InputStream stream = new BufferedInputStream(new FileInputStream(file))) {
      return describe(recognise(stream), Input.of(file.toPath()));
    }
  }

  @Override
  public AudioInputStream getAudioInputStream(InputStream stream)
      throws IOException, UnsupportedAudioFileException {
    recognise(stream);
    return decode(Input.of(stream), stream);
  }

  @Override
  public AudioInputStream getAudioInputStream(URL url)
      throws IOException, UnsupportedAudioFileException {
    InputStream stream = new BufferedInputStream(url.openStream());
    try {
      return getAudioInputStream(stream);
    } catch (IOException | UnsupportedAudioFileException | RuntimeException e) {
      stream.close();
      throw e;
    }
  }

  @Override
  public AudioInputStream getAudioInputStream(File file)
      throws IOException, UnsupportedAudioFileException {
    try (InputStream stream = new BufferedInputStream(new FileInputStream(file))) {
      recognise(stream);
    }
    return decode(Input.of(file.toPath()), () -> {});
  }
}
