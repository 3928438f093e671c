package io.kinema.internal.remote;

import static java.util.Objects.requireNonNullElse;
import static org.bytedeco.ffmpeg.avformat.AVFormatContext.AVFMT_FLAG_CUSTOM_IO;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.avio_closep;

import io.kinema.internal.Closing;
import io.kinema.internal.Memory;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.CustomIo;
import io.kinema.internal.io.FragmentIndex;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import java.io.IOException;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * The first connection that a demuxer opens, which is the one to the input itself. Its first bytes
 * are examined before the demuxer sees them, and a file on an HTTP server is then read through a
 * {@link RemoteFile}.
 */
final class InputConnection implements AutoCloseable {
  private static final int HEAD_BYTES = 512;

  private final InputSpec input;
  private final Watchdog watchdog;

  /** Null until the first bytes have been examined. */
  private @Nullable HeifHeader heif;

  private @Nullable ByteSource remote;
  private @Nullable CustomIo remoteIo;
  private @Nullable FragmentIndex fragments;

  InputConnection(InputSpec input, Watchdog watchdog) {
    this.input = input;
    this.watchdog = watchdog;
  }

  boolean isExamined() {
    return heif != null;
  }

  /** Examines the connection in {@code slot}, and may replace it. A failure closes it. */
  void examine(
      AVFormatContext demuxer, PointerPointer<?> slot, RemoteFile.Opener again, String location) {
    Closing.runOrClose(
        () -> {
          // Once there is a remote file, that closes the connection.
          if (remote != null) {
            slot.put(0, null);
          }
          avio_closep(slot);
        },
        () -> {
          try {
            takeOver(demuxer, slot, again, location);
          } catch (IOException e) {
            throw watchdog.failed(e, "open " + input.name());
          }
        });
  }

  private void takeOver(
      AVFormatContext demuxer, PointerPointer<?> slot, RemoteFile.Opener again, String location)
      throws IOException {
    ProtocolSource opened = new ProtocolSource(new AVIOContext(slot.get(0)));
    AVInputFormat format = demuxer.iformat();
    // Datagrams, and data that is named as another format, are not held up for a list of pictures.
    boolean mayBeHeif =
        opened.io().max_packet_size() == 0
            && (format == null || Memory.text(format.name()).startsWith("mov"));
    // Such a demuxer would close what it opened, as if it were FFmpeg's own.
    boolean opensItself = format != null && (format.flags() & AVFMT_NOFILE) != 0;
    ByteSource file =
        opensItself ? null : RemoteFile.inPlaceOf(opened, again, location, input, watchdog);
    if (file == null) {
      heif = mayBeHeif ? opened.heifHeader(input.name()) : HeifHeader.NONE;
      return;
    }
    remote = file;
    fragments = file instanceof RangeSource ? FragmentIndex.of(file, input) : null;
    heif =
        mayBeHeif
            ? HeifHeader.read(file, file.readFully(0, HEAD_BYTES), input.name())
            : HeifHeader.NONE;
    remoteIo = CustomIo.reading(fragments != null ? fragments.view(file, demuxer) : file, watchdog);
    slot.put(0, remoteIo.context());
    demuxer.flags(demuxer.flags() | AVFMT_FLAG_CUSTOM_IO);
  }

  /** Returns the options that the demuxer needs for the bytes as it now gets them. */
  Map<String, String> demuxerOptions() {
    return fragments == null ? Map.of() : Map.of(FragmentIndex.OPTION, FragmentIndex.ON);
  }

  HeifHeader heif() {
    return requireNonNullElse(heif, HeifHeader.NONE);
  }

  void expect(long position, int length) {
    if (remote instanceof RangeSource ranges) {
      ranges.expect(position, length);
    }
  }

  @Override
  public void close() {
    Closing.all(remoteIo, remote);
  }
}
