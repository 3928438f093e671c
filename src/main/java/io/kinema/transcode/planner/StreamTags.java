package io.kinema.transcode.planner;

import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.container.Tags;
import io.kinema.track.encode.OutputProfile;
import io.kinema.transcode.tag.Languages;
import java.util.Map;

/** Puts a stream's language and title in the forms that an output's container keeps. */
final class StreamTags {
  private StreamTags() {}

  static Map<String, String> fit(Map<String, String> tags, OutputProfile profile) {
    return withKnownTitle(withKnownLanguage(tags, profile), profile);
  }

  /** Many players, and FFmpeg itself, read an MP4 track's title only from its handler's name. */
  private static Map<String, String> withKnownTitle(
      Map<String, String> tags, OutputProfile profile) {
    return Tags.find(tags, "title")
        .filter(title -> profile.has(ContainerTrait.QUICKTIME))
        .map(title -> Tags.with(tags, "handler_name", title))
        .orElse(tags);
  }

  private static Map<String, String> withKnownLanguage(
      Map<String, String> tags, OutputProfile profile) {
    String given = Tags.find(tags, "language").orElse("");
    // A region is kept where any text can be.
    boolean verbatim =
        given.length() != 2 && profile.capacity().streamTags().matcher("any").matches();
    String code =
        profile.has(ContainerTrait.MAC_LANGUAGES)
            ? Languages.forMov(given)
            : Languages.threeLetters(given);
    return verbatim ? tags : Tags.with(tags, "language", code);
  }
}
