package io.kinema.desktop;

import static java.util.Objects.requireNonNull;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.format.access.Infos;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.ContainerTrait;
import io.kinema.internal.io.InputSpec;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.track.VideoReader;
import io.kinema.track.audio.AudioTrack;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.SourceDataLine;
import org.jspecify.annotations.Nullable;

/**
 * Plays a file or URL without any UI toolkit: frames go to listeners, and audio through Java Sound.
 * Video follows the audio clock, or the wall clock if there is no audio or no device. Late frames
 * are dropped.
 *
 * <p>It starts paused on the first frame. All methods are safe from any thread, and return at once;
 * listeners are called on the player's own threads. It holds the input open and owns native memory:
 * close it.
 *
 * <pre>{@code
 * try (Player player = Player.open("in.mp4")) {
 *   CountDownLatch done = new CountDownLatch(1);
 *   player.onFrame(frame -> System.out.println(frame.time()));
 *   player.onEnd(done::countDown).onError(failure -> done.countDown());
 *   player.play();
 *   done.await();
 * }
 * }</pre>
 */
public final class Player implements AutoCloseable {
  private final MediaInfo info;
  private final Transport transport = new Transport();
  private final List<Consumer<VideoFrame>> frameListeners = new CopyOnWriteArrayList<>();
  private final List<Runnable> endListeners = new CopyOnWriteArrayList<>();
  private final CompletableFuture<MediaException> failure = new CompletableFuture<>();
  private final CompletableFuture<Boolean> closing = new CompletableFuture<>();
  private final List<AutoCloseable> readers;
  private final List<Thread> threads = new ArrayList<>();
  private final Object showing = new Object();
  private final Duration duration;
  private final PictureLoop pictures;
  private @Nullable VideoFrame shown;

  private interface Loop {
    void run() throws InterruptedException;
  }

  private Player(Input input, Supplier<Optional<SourceDataLine>> lines, List<AutoCloseable> owned) {
    readers = owned;
    InputSpec spec = IoAccess.spec(input);
    Settings.require(
        spec.isRepeatable(),
        "A player opens its input more than once, which a stream or a device does not allow");
    info = Demuxer.probe(input);
    VideoReader video = null;
    if (info.video().isPresent() || info.coverArt().isPresent() || info.audio().isEmpty()) {
      video = VideoReader.open(IoAccess.input(spec.withSkims(true)));
      owned.add(video);
    }
    boolean generated = Infos.has(info, ContainerTrait.GENERATED);
    boolean measures = info.duration().isEmpty() && !spec.isNetwork() && !generated;
    duration = video != null && measures ? video.duration() : info.duration().orElse(Duration.ZERO);
    SourceDataLine line = info.audio().isPresent() ? lines.get().orElse(null) : null;
    if (line != null) {
      owned.add(line);
      Handle<AudioTrack> audio =
          AudioTrack.open(spec, null, SoundLoop.SPEC, /* roughSeeking= */ true).guarded();
      owned.add(0, audio);
      transport.setHasSound(true);
      addThread("sound", new SoundLoop(audio, line, transport)::run);
    }
    long length = line == null && info.audio().isPresent() ? duration.toNanos() : 0;
    Runnable onEnd = () -> endListeners.forEach(Runnable::run);
    pictures = new PictureLoop(video, transport, length, this::show, onEnd);
    addThread("pictures", pictures::run);
    threads.forEach(Thread::start);
  }

  /** Opens a file, in a player that the caller closes; see {@link #open(Input)}. */
  public static Player open(String file) {
    return open(Input.of(file));
  }

  /** Opens a file, in a player that the caller closes; see {@link #open(Input)}. */
  public static Player open(Path file) {
    return open(Input.of(file));
  }

  /**
   * Opens an input on the default audio device. The caller closes the player. Without a device, it
   * plays silently. Failures during playback go to {@link #onError}.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media, or has neither video nor audio
   * @throws MediaException for the other failures of {@link Demuxer#probe}
   * @throws IllegalArgumentException if the input cannot be opened twice, such as an {@code
   *     InputStream} or a device
   */
  public static Player open(Input input) {
    return create(
        input,
        () -> {
          try {
            return Optional.of(opened(AudioSystem.getSourceDataLine(SoundLoop.FORMAT)));
          } catch (MediaIOException
              | LineUnavailableException
              | IllegalArgumentException
              | LinkageError noDevice) {
            return Optional.empty();
          }
        });
  }

  /**
   * Opens an input that plays its audio on the given line. The player opens the line for 48 kHz
   * stereo, and closes it.
   *
   * @throws MediaIOException if the line is unavailable
   * @throws MediaException for the other failures of {@link #open(Input)}
   * @throws IllegalArgumentException if the input cannot be opened twice, or the line does not
   *     support that format
   */
  public static Player open(Input input, SourceDataLine line) {
    return create(input, () -> Optional.of(opened(line)));
  }

  private static Player create(Input input, Supplier<Optional<SourceDataLine>> lines) {
    List<AutoCloseable> owned = new ArrayList<>();
    return Closing.onFailure(() -> Closing.all(owned), () -> new Player(input, lines, owned));
  }

  private static SourceDataLine opened(SourceDataLine line) {
    try {
      line.open(SoundLoop.FORMAT, SoundLoop.BUFFER_BYTES);
      return line;
    } catch (LineUnavailableException e) {
      throw Errors.of(e, "open the sound device");
    }
  }

  private void addThread(String role, Loop loop) {
    threads.add(Daemons.create("kinema-player-" + role, () -> runUntilFailure(loop)));
  }

