package io.kinema;

import io.kinema.batch.Batch;
import io.kinema.command.FfmpegCommand;
import io.kinema.command.FfprobeCommand;
import io.kinema.core.CancelledException;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaException;
import io.kinema.core.MediaIOException;
import io.kinema.core.MediaTimeoutException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.Demuxer;
import io.kinema.format.MediaInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.thumbnail.ContactSheet;
import io.kinema.thumbnail.Preview;
import io.kinema.thumbnail.Storyboard;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.thumbnail.Waveform;
import io.kinema.track.AudioReader;
import io.kinema.track.MediaWriter;
import io.kinema.track.SubtitleReader;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Analyzer;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Ladder;
import io.kinema.transcode.Source;
import io.kinema.transcode.Tagging;
import io.kinema.transcode.Transcode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * The entry point, with one method for each common job.
 *
 * <pre>{@code
 * MediaInfo info = Media.probe("in.mov");
 * Media.thumbnail("in.mov").fit(320, 320).to("thumbnail.jpg");
 * Media.convert("in.mov").fit(1280, 720).to("out.mp4");
 * }</pre>
 *
 * <p>A {@code String} or a {@code Path} is always a file, even if it looks like a URL or a pattern;
 * an {@link Input} is anything else. Jobs are immutable and do nothing until {@code to…} or {@code
 * as…} is called. Readers are open, and the caller closes them. Failures are {@link
 * MediaException}s. Safe from any thread.
 */
public final class Media {
  private Media() {}

  /** Returns a file's format, streams, tags and chapters; see {@link #probe(Input)}. */
  public static MediaInfo probe(String file) {
    return probe(Input.of(file));
  }

  /** Returns a file's format, streams, tags and chapters; see {@link #probe(Input)}. */
  public static MediaInfo probe(Path file) {
    return probe(Input.of(file));
  }

  /**
   * Returns an input's format, streams, tags and chapters. If a file of up to 64 MiB states no
   * duration, as a WebM recording may not, it is read through to measure one. The duration of a
   * larger file, a URL or a stream is then absent or estimated.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or is too damaged to open
   * @throws UnsupportedMediaException if this build lacks its format or protocol, or it refers to
   *     other files without {@link Input#followReferences()}
   * @throws LimitExceededException if it exceeds its {@link Input#limits}
   * @throws MediaTimeoutException if a wait exceeds its {@link Input#timeout}
   * @throws CancelledException if the thread is interrupted
   * @throws IllegalArgumentException if an option of the input is unknown or has a bad value
   * @throws IllegalStateException if the input is an {@code InputStream} that was already read
   */
  public static MediaInfo probe(Input input) {
    return Demuxer.probe(input);
  }

  /** Returns a job that makes a thumbnail of a file. */
  public static Thumbnail thumbnail(String file) {
    return thumbnail(Input.of(file));
  }

  /** Returns a job that makes a thumbnail of a file. */
  public static Thumbnail thumbnail(Path file) {
    return thumbnail(Input.of(file));
  }

  /** Returns a job that makes a thumbnail of an input. */
  public static Thumbnail thumbnail(Input input) {
    return Thumbnail.of(input);
  }

  /** Returns a job that converts a file. */
  public static Conversion convert(String file) {
    return convert(Input.of(file));
  }

  /** Returns a job that converts a file. */
  public static Conversion convert(Path file) {
    return convert(Input.of(file));
  }

  /** Returns a job that converts an input. */
  public static Conversion convert(Input input) {
    return Conversion.of(input);
  }

  /** Returns a job with any number of inputs, numbered from 0, and of outputs. */
  public static Transcode transcode(Input... inputs) {
    return Transcode.from(inputs);
  }

  /** Like {@link #transcode(Input...)}, for inputs that are trimmed, offset, looped or joined. */
  public static Transcode transcode(Source... sources) {
    return Transcode.from(sources);
  }

  /** Opens a file's video, in a reader that the caller closes; see {@link #video(Input)}. */
  public static VideoReader video(String file) {
    return video(Input.of(file));
  }

  /** Opens a file's video, in a reader that the caller closes; see {@link #video(Input)}. */
  public static VideoReader video(Path file) {
    return video(Input.of(file));
  }

  /**
   * Opens an input's video for reading frames. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no video
   * @throws MediaException for the other failures of {@link VideoReader#open(Input)}
   */
  public static VideoReader video(Input input) {
    return VideoReader.open(input);
  }

