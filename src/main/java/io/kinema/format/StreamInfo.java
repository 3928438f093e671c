package io.kinema.format;

import io.kinema.codec.AudioInfo;
import io.kinema.codec.CodecParameters;
import io.kinema.codec.VideoInfo;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.container.Tags;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;

/**
 * One stream of an input.
 *
 * @param index its position among the input's streams
 * @param id the container's own number for it, such as an MPEG-TS PID; 0 if it has none
 * @param start when it starts, counted from the start of playback
 * @param frameCount the number of frames that the container states, which may include hidden ones
 */
public record StreamInfo(
    int index,
    int id,
    CodecParameters parameters,
    Optional<Duration> start,
    Optional<Duration> duration,
    OptionalLong frameCount,
    Map<String, String> tags,
    Set<Disposition> dispositions) {
  /** Copies the tags and dispositions. */
  public StreamInfo {
    tags = Immutable.copy(tags);
    dispositions = Collections.unmodifiableSet(new TreeSet<>(dispositions));
  }

  /** Returns what the stream carries. */
  public MediaType type() {
    return parameters.type();
  }

  /** Returns the codec's name, such as {@code h264}. */
  public String codec() {
    return parameters.codec();
  }

  /** Returns the video properties, if this is video of a known size. */
  public Optional<VideoInfo> video() {
    return parameters.video();
  }

  /** Returns the audio properties, if this is audio of a known rate and layout. */
  public Optional<AudioInfo> audio() {
    return parameters.audio();
  }

  /** Returns a tag, whatever the case of its key. */
  public Optional<String> tag(String key) {
    return Tags.find(tags, key);
  }

  /** Returns the language, such as {@code eng}, unless it is undetermined. */
  public Optional<String> language() {
    return tag("language").filter(language -> !language.equals("und"));
  }

  /** Tells whether this is one attached picture rather than video. */
  public boolean isCoverArt() {
    return dispositions.contains(Disposition.ATTACHED_PIC);
  }

  @Override
  public String toString() {
    String spoken = language().map(language -> " [" + Escape.line(language) + "]").orElse("");
    return "#" + index + " " + (isCoverArt() ? "cover art" : type()) + spoken + ": " + parameters;
  }
}