  private void runUntilFailure(Loop loop) {
    try {
      loop.run();
    } catch (InterruptedException | RuntimeException | Error e) {
      if (!transport.isClosed()) {
        transport.close();
        String message = "Cannot play " + info.name() + ": " + e;
        failure.complete(e instanceof MediaException own ? own : new MediaException(message, e));
      }
    }
  }

  private void show(VideoFrame frame) {
    synchronized (showing) {
      Closing.all(shown);
      shown = transport.isClosed() ? null : frame.retain();
    }
    frameListeners.forEach(listener -> listener.accept(frame));
  }

  /**
   * Adds a listener that gets each frame at the moment it is due. The frame is borrowed. If a frame
   * is on screen now, the listener gets it at once, on this thread.
   */
  public Player onFrame(Consumer<VideoFrame> listener) {
    frameListeners.add(requireNonNull(listener));
    try (VideoFrame frame = currentFrame().orElse(null)) {
      if (frame != null) {
        listener.accept(frame);
      }
    }
    return this;
  }

  /** Adds a listener for the end of the media, where the player pauses unless it loops. */
  public Player onEnd(Runnable listener) {
    endListeners.add(requireNonNull(listener));
    return this;
  }

  /**
   * Adds a listener for a failure of the input or of another listener. Such a failure stops the
   * player permanently.
   */
  public Player onError(Consumer<MediaException> listener) {
    CompletableFuture<Void> unused = failure.thenAccept(listener);
    return this;
  }

  /** Adds a listener for {@link #close()}, which a window's owner can wait for. */
  public Player onClose(Runnable listener) {
    CompletableFuture<Void> unused = closing.thenRun(listener);
    return this;
  }

  /** Returns the frame on screen, which the caller closes. */
  public Optional<VideoFrame> currentFrame() {
    synchronized (showing) {
      return Optional.ofNullable(shown).map(VideoFrame::retain);
    }
  }

  /**
   * Plays from the position, or from the start after the end.
   *
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void play() {
    if (pictures.ended) {
      seek(Duration.ZERO);
    }
    requireOpen().setPlaying(true);
  }

  /**
   * Pauses the video and audio.
   *
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void pause() {
    requireOpen().setPlaying(false);
  }

  /**
   * Goes to the exact frame on screen at a time. It plays on from there if it was playing.
   *
   * @throws IllegalArgumentException if the time is negative
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void seek(Duration time) {
    long target = Times.nanos(Times.requireNotNegative(time, "A time"));
    pictures.ended = false;
    requireOpen().seek(clamp(target));
  }

  /**
   * Pauses, and goes a number of frames forwards, or with a negative number back.
   *
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void step(int frames) {
    pictures.ended = false;
    requireOpen().step(frames);
  }

  /**
   * Sets the speed, where 1 is normal. The audio keeps its pitch.
   *
   * @throws IllegalArgumentException unless the factor is from 0.25 to 4
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void setSpeed(double factor) {
    requireOpen().setSpeed(within(factor, 0.25, 4, "A speed"));
  }

  /**
   * Sets the volume.
   *
   * @throws IllegalArgumentException unless the volume is from 0 to 1
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void setVolume(double volume) {
    requireOpen().volume = within(volume, 0, 1, "A volume");
  }

  /**
   * Sets whether to start over at the end.
   *
   * @throws IllegalStateException if this player is closed or has failed
   */
  public void setLoop(boolean loop) {
    requireOpen().loop = loop;
  }

  private long clamp(long time) {
    return duration.isZero() ? time : Math.min(time, duration.toNanos());
  }

  private static double within(double value, double least, double most, String what) {
    boolean fits = value >= least && value <= most;
    Settings.require(fits, "%s is from %s to %s, not %s", what, least, most, value);
    return value;
  }

  private Transport requireOpen() {
    if (transport.isClosed()) {
      throw new IllegalStateException(
          "This player is closed" + (failure.isDone() ? " after a failure" : ""),
          failure.getNow(null));
    }
    return transport;
  }

  /** Returns the speed, where 1 is normal. */
  public double speed() {
    return transport.speed();
  }

  /** Returns the volume, from 0 to 1. */
  public double volume() {
    return transport.volume;
  }

  /** Tells whether it starts over at the end. */
  public boolean isLooping() {
    return transport.loop;
  }

  /** Tells whether the player is playing rather than paused. */
  public boolean isPlaying() {
    return transport.isPlaying();
  }

  /** Returns the playback position. */
  public Duration position() {
    return Duration.ofNanos(clamp(transport.position()));
  }

  /** Returns the length, if it is known. */
  public Optional<Duration> duration() {
    return Optional.of(duration).filter(length -> !length.isZero());
  }

  /** Returns what the input holds. */
  public MediaInfo info() {
    return info;
  }

  /** Returns how many frames came too late to be shown. */
  public long droppedFrames() {
    return pictures.dropped.get();
  }

  /**
   * Stops, and closes the input and the audio device. A listener that is running may still finish
   * afterwards.
   */
  @Override
  public void close() {
    transport.close();
    Closing.all(readers);
    synchronized (showing) {
      Closing.all(shown);
      shown = null;
    }
    closing.complete(true);
  }

  @Override
  public String toString() {
    String state = isPlaying() ? "playing" : "paused";
    return "Player[%s, %s at %s]"
        .formatted(info.name(), transport.isClosed() ? "closed" : state, Times.clock(position()));
  }
}