  /** Opens a file's audio, in a reader that the caller closes; see {@link #audio(Input)}. */
  public static AudioReader audio(String file) {
    return audio(Input.of(file));
  }

  /** Opens a file's audio, in a reader that the caller closes; see {@link #audio(Input)}. */
  public static AudioReader audio(Path file) {
    return audio(Input.of(file));
  }

  /**
   * Opens an input's audio for reading samples. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no audio
   * @throws MediaException for the other failures of {@link AudioReader#open(Input)}
   */
  public static AudioReader audio(Input input) {
    return AudioReader.open(input);
  }

  /** Opens a file's audio in a given format; see {@link #audio(Input, AudioSpec)}. */
  public static AudioReader audio(String file, AudioSpec spec) {
    return audio(Input.of(file), spec);
  }

  /** Opens a file's audio in a given format; see {@link #audio(Input, AudioSpec)}. */
  public static AudioReader audio(Path file, AudioSpec spec) {
    return audio(Input.of(file), spec);
  }

  /**
   * Opens an input's audio, converted to a rate, layout and format. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no audio
   * @throws MediaException for the other failures of {@link AudioReader#open(Input)}
   */
  public static AudioReader audio(Input input, AudioSpec spec) {
    return AudioReader.open(input, spec);
  }

  /** Opens a file's subtitles. The caller closes the reader; see {@link #subtitles(Input)}. */
  public static SubtitleReader subtitles(String file) {
    return subtitles(Input.of(file));
  }

  /** Opens a file's subtitles. The caller closes the reader; see {@link #subtitles(Input)}. */
  public static SubtitleReader subtitles(Path file) {
    return subtitles(Input.of(file));
  }

  /**
   * Opens an input's subtitles for reading cues. The caller closes the reader.
   *
   * @throws MediaIOException if the input cannot be read
   * @throws InvalidMediaException if it is not media or has no subtitles
   * @throws MediaException for the other failures of {@link SubtitleReader#open(Input)}
   */
  public static SubtitleReader subtitles(Input input) {
    return SubtitleReader.open(input);
  }

  /** Returns a job that makes a contact sheet of a file. */
  public static ContactSheet sheet(String file) {
    return sheet(Input.of(file));
  }

  /** Returns a job that makes a contact sheet of a file. */
  public static ContactSheet sheet(Path file) {
    return sheet(Input.of(file));
  }

  /** Returns a job that makes a contact sheet of an input. */
  public static ContactSheet sheet(Input input) {
    return ContactSheet.of(input);
  }

  /** Returns a job that makes the seek bar previews of a file. */
  public static Storyboard storyboard(String file) {
    return storyboard(Input.of(file));
  }

  /** Returns a job that makes the seek bar previews of a file. */
  public static Storyboard storyboard(Path file) {
    return storyboard(Input.of(file));
  }

  /** Returns a job that makes the seek bar previews of an input. */
  public static Storyboard storyboard(Input input) {
    return Storyboard.of(input);
  }

  /** Returns a job that makes a short animation of a file. */
  public static Preview preview(String file) {
    return preview(Input.of(file));
  }

  /** Returns a job that makes a short animation of a file. */
  public static Preview preview(Path file) {
    return preview(Input.of(file));
  }

  /** Returns a job that makes a short animation of an input. */
  public static Preview preview(Input input) {
    return Preview.of(input);
  }

  /** Returns a job that draws the waveform of a file. */
  public static Waveform waveform(String file) {
    return waveform(Input.of(file));
  }

  /** Returns a job that draws the waveform of a file. */
  public static Waveform waveform(Path file) {
    return waveform(Input.of(file));
  }

  /** Returns a job that draws the waveform of an input. */
  public static Waveform waveform(Input input) {
    return Waveform.of(input);
  }

  /** Returns a job that concatenates files of any formats; see {@link #join(Input...)}. */
  public static Conversion join(String... files) {
    return join(Arrays.stream(files).map(Input::of).toArray(Input[]::new));
  }

  /** Returns a job that concatenates files of any formats; see {@link #join(Input...)}. */
  public static Conversion join(Path... files) {
    return join(Arrays.stream(files).map(Input::of).toArray(Input[]::new));
  }

  /**
   * Returns a job that concatenates clips of any formats. See {@link Source#joined(List)}.
   *
   * @throws IllegalArgumentException if there are no clips
   */
  public static Conversion join(Input... clips) {
    return Conversion.of(Source.joined(List.of(clips)));
  }

