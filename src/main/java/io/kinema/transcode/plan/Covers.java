package io.kinema.transcode.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.OutputProfile;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Puts cover art into an output in the way that its container has. */
public final class Covers {
  private static final Map<String, String> TYPES = Map.of("mjpeg", "jpeg", "png", "png");

  /** The number for a front cover, in ID3 and FLAC. */
  private static final int FRONT = 3;

  private static final int BITS_PER_PIXEL = 24;

  private Covers() {}

  public static boolean isCoverCodec(String codec) {
    return TYPES.containsKey(codec);
  }

  /** Empty if this cover cannot go beside the streams that are there. */
  static Optional<StreamPlan> plan(
      StreamRef cover, OutputProfile profile, List<StreamPlan> streams) {
    String type = TYPES.get(cover.info().codec());
    if (!profile.holdsCovers() || type == null || cover.facts().width() <= 0) {
      return Optional.empty();
    }
    if (profile.has(ContainerTrait.COVER_IN_TAG)) {
      boolean taken =
          streams.stream().anyMatch(stream -> stream.action() instanceof StreamAction.Attach);
      return taken
          ? Optional.empty()
          : Optional.of(StreamPlan.attach(cover, pictureBlock(cover.facts(), "image/" + type)));
    }
    String file =
        cover.info().tags().getOrDefault("filename", "cover." + type.replace("jpeg", "jpg"));
    return Optional.of(
        profile.has(ContainerTrait.ATTACHMENTS)
            ? StreamPlan.attach(cover, cover.facts().cover())
                .withTags(Map.of("filename", file, "mimetype", "image/" + type))
            : StreamPlan.copy(cover, "cover art"));
  }

  /**
   * FLAC's picture block: kind, media type, description, width, height, depth, palette size, file.
   */
  private static byte[] pictureBlock(Parameters cover, String mediaType) {
    byte[] name = mediaType.getBytes(UTF_8);
    return ByteBuffer.allocate(8 * Integer.BYTES + name.length + cover.cover().length)
        .putInt(FRONT)
        .putInt(name.length)
        .put(name)
        .putInt(0)
        .putInt(cover.width())
        .putInt(cover.height())
        .putInt(BITS_PER_PIXEL)
        .putInt(0)
        .putInt(cover.cover().length)
        .put(cover.cover())
        .array();
  }
}
