package io.kinema.format;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.CancelledException;
import io.kinema.core.Disposition;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.mux.Header;
import io.kinema.format.mux.PacketSink;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Immutable;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.io.Output;
import io.kinema.io.access.IoAccess;
import java.util.Map;
import java.util.Set;

/**
 * Writes packets into a container, interleaving the streams. {@link #finish()} completes the
 * output; closing without it discards a file, so that a failure leaves nothing half written. It
 * owns native memory: close it. Calls from several threads run one at a time, and {@link #close()}
 * ends one that is blocked.
 *
 * <pre>{@code
 * try (Demuxer in = Demuxer.open(Input.of("in.mp4"))) {
 *   Muxer.Builder builder = Muxer.to(Output.of("out.mkv"));
 *   in.info().streams().forEach(builder::stream);
 *   try (Muxer out = builder.open()) {
 *     for (Packet packet : in) out.write(packet.streamIndex(), packet);
 *     out.finish();
 *   }
 * }
 * }</pre>
 */
public final class Muxer implements AutoCloseable {

  private final String name;
  private final PacketSink sink;

  private Muxer(OutputSpec output, Header header) {
    name = output.name();
    sink = PacketSink.open(output, header);
  }

  /** Returns a builder for a muxer. */
  public static Builder to(Output output) {
    return new Builder(IoAccess.spec(output));
  }

  /**
   * Writes a packet, which the caller still owns, to a stream. Its timestamps are converted from
   * its own time base.
   *
   * @throws UnsupportedMediaException if the format rejects the packet, as for timestamps that go
   *     backwards
   * @throws MediaIOException if the output cannot be written
   * @throws MediaTimeoutException if a wait exceeds {@link Output#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IndexOutOfBoundsException if there is no such stream
   * @throws IllegalStateException if this muxer is finished, closed or has failed
   */
  public void write(int stream, Packet packet) {
    try (NativePacket own = FrameAccess.unwrap(packet).retain()) {
      sink.write(stream, own);
    }
  }

  /**
   * Returns the time base that the format chose for a stream, to which timestamps are rounded.
   *
   * @throws IndexOutOfBoundsException if there is no such stream
   */
  public Rational timeBase(int stream) {
    return sink.timeBase(stream);
  }

  /**
   * Returns the bytes written so far; zero for formats that open their own files, and once
   * finished.
   */
  public long bytesWritten() {
    return sink.bytesWritten();
  }

  /** Returns the SDP text with which a receiver opens this RTP output. */
  public String sessionDescription() {
    return sink.sessionDescription();
  }

  /**
   * Writes the buffered packets and the index. A file appears under its name only now.
   *
   * @throws UnsupportedMediaException if the format rejects a buffered packet
   * @throws MediaIOException if the output cannot be written
   * @throws MediaTimeoutException if a wait exceeds {@link Output#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalStateException if this muxer is finished, closed or has failed
   */
  public void finish() {
    sink.commit();
  }

  /** Frees the muxer. A file that was not finished is removed. */
  @Override
  public void close() {
    sink.close();
  }

  @Override
  public String toString() {
    return "Muxer[" + name + "]";
  }

  /**
   * The streams, tags and chapters of a muxer. Streams are numbered in the order added. For one
   * thread at a time.
   */
  public static final class Builder {
    private final OutputSpec output;
    private final Header header = new Header();

    private Builder(OutputSpec output) {
      this.output = output;
    }

    /** Adds a stream for an encoder's or a filter's packets. */
    public Builder stream(CodecParameters parameters) {
      return stream(parameters, Map.of(), Set.of(), 0);
    }

    /** Adds a stream for an input's packets, with its tags and dispositions. */
    public Builder stream(StreamInfo source) {
      return stream(source.parameters(), source.tags(), source.dispositions(), 0);
    }

    /**
     * Adds a stream with tags and dispositions.
     *
     * @param id the container's own number for it, such as an MPEG-TS PID; 0 leaves that to the
     *     muxer
     */
    public Builder stream(
        CodecParameters parameters,
        Map<String, String> tags,
        Set<Disposition> dispositions,
        int id) {
      Parameters facts = CodecAccess.facts(parameters);
      header.stream(new Header.Stream(facts, Immutable.copy(tags), Set.copyOf(dispositions), id));
      return this;
    }

    /**
     * Attaches a file, such as a font, to a Matroska output. It counts as a stream that takes no
     * packets.
     */
    public Builder attachment(String fileName, String mimeType, byte[] content) {
      Map<String, String> tags = Map.of("filename", fileName, "mimetype", mimeType);
      header.stream(new Header.Stream(Parameters.attachment(content.clone()), tags, Set.of(), 0));
      return this;
    }

    /** Sets a tag of the whole file, such as {@code title}. */
    public Builder tag(String key, String value) {
      header.tag(key, value);
      return this;
    }

    /** Adds a chapter, whose times are rounded to milliseconds. */
    public Builder chapter(Chapter chapter) {
      header.chapter(chapter.start(), chapter.end(), chapter.tags());
      return this;
    }

    /** Groups streams into a program, for MPEG-TS. */
    public Builder program(Program program) {
      header.program(program.id(), program.streams(), program.tags());
      return this;
    }

    /**
     * Opens the output and writes its header. The caller finishes and closes the muxer.
     *
     * @throws UnsupportedMediaException if this build lacks the format or protocol, or the format
     *     cannot hold a stream
     * @throws MediaIOException if the output cannot be written, or exists without {@link
     *     Output#overwrite()}
     * @throws MediaTimeoutException if a wait exceeds {@link Output#timeout}
     * @throws CancelledException if the thread is interrupted
     * @throws IllegalArgumentException if the output implies no format, or one of its options is
     *     invalid
     */
    public Muxer open() {
      return new Muxer(output, header);
    }

    @Override
    public String toString() {
      return "Muxer.Builder[" + output.name() + "]";
    }
  }
}