  /**
   * Returns a job that concatenates trimmed clips, and photos with a time for each. See {@link
   * Source#joined(Source...)}.
   *
   * @throws IllegalArgumentException if there are no clips, or one is more than trimmed
   */
  public static Conversion join(Source... clips) {
    return Conversion.of(Source.joined(clips));
  }

  /** Returns a job that makes a slideshow of photos; see {@link #slideshow(Duration, List)}. */
  public static Conversion slideshow(Duration each, String... photos) {
    return slideshow(each, Arrays.stream(photos).map(Path::of).toList());
  }

  /**
   * Returns a job that shows photos of any sizes, each for the same time. See {@link
   * Source#joined(Source...)}.
   *
   * @throws IllegalArgumentException if there are no photos, or the time is not positive
   */
  public static Conversion slideshow(Duration each, List<Path> photos) {
    return join(
        photos.stream().map(photo -> Source.of(photo).duration(each)).toArray(Source[]::new));
  }

  /** Returns a job that publishes a file as adaptive HLS or DASH. */
  public static Ladder ladder(String file) {
    return ladder(Input.of(file));
  }

  /** Returns a job that publishes a file as adaptive HLS or DASH. */
  public static Ladder ladder(Path file) {
    return ladder(Input.of(file));
  }

  /** Returns a job that publishes an input as adaptive HLS or DASH. */
  public static Ladder ladder(Input input) {
    return Ladder.of(input);
  }

  /** Returns a job that changes the tags, cover or chapters of a file. */
  public static Tagging tag(String file) {
    return tag(Input.of(file));
  }

  /** Returns a job that changes the tags, cover or chapters of a file. */
  public static Tagging tag(Path file) {
    return tag(Input.of(file));
  }

  /** Returns a job that changes the tags, cover or chapters of an input. */
  public static Tagging tag(Input input) {
    return Tagging.of(input);
  }

  /** Returns a job that finds the scenes, silences and loudness of a file. */
  public static Analyzer analyze(String file) {
    return analyze(Input.of(file));
  }

  /** Returns a job that finds the scenes, silences and loudness of a file. */
  public static Analyzer analyze(Path file) {
    return analyze(Input.of(file));
  }

  /** Returns a job that finds the scenes, silences and loudness of an input. */
  public static Analyzer analyze(Input input) {
    return Analyzer.of(input);
  }

  /** Returns a batch of every file in a folder and its subfolders. */
  public static Batch batch(String folder) {
    return batch(Path.of(folder));
  }

  /** Returns a batch of every file in a folder and its subfolders. */
  public static Batch batch(Path folder) {
    return Batch.of(folder);
  }

  /** Returns a builder for a file made from images and samples. */
  public static MediaWriter.Builder writer(String file) {
    return writer(Output.of(file));
  }

  /** Returns a builder for a file made from images and samples. */
  public static MediaWriter.Builder writer(Path file) {
    return writer(Output.of(file));
  }

  /** Returns a builder for an output made from images and samples. */
  public static MediaWriter.Builder writer(Output output) {
    return MediaWriter.to(output);
  }

  /**
   * Takes a command line of the ffmpeg program, to run in this process. It is split as a shell
   * would, and may start with {@code ffmpeg}. <b>It must be trusted</b>: it can read and write any
   * file and reach any host.
   *
   * @throws IllegalArgumentException if a quote is never closed, or the line has a shell pipe or
   *     redirection
   */
  public static FfmpegCommand ffmpeg(String commandLine) {
    return FfmpegCommand.parse(commandLine);
  }

  /**
   * Takes the arguments of the ffmpeg program, to run in this process. <b>They must be trusted</b>:
   * they can read and write any file and reach any host.
   */
  public static FfmpegCommand ffmpeg(String... arguments) {
    return FfmpegCommand.of(List.of(arguments));
  }

  /**
   * Takes a command line of the ffprobe program, to run in this process. It is split as a shell
   * would, and may start with {@code ffprobe}. <b>It must be trusted</b>: it can read any file and
   * reach any host.
   *
   * @throws IllegalArgumentException if a quote is never closed, or the line has a shell pipe or
   *     redirection
   */
  public static FfprobeCommand ffprobe(String commandLine) {
    return FfprobeCommand.parse(commandLine);
  }

  /**
   * Takes the arguments of the ffprobe program, to run in this process. <b>They must be
   * trusted</b>: they can read any file and reach any host.
   */
  public static FfprobeCommand ffprobe(String... arguments) {
    return FfprobeCommand.of(List.of(arguments));
  }
}
