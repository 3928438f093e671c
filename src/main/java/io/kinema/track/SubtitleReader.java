package io.kinema.track;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.frame.Cue;
import io.kinema.internal.Closing;
import io.kinema.internal.Handle;
import io.kinema.internal.container.Continuity;
import io.kinema.internal.media.NativePacket;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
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
 * holds the input open: close it. Calls from several threads take turns, and {@link #close()} ends
 * one that is blocked.
 */
public final class SubtitleReader implements Iterable<Cue>, AutoCloseable {
  private final MediaSource input;
  private final Continuity continuity;
  private final Handle<Cues> handle;
  private final Deque<Cue> ready = new ArrayDeque<>();
  private boolean ended;

  private SubtitleReader(MediaSource input, @Nullable String specifier) {
    this.input = input;
    StreamInfo stream = input.pick(MediaType.SUBTITLE, specifier);
    input.packets().select(Set.of(stream.index()));
    continuity = new Continuity(input.parameters(), false);
    handle =
        Handle.ofBlocking(
            "subtitle reader",
            new Cues(stream.parameters(), Map.of(), input.packets().damage()),
            Cues::close,
            input::close);
  }

  /** Opens the default subtitle stream, or else the first. The caller closes the reader. */
  public static SubtitleReader open(Input input) {
    return create(input, null);
  }

  /** Opens the first subtitle stream that a specifier such as {@code s:m:language:fra} matches. */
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

  /** Returns the next cue, with a player's times. Empty at the end. */
  public Optional<Cue> read() {
    Duration origin = input.info().startTime();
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
          return Optional.ofNullable(ready.poll())
              .map(
                  cue ->
                      cue.withTimes(
                          cue.start().minus(origin), cue.end().map(end -> end.minus(origin))));
        });
  }

  /** Returns all cues still to come. */
  public List<Cue> readAll() {
    return rest().toList();
  }

  /** Iterates over the cues still to come. */
  @Override
  public Iterator<Cue> iterator() {
    return rest().iterator();
  }

  private Stream<Cue> rest() {
    return Stream.generate(this::read).takeWhile(Optional::isPresent).map(Optional::orElseThrow);
  }

  /** Returns what was skipped so far; no cue is left out without an entry here. */
  public List<String> damage() {
    return input.packets().damage().reports();
  }

  /** Closes the input. */
  @Override
  public void close() {
    Closing.all(handle, input);
  }

  @Override
  public String toString() {
    return "SubtitleReader[" + input.info().name() + "]";
  }
}
