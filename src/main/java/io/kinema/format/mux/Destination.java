package io.kinema.format.mux;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;

import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.container.CodecStrings;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.CustomIo;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Sinks;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Targets;
import io.kinema.internal.io.Tls;
import io.kinema.internal.io.UrlWriter;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.remote.NestedOpens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a muxer's bytes go, and how they become final. Closing it without {@link #commit} discards
 * what can be.
 */
final class Destination implements AutoCloseable {
  /** Options that name more files of the same output. */
  private static final List<String> SIDE_FILES = List.of("hls_segment_filename", "segment_list");

  final OutputFormat format;
  final Map<String, String> options;
  private final OutputSpec output;
  private final Watchdog watchdog;
  private UnaryOperator<String> mend = UnaryOperator.identity();
  private int heldBack;
  private boolean hasVideo;
  private @Nullable ByteSink sink;
  private @Nullable CustomIo io;
  private @Nullable Staging staging;
  private @Nullable AVIOContext connection;
  private @Nullable NestedOpens nested;

  Destination(OutputSpec output, Watchdog watchdog) {
    this.output = output;
    this.watchdog = watchdog;
    OutputFormat named = OutputFormat.of(output);
    boolean onePicture =
        named.has(ContainerTrait.STILL)
            && output.kind() != OutputSpec.Kind.SEQUENCE
            && !output.isUrl();
    format = onePicture ? OutputFormat.find("image2pipe").orElseThrow() : named;
    options = UrlWriter.options(output);
    if (UrlWriter.isUpload(output) && format.hasOwnIo() && !format.hasOption("headers")) {
      // That muxer would refuse them; NestedOpens adds them to each request.

      options.remove("headers");
    }
  }

  /** Prepares the files or the stream, and returns the name that FFmpeg is given. */
  String prepare(List<Parameters> streams) throws IOException {
    mend = playlist -> CodecStrings.complete(playlist, streams);
    hasVideo = streams.stream().anyMatch(stream -> stream.type() == MediaType.VIDEO);
    Protocols.requireAllowed(output);
    if (output.isUrl() || output.kind() == OutputSpec.Kind.DEVICE) {
      if (Protocols.scheme(output.url()).equals("icecast")
          && options.containsKey("tls")
          && output.policy().verifyTls()) {
        throw new UnsupportedMediaException(
            "Cannot open %s: FFmpeg cannot verify an Icecast server's certificate; insecure() connects unverified"
                .formatted(output.name()));
      }

      return output.url();
    }
    if (format.hasOwnIo() && !format.has(ContainerTrait.DISCARDS)) {
      if (output.path() != null) {
        return stage(output.path());
      }
      throw new UnsupportedMediaException(
          "Cannot write %s to %s: that format needs a file name or a URL"
              .formatted(format.name(), output.name()));
    }
    if (output.kind() == OutputSpec.Kind.SEQUENCE) {
      throw new UnsupportedMediaException(
          "Cannot write %s as a sequence: %s is no picture format; Output.segments cuts video into files"
              .formatted(output.name(), format.name()));
    }
    if (!format.hasOwnIo()) {
      sink = Sinks.open(output, watchdog);
      if (!sink.isSeekable() && format.has(ContainerTrait.NEEDS_SEEKING)) {
        throw new UnsupportedMediaException(
            "Cannot write %s to %s: that format needs an output that can seek, such as a file or a byte array"
                .formatted(format.name(), output.name()));
      }
      if (!sink.isSeekable() && format.has(ContainerTrait.PATCHES_TAGS)) {
        heldBack = streams.stream().mapToInt(stream -> stream.cover().length).sum();
      }
      if (heldBack > 0) {
        options.put("flush_packets", "0");
      }
      if (!sink.isSeekable() || output.live()) {
        fragment();
      }
    }
    return format.fileName();
  }

  private void fragment() {
    if (format.has(ContainerTrait.QUICKTIME)) {
      String flags = options.getOrDefault("movflags", "").replaceAll("\\+?faststart", "");
      boolean chosen = flags.matches(".*(frag_|_moov|dash|cmaf).*");
      options.put(
          "movflags", chosen ? flags : flags + "+frag_keyframe+delay_moov+default_base_moof");
      if (!hasVideo) {
        options.putIfAbsent("frag_duration", "2000000");
      }
    }
  }

  private String stage(Path target) throws IOException {
    if (Files.exists(target)) {
      Targets.check(output, target);
    }
    staging = new Staging(output);
    Path placed = staging.place(target);
    for (String option : SIDE_FILES) {
      String file = options.get(option);
      if (file != null && Protocols.scheme(file).equals("file") && !file.startsWith("file:")) {
        Path side = staging.place(Path.of(file));
        boolean isList = option.equals("segment_list");
        options.put(option, isList ? Staging.forFfmpeg(side) : Staging.escapeFolders(side));
      }
    }

    boolean numbered = format.has(ContainerTrait.NUMBERED_FILES);
    return numbered ? Staging.escapeFolders(placed) : Staging.forFfmpeg(placed);
  }

  /** Gives a context its I/O. A protocol takes its options out of {@code settings}. */
  void attach(AVFormatContext context, Dictionary settings) {
    if (sink != null) {
      io = CustomIo.writing(sink, heldBack, watchdog);
      io.attachTo(context);
    } else if (!format.hasOwnIo()) {
      connection = UrlWriter.open(output, settings, context.interrupt_callback(), watchdog);
      context.pb(connection);
      // Only now is it known whether the protocol can go back, as FTP can when told so.
      if (connection.seekable() == 0) {
        fragment();
        Stream.of("movflags", "frag_duration")
            .filter(options::containsKey)
            .forEach(name -> settings.put(name, requireNonNull(options.get(name))));
      }
    } else if (options.containsKey("tls_verify") || UrlWriter.isUpload(output)) {
      nested = new NestedOpens(context, output, Tls.options(output), watchdog);
    }
  }

  void commit() throws IOException {
    if (connection != null) {
      watchdog.check(avio_closep(connection), "finish " + output.name());
    }
    if (sink != null) {
      sink.commit();
    }
    if (staging != null) {
      staging.commit(mend);
      if (output.isWrittenInPlace()) {
        Staging.rewritePlaylist(requireNonNull(output.path()), mend);
      }
    }
  }

  @Override
  public void close() {
    if (!Memory.isNull(connection)) {
      avio_closep(connection);
    }
    Closing.all(io, nested, sink, staging);
  }
}
