package io.kinema.transcode.planner;

import io.kinema.core.Size;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.media.Parameters;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.tag.TagChange;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts cover art into an output in the way that its container has. */
public final class Covers {
  private static final Map<String, String> TYPES = Map.of("mjpeg", "jpeg", "png", "png");

  private Covers() {}

  public static boolean isCoverCodec(String codec) {
    return TYPES.containsKey(codec);
  }

  /** Returns null if this cover cannot go beside the streams that are there. */
  static @Nullable StreamPlan plan(
      StreamRef cover, OutputProfile profile, List<StreamPlan> streams) {
    String type = TYPES.get(cover.info().codec());
    Parameters image = cover.facts();
    if (!profile.holdsCovers() || type == null || image.width() <= 0) {
      return null;
    }
    if (profile.has(ContainerTrait.COVER_IN_TAG)) {
      if (streams.stream().anyMatch(StreamPlan::isAttached)) {
        return null;
      }
      Size size = Size.of(image.width(), image.height());
      byte[] block = new TagChange.Cover(ByteBuffer.wrap(image.cover()), size).pictureBlock();
      return StreamPlan.attach(cover, block);
    }
    if (!profile.has(ContainerTrait.ATTACHMENTS)) {
      return StreamPlan.copy(cover, "cover art");
    }
    String file =
        cover.info().tags().getOrDefault("filename", "cover." + type.replace("jpeg", "jpg"));
    return StreamPlan.attach(cover, image.cover())
        .withTags(Map.of("filename", file, "mimetype", "image/" + type));
  }
}
