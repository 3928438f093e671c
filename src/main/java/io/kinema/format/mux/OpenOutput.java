package io.kinema.format.mux;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_WRAPPED_AVFRAME;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_TRUSTED;
import static org.bytedeco.ffmpeg.global.avformat.av_dump_format;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_sdp_create;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_get_class;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avformat.avio_size;
import static org.bytedeco.ffmpeg.global.avformat.avio_tell;
import static org.bytedeco.ffmpeg.global.avutil.AV_OPT_FLAG_ENCODING_PARAM;

import io.kinema.core.MediaException;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.demux.Contexts;
import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Memory;
import io.kinema.internal.Options;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Owns the {@code AVFormatContext} of a muxer, and its destination. */
final class OpenOutput implements AutoCloseable {
  private final OutputSpec output;
  private final Watchdog watchdog;
  private final Destination destination;
  private final AVFormatContext context = new AVFormatContext(null);
  private final Pointer opaque;
  private final String step;
  private final Map<Integer, byte[]> aacHeaders = new HashMap<>();
  private final BitSet begun = new BitSet();
  private final BitSet wrapsFrames = new BitSet();
  private long finalSize;
  private boolean writing;
  private boolean trailerWritten;
  private boolean broken;

  OpenOutput(OutputSpec output, Watchdog watchdog) {
    this.output = output;
    this.watchdog = watchdog;
    destination = new Destination(output, watchdog);
    step = "write " + output.name();
    opaque = Callbacks.register(watchdog);
  }

  void start(Header header) {
    OutputFormat format = destination.format;
    for (String name : output.options().keySet()) {
      if (!output.isUrl() && !format.hasOption(name)) {
        throw unknown(name);
      }
    }
    watchdog.begin(step);
    List<Parameters> streams = header.streams.stream().map(Header.Stream::parameters).toList();
    try (Memory memory = new Memory()) {
      BytePointer url = memory.string(destination.prepare(streams), Staging.fileNameCharset());
      Errors.check(avformat_alloc_output_context2(context, format.muxer, null, url), step);
    } catch (IOException e) {
      throw watchdog.failed(e, step);
    }
    Callbacks.setInterrupt(context.interrupt_callback(), opaque);
    header.writeTo(context, format);
    for (int i = 0; i < streams.size(); i++) {
      Parameters stream = streams.get(i);
      wrapsFrames.set(i, stream.codec() == AV_CODEC_ID_WRAPPED_AVFRAME);
      boolean hasAacHeader = stream.codecName().equals("aac") && stream.extradata().length > 0;
      if (hasAacHeader && format.has(ContainerTrait.REWRITES_HEADER)) {
        aacHeaders.put(i, stream.extradata());
      }
    }
    try (Dictionary options = Dictionary.of(destination.options)) {
      destination.attach(context, options);
      int code = avformat_write_header(context, options.pointer());
      writing = code >= 0;
      watchdog.rethrow(step);
      List<Log.Line> log = Log.flush();
      if (code < 0) {
        throw LogPhrase.BAD_OPTION_VALUE.isIn(log)
            ? new IllegalArgumentException(Errors.message(code, step, log))
            : failure(code, log);
      }
      for (String name : Dictionary.read(options.pointer()).keySet()) {
        if (output.options().containsKey(name)) {
          throw unknown(name);
        }
      }
    }
  }

  private IllegalArgumentException unknown(String name) {
    Set<String> valid = Options.namesBelow(destination.format.muxer.priv_class());
    Options.describe(avformat_get_class(), AV_OPT_FLAG_ENCODING_PARAM)
        .forEach(option -> valid.add(option.name()));
    if (!context.isNull()) {
      valid.addAll(Options.namesOf(context));
    }
    return Options.unknown(
        name, "the " + destination.format.name() + " output " + output.name(), valid);
  }

  /** When writing, "invalid data" means that the format cannot hold what it was given. */
  private MediaException failure(int code, List<Log.Line> log) {
    if (code == Errors.INVALID_DATA || code == Errors.NOT_PERMITTED) {
      return Errors.of(Errors.INVALID_ARGUMENT, step, log);
    }
    return Errors.of(code == Errors.EOF ? Errors.IO : code, step, log);
  }

