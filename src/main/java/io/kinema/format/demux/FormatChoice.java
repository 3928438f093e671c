package io.kinema.format.demux;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_NOFILE;
import static org.bytedeco.ffmpeg.global.avformat.AVPROBE_SCORE_MAX;
import static org.bytedeco.ffmpeg.global.avformat.av_demuxer_iterate;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_probe_input_buffer2;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Errors;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Spelling;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.io.Signature;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Watchdog;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.jspecify.annotations.Nullable;

/**
 * The demuxer for an input, and the name that FFmpeg is given for it. Content decides; an extension
 * counts only where content leaves doubt, and a real name is passed on only if references may be
 * followed.
 *
 * @param demuxer null if FFmpeg is to choose while it opens a URL
 * @param score how sure the recognition by content was, up to 100; 0 if there was none
 */
record FormatChoice(@Nullable AVInputFormat demuxer, String url, int score) {
  /** FFmpeg's own score up to which it would rather read more before it decides. */
  private static final int DOUBTFUL = 25;

  static FormatChoice forUrl(InputSpec input) {
    AVInputFormat named = input.format() == null ? null : named(input.format(), input);
    if (input.kind() == InputSpec.Kind.SEQUENCE) {
      Path pattern = requireNonNull(input.path()).toAbsolutePath();
      if (!pattern.getFileSystem().equals(FileSystems.getDefault())) {
        throw new UnsupportedMediaException(
            "Cannot open " + input.name() + ": a sequence must be on the default file system");
      }
      return new FormatChoice(named, "file:" + Staging.escapeFolders(pattern), 0);
    }
    if (input.kind() != InputSpec.Kind.DEVICE
        && (named == null || (named.flags() & AVFMT_NOFILE) == 0)) {
      Protocols.requirePresent(input, false);
    }
    return new FormatChoice(named, input.url(), 0);
  }

  static FormatChoice forContent(
      InputSpec input, InputBytes content, AVIOContext io, Watchdog watchdog) {
    String hint = "input." + input.extension();
    String forced = content.format != null ? content.format : input.format();
    FormatChoice found =
        forced != null
            ? new FormatChoice(named(forced, input), hint, 0)
            : recognise(input, content.head, io, hint, watchdog);
    AVInputFormat demuxer = requireNonNull(found.demuxer);
    String name = Memory.text(demuxer.name());
    if (ContainerTraits.of(name).has(ContainerTrait.REFERS) && !input.followReferences()) {
      throw refusal(input, "it is a playlist or script (" + name + ")");
    }
    // A photo with pictures embedded in it is one picture, not a stream of them.
    boolean photo =
        name.equals("jpeg_pipe") || (name.equals("mjpeg") && input.extension().matches("jpe?g"));
    if (forced == null && photo && content.bytes.isSeekable()) {
      return new FormatChoice(named("image2", input), "input.jpg", found.score);
    }
    Path path = input.path();
    boolean located =
        input.followReferences()
            && path != null
            && path.getFileSystem().equals(FileSystems.getDefault())
            && !ContainerTraits.of(name).has(ContainerTrait.NUMBERED_FILES);
    return new FormatChoice(
        demuxer, located ? "file:" + requireNonNull(path).toAbsolutePath() : hint, found.score);
  }

  static UnsupportedMediaException refusal(InputSpec input, String what) {
    return new UnsupportedMediaException(
        "Cannot open %s: %s that refers to other files or URLs; followReferences() or --follow-references allows that"
            .formatted(input.name(), what));
  }

  private static FormatChoice recognise(
      InputSpec input, byte[] head, AVIOContext io, String hint, Watchdog watchdog) {
    String step = "open " + input.name();
    if (Signature.has(head, 0, "#EXTM3U")) {
      return new FormatChoice(named("hls", input), hint, AVPROBE_SCORE_MAX);
    }
    AVInputFormat found = new AVInputFormat(null);
    int score = head.length == 0 ? -1 : av_probe_input_buffer2(io, found, "", null, 0, 0);
    watchdog.rethrow(step);
    Optional<String> nonMedia = Signature.describeNonMedia(head);
    if (score <= DOUBTFUL && nonMedia.isEmpty()) {
      found = new AVInputFormat(null);
      score = av_probe_input_buffer2(io, found, hint, null, 0, 0);
      watchdog.rethrow(step);
    }
    Errors.check(score == Errors.NO_MEMORY ? score : 0, step);
    // Junk in front of an MP3 may look a little like some other format, or like none.
    Set<String> allowed = input.limits().formats();
    boolean refused =
        score >= 0
            && !allowed.isEmpty()
            && Collections.disjoint(allowed, List.of(Memory.text(found.name()).split(",", -1)));
    if ((score < DOUBTFUL || (score <= 2 * DOUBTFUL && (refused || nonMedia.isPresent())))
        && head.length > 0
        && Signature.hasMp3Frames(probed(io))) {
      return new FormatChoice(named("mp3", input), hint, DOUBTFUL);
    }
    if (score < 0
        || (score <= DOUBTFUL && nonMedia.isPresent())
        || Memory.text(found.name()).equals("tty")) {
      String reason = nonMedia.orElse("it is in no known media format; raw data needs format()");
      throw new InvalidMediaException("Cannot " + step + ": " + reason);
    }
    return new FormatChoice(found, hint, score);
  }

  /** Returns the bytes that probing has read, which FFmpeg keeps in its buffer. */
  private static byte[] probed(AVIOContext io) {
    return Memory.bytes(io.buf_ptr(), io.buf_end().address() - io.buf_ptr().address());
  }

  private static AVInputFormat named(String name, InputSpec input) {
    if (input.kind() == InputSpec.Kind.DEVICE) {
      Natives.loadDevices();
    }
    AVInputFormat demuxer = av_find_input_format(name);
    if (demuxer == null) {
      throw new UnsupportedMediaException(
          "Cannot open %s: this build of FFmpeg has no input format '%s'%s"
              .formatted(input.name(), name, Spelling.suggest(name, demuxerNames())));
    }
    return demuxer;
  }

  static List<String> demuxerNames() {
    return Memory.iterate(position -> av_demuxer_iterate(position)).stream()
        .flatMap(format -> Stream.of(Memory.text(format.name()).split(",", -1)))
        .toList();
  }
}
