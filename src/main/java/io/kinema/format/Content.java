package io.kinema.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.AnimatedWebp;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Signature;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.text.SubtitleFile;
import io.kinema.internal.text.TextFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bytes of an input that Java reads, rewritten first where FFmpeg would misread them. */
final class Content implements AutoCloseable {
  private static final int LARGEST_SUBTITLE_FILE = 128 << 20;

  private final ByteSource original;
  final ByteSource bytes;
  final byte[] head;

  /** The demuxer that the rewritten bytes need. */
  final @Nullable String format;

  final @Nullable AnimatedWebp animation;

  /** Whether a HEIF or AVIF file declares one of its pictures to be an alpha plane. */
  final boolean declaresAlpha;

  private Content(ByteSource original, InputSpec input, Damage damage) throws IOException {
    this.original = original;
    // A raw live stream of a named format must not be held up for bytes that tell nothing.
    head =
        input.format() != null && !original.isSeekable() && !isSubtitles(input.format())
            ? new byte[0]
            : original.readFully(0, original.isSeekable() ? Signature.LENGTH : 512);
    Optional<String> subtitles =
        input.format() == null
            ? SubtitleFile.recognise(head)
            : Optional.of(input.format()).filter(Content::isSubtitles);
    animation = AnimatedWebp.recognise(head) ? AnimatedWebp.read(original, input) : null;
    if (subtitles.isPresent()) {
      format = subtitles.get();
      bytes = Sources.of(cleanSubtitles(format, input, damage));
    } else if (animation != null) {
      format = "webp_pipe";
      bytes = Sources.of(animation.still());
    } else {
      format = null;
      bytes = original;
    }
    HeifHeader items =
        new HeifHeader(
            HeifHeader.isLikely(head)
                ? original.readFully(0, original.isSeekable() ? HeifHeader.LENGTH : head.length)
                : new byte[0]);
    if (items.hasEmptyPicture()) {
      throw new InvalidMediaException(
          "Cannot open " + input.name() + ": it lists a picture that has no data");
    }
    declaresAlpha = items.declaresAlpha();
    if (animation != null) {
      damage.note(
          "Only the first frame of "
              + input.name()
              + " was read: FFmpeg cannot decode animated WebP");
    }
  }

  static Content open(InputSpec input, Watchdog watchdog, Damage damage) {
    try {
      ByteSource source = Sources.open(input, watchdog);
      try {
        return new Content(source, input, damage);
      } catch (IOException | RuntimeException | Error e) {
        source.close();
        throw e;
      }
    } catch (IOException e) {
      throw watchdog.failed(e, "open " + input.name());
    }
  }

  private static boolean isSubtitles(String format) {
    return ContainerTraits.of(format).has(ContainerTrait.SUBTITLE_FILE);
  }

  private ByteBuffer cleanSubtitles(String kind, InputSpec input, Damage damage)
      throws IOException {
    byte[] all = original.readFully(0, LARGEST_SUBTITLE_FILE);
    if (all.length == LARGEST_SUBTITLE_FILE) {
      throw new LimitExceededException(
          "Cannot open " + input.name() + ": a subtitle file must be smaller than 128 MiB");
    }
    SubtitleFile file =
        SubtitleFile.clean(
            kind,
            TextFile.decode(all, input.charset(), input.name(), TextFile.NAME_THE_CHARSET),
            input.name());
    file.skipped().forEach(damage::report);
    return ByteBuffer.wrap(file.text().getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    original.close();
  }
}