  Rational timeBase(int stream) {
    Objects.checkIndex(stream, context.nb_streams());
    return Times.baseOf(context.streams(stream));
  }

  void setOption(String name, String value) {
    Options.set(context, Map.of(name, value), output.name());
  }

  long bytesWritten() {
    return writing && context.pb() != null ? Math.max(avio_tell(context.pb()), 0) : 0;
  }

  long size() {
    return writing ? measure() : finalSize;
  }

  private long measure() {
    AVIOContext io = context.pb();
    if (io == null) {
      return -1;
    }
    return Math.max(
        avio_tell(io), io.bytes_written() > 0 && io.seekable() != 0 ? avio_size(io) : 0);
  }

  PacketSink.Begun dump(int index, String name) {
    av_dump_format(context, index, Memory.checkText(name), 1);
    Log.flush();
    long headerBytes =
        Contexts.streams(context).mapToLong(stream -> stream.codecpar().extradata_size()).sum();
    return new PacketSink.Begun(destination.format.name(), context.address(), headerBytes);
  }

  String sessionDescription() {
    byte[] text = new byte[16384];
    Errors.check(av_sdp_create(context, 1, text, text.length), "describe " + output.name());
    return Memory.text(text);
  }

  /** Takes the data out of {@code packet}. */
  void write(int stream, NativePacket packet) {
    Objects.checkIndex(stream, context.nb_streams());
    requireWriting();
    // That codec's packets are raw pointers, which other bytes must never stand in for.
    if (wrapsFrames.get(stream) && packet.call(data -> (data.flags() & AV_PKT_FLAG_TRUSTED) == 0)) {
      throw new IllegalArgumentException(
          "A wrapped_avframe stream takes only its own encoder's packets");
    }
    keepAacHeader(stream, packet);
    packet.rebase(timeBase(stream));
    watchdog.begin(step);
    check(
        packet.call(
            data -> av_interleaved_write_frame(context, data.stream_index(stream).pos(-1))));
  }

  /**
   * The Matroska muxer corrupts its list of tracks if an AAC stream that has a header gets another.
   */
  private void keepAacHeader(int stream, NativePacket packet) {
    byte[] known = aacHeaders.get(stream);
    if (known == null) {
      return;
    }
    byte[] fresh = packet.takeNewHeader();
    if (fresh != null
        && begun.get(stream)
        && !Arrays.equals(Arrays.copyOf(fresh, 2), Arrays.copyOf(known, 2))) {
      throw new UnsupportedMediaException(
          "Cannot %s: its AAC changes rate or layout midway, which Matroska cannot hold; encode it"
              .formatted(step));
    }
    begun.set(stream);
  }

  /** Writes the last bytes. */
  void writeTrailer() {
    requireWriting();
    watchdog.begin(step);
    writing = false;
    int code = av_write_trailer(context);
    List<Log.Line> log = code < 0 ? List.of() : Log.flush();
    // Playlist muxers only log it when their last segment cannot be written.
    if (destination.format.hasOwnIo() && log.stream().anyMatch(LogPhrase::saysPartUnwritten)) {
      watchdog.rethrow(step);
      throw Errors.of(Errors.IO, step, log);
    }
    check(code);
    trailerWritten = true;
    finalSize = measure();
  }

  void commit() {
    if (!trailerWritten) {
      writeTrailer();
    }
    trailerWritten = false;
    watchdog.begin(step);
    try {
      destination.commit();
    } catch (IOException e) {
      throw watchdog.failed(e, step);
    }
  }

  private void requireWriting() {
    if (!writing || broken) {
      throw new IllegalStateException(broken ? "This muxer has failed" : "This muxer is finished");
    }
  }

  private void check(int code) {
    // Muxers are not written to be called again after an error.
    broken |= code < 0;
    watchdog.rethrow(step);
    List<Log.Line> log = Log.flush();
    if (code < 0) {
      throw failure(code, log);
    }
  }

  @Override
  public void close() {
    watchdog.beginClosing();
    if (writing && destination.format.hasOwnIo()) {
      // Some muxers close their files and sockets nowhere else.
      av_write_trailer(context);
    }
    avformat_free_context(context);
    try {
      Closing.all(destination, watchdog);
    } finally {
      Callbacks.unregister(opaque);
    }
  }
}
