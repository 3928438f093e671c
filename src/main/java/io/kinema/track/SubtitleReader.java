package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.Cue;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Subtitle;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.track.source.Continuity;
import io.kinema.track.source.Cues;
import io.kinema.track.source.MediaSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The cues of one subtitle stream, from a container or from an SRT, WebVTT or ASS file. Such a file
 * may be UTF-8 or UTF-16, with any line ends; {@link Input#charset} names another encoding. It
 * holds the input open: close it. Calls from several threads run one at a time, and {@link
 * #close()} ends one that is blocked.
 *
 * <pre>{@code
 * try (SubtitleReader subtitles = Media.subtitles("film.mkv")) {
 *   for (Cue cue : subtitles) System.out.println(cue.start() + " " + cue.text());
 * }
 * }</pre>
 */
public final class SubtitleReader implements Iterable<Cue>, AutoCloseable {
  private final MediaSource input;
  private final Continuity continuity;
  private final Handle<Cues> handle;
  private final Deque<Subtitle> ready = new ArrayDeque<>();
  private boolean ended;

  private SubtitleReader(MediaSource input, @Nullable String specifier) {
    this.input = input;
    StreamInfo stream = input.pick(MediaType.SUBTITLE, specifier);
    input.packets().select(Set.of(stream.index()));
    continuity = new Continuity(input.parameters(), false);
    Cues cues = new Cues(stream, Map.of(), input.damage());
    handle = Handle.ofBlocking("subtitle reader", cues, Cues::close, input::close);
  }

  /**
   * Opens the default subtitle stream, or else the first. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media, has no subtitles, or is a text file in an
   *     encoding that needs {@link Input#charset}
   * @throws UnsupportedMediaException if this build lacks its format, protocol or decoder, or it
   *     refers to other files without {@link Input#followReferences()}
   * @throws LimitExceededException if it exceeds its {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds its {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static SubtitleReader open(Input input) {
    return create(input, null);
  }

  /**
   * Opens the first subtitle stream that a specifier such as {@code s:m:language:fra} matches.
   *
   * @throws InvalidMediaException if the input is not media or no subtitle stream matches
   * @throws IllegalArgumentException if the specifier is malformed
   * @throws MediaException for the other failures of {@link #open(Input)}
   */
  public static SubtitleReader open(Input input, String stream) {
    return create(input, requireNonNull(stream));
  }

  private static SubtitleReader create(Input input, @Nullable String stream) {
    MediaSource opened = MediaSource.asStored(IoAccess.spec(input));
    return Closing.onFailure(opened, () -> new SubtitleReader(opened, stream));
  }

  /** Returns what the input holds: all its streams, tags and chapters. This reads nothing. */
  public MediaInfo info() {
    return input.info();
  }

  /**
   * Returns the next cue, with times counted from the start of playback. Empty at the end.
   *
   * @throws InvalidMediaException if the subtitles are damaged and the input is {@link
   *     Input#strict()}
   * @throws MediaIOException if the input cannot be read
   * @throws LimitExceededException if reading exceeds {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted, or another thread closes this reader
   *     during the call
   * @throws IllegalStateException if this reader is closed
   */
  public Optional<Cue> read() {
    return handle.call(
        cues -> {
          while (ready.isEmpty() && !ended) {
            try (NativePacket packet = input.packets().read()) {
              ended = packet == null;
              if (packet != null) {
                continuity.correct(packet);
              }
              ready.addAll(packet == null ? cues.finish() : cues.decode(packet));
            }
          }
          return Optional.ofNullable(ready.poll()).map(this::publish);
        });
  }

  private Cue publish(Subtitle cue) {
    Duration origin = input.info().startTime();
    Optional<Duration> end = cue.end().map(time -> time.minus(origin));
    return FrameAccess.cue(cue.withTimes(cue.start().minus(origin), end));
  }

  /**
   * Returns all remaining cues.
   *
   * @throws MediaException if reading fails; see {@link #read()}
   * @throws IllegalStateException if this reader is closed
   */
  public List<Cue> readAll() {
    return rest().toList();
  }

  /** Iterates over the remaining cues. Each step can fail as {@link #read()} does. */
  @Override
  public Iterator<Cue> iterator() {
    return rest().iterator();
  }

  private Stream<Cue> rest() {
    return Stream.generate(this::read).takeWhile(Optional::isPresent).map(Optional::orElseThrow);
  }

  /** Returns the damage that was skipped so far. Every cue that was left out has an entry here. */
  public List<String> damage() {
    return input.damage().reports();
  }

  /** Closes the input. */
  @Override
  public void close() {
    Closing.all(handle, input);
  }

  @Override
  public String toString() {
    return "SubtitleReader[" + input.name() + "]";
  }
}
