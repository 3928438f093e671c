package io.kinema.transcode.planner;

import io.kinema.core.Size;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.plan.StreamAction;
import io.kinema.transcode.plan.StreamPlan;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.tag.TagChange;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Puts cover art into an output in the way that its container has. */
public final class Covers {
  private static final Map<String, String> TYPES = Map.of("mjpeg", "jpeg", "png", "png");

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
          : Optional.of(
              StreamPlan.attach(
                  cover,
                  new TagChange.Cover(
                          ByteBuffer.wrap(cover.facts().cover()),
                          Size.of(cover.facts().width(), cover.facts().height()))
                      .pictureBlock()));
    }
    String file =
        cover.info().tags().getOrDefault("filename", "cover." + type.replace("jpeg", "jpg"));
    return Optional.of(
        profile.has(ContainerTrait.ATTACHMENTS)
            ? StreamPlan.attach(cover, cover.facts().cover())
                .withTags(Map.of("filename", file, "mimetype", "image/" + type))
            : StreamPlan.copy(cover, "cover art"));
  }
}
