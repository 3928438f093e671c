package io.kinema.format.demux;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.LimitExceededException;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.ContainerTraits;
import io.kinema.internal.container.Damage;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.FragmentIndex;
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
final class InputBytes implements AutoCloseable {
  private static final int LARGEST_WHOLE_FILE = 128 << 20;

  private final ByteSource original;
  final ByteSource bytes;
  final byte[] head;

  /** The demuxer that the rewritten bytes need. */
  final @Nullable String format;

  final @Nullable AnimatedWebp animation;

  final HeifHeader heif;

  /** Whether it is several files end to end, of which FFmpeg would give the last one's length. */
  final boolean chained;

  /** Whether it is worth skimming. */
  final boolean large;

  final @Nullable FragmentIndex fragments;

  private InputBytes(ByteSource original, InputSpec input, DemuxRequest.Depth depth, Damage damage)
      throws IOException {
    this.original = original;
    // A raw live stream of a named format must not be held up for bytes that tell nothing.
    head =
        input.format() != null && !original.isSeekable() && !isSubtitles(input.format())
            ? new byte[0]
            : original.readFully(0, original.isSeekable() ? Signature.LENGTH : 512);
    Optional<String> subtitles =
        input.format() == null
            ? SubtitleFile.recognise(head)
            : Optional.of(input.format()).filter(InputBytes::isSubtitles);
    animation = AnimatedWebp.recognise(head) ? readAnimation(input, damage) : null;
    if (subtitles.isPresent()) {
      format = subtitles.get();
      bytes = Sources.of(cleanSubtitles(format, input, depth, damage));
    } else if (animation != null) {
      format = "webp_pipe";
      bytes = Sources.of(ByteBuffer.wrap(animation.frames().get(0).still()));
    } else {
      format = null;
      bytes = original;
    }
    large = input.skims() && input.isRepeatable() && original.size() >= InputSpec.WORTH_SKIMMING;
    fragments = large ? FragmentIndex.of(original, input) : null;
    chained = Signature.isChainedOgg(original, head);
    heif = HeifHeader.read(original, head, input.name());
  }

  private AnimatedWebp readAnimation(InputSpec input, Damage damage) throws IOException {
    byte[] file = readWhole(input, "an animated WebP");
    if (AnimatedWebp.isCutShort(file)) {
      damage.report("Damage in " + input.name() + ": it is cut short");
    }
    return AnimatedWebp.read(file, input.name());
  }

  private byte[] readWhole(InputSpec input, String kind) throws IOException {
    byte[] all = original.readFully(0, LARGEST_WHOLE_FILE);
    if (all.length == LARGEST_WHOLE_FILE) {
      throw new LimitExceededException(
          "Cannot open " + input.name() + ": " + kind + " must be smaller than 128 MiB");
    }
    return all;
  }

  static InputBytes open(
      InputSpec input, DemuxRequest.Depth depth, Watchdog watchdog, Damage damage) {
    try {
      ByteSource source = Sources.open(input, watchdog);
      try {
        return new InputBytes(source, input, depth, damage);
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

  private ByteBuffer cleanSubtitles(
      String kind, InputSpec input, DemuxRequest.Depth depth, Damage damage) throws IOException {
    byte[] all = readWhole(input, "a subtitle file");
    // A probe needs only the times, which are the same in every code page.
    String text =
        depth == DemuxRequest.Depth.PROBE && input.charset() == null
            ? TextFile.glance(all)
            : TextFile.decode(all, input.charset(), input.name(), TextFile.NAME_THE_CHARSET);
    SubtitleFile file = SubtitleFile.clean(kind, text, input.name());
    file.skipped().forEach(damage::report);
    return ByteBuffer.wrap(file.text().getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    original.close();
  }
}
