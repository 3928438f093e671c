package io.kinema;

import io.kinema.batch.Batch;
import io.kinema.command.FfmpegCommand;
import io.kinema.core.MediaException;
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
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Source;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * The way in: one line for each common job.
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

  /** Returns what a file holds. */
  public static MediaInfo probe(String file) {
    return probe(Input.of(file));
  }

  /** Returns what a file holds. */
  public static MediaInfo probe(Path file) {
    return probe(Input.of(file));
  }

  /** Returns what an input holds. */
  public static MediaInfo probe(Input input) {
    return Demuxer.probe(input);
  }

  /** Starts to describe one picture of a file. */
  public static Thumbnail thumbnail(String file) {
    return thumbnail(Input.of(file));
  }

  /** Starts to describe one picture of a file. */
  public static Thumbnail thumbnail(Path file) {
    return thumbnail(Input.of(file));
  }

  /** Starts to describe one picture of an input. */
  public static Thumbnail thumbnail(Input input) {
    return Thumbnail.of(input);
  }

  /** Starts to describe a conversion of a file. */
  public static Conversion convert(String file) {
    return convert(Input.of(file));
  }

  /** Starts to describe a conversion of a file. */
  public static Conversion convert(Path file) {
    return convert(Input.of(file));
  }

  /** Starts to describe a conversion of an input. */
  public static Conversion convert(Input input) {
    return Conversion.of(input);
  }

  /** Opens the frames of a file. */
  public static VideoReader video(String file) {
    return video(Input.of(file));
  }

  /** Opens the frames of a file. */
  public static VideoReader video(Path file) {
    return video(Input.of(file));
  }

  /** Opens the frames of an input. */
  public static VideoReader video(Input input) {
    return VideoReader.open(input);
  }

  /** Opens the samples of a file. */
  public static AudioReader audio(String file) {
    return audio(Input.of(file));
  }

  /** Opens the samples of a file. */
  public static AudioReader audio(Path file) {
    return audio(Input.of(file));
  }

  /** Opens the samples of an input. */
  public static AudioReader audio(Input input) {
    return AudioReader.open(input);
  }

  /** Opens the samples of a file, converted to a rate, layout and format. */
  public static AudioReader audio(String file, AudioSpec spec) {
    return audio(Input.of(file), spec);
  }

  /** Opens the samples of a file, converted to a rate, layout and format. */
  public static AudioReader audio(Path file, AudioSpec spec) {
    return audio(Input.of(file), spec);
  }

  /** Opens the samples of an input, converted to a rate, layout and format. */
  public static AudioReader audio(Input input, AudioSpec spec) {
    return AudioReader.open(input, spec);
  }

  /** Opens the cues of a file. */
  public static SubtitleReader subtitles(String file) {
    return subtitles(Input.of(file));
  }

  /** Opens the cues of a file. */
  public static SubtitleReader subtitles(Path file) {
    return subtitles(Input.of(file));
  }

  /** Opens the cues of an input. */
  public static SubtitleReader subtitles(Input input) {
    return SubtitleReader.open(input);
  }

  /** Starts to describe a contact sheet of a file. */
  public static ContactSheet sheet(String file) {
    return sheet(Input.of(file));
  }

  /** Starts to describe a contact sheet of a file. */
  public static ContactSheet sheet(Path file) {
    return sheet(Input.of(file));
  }

  /** Starts to describe a contact sheet of an input. */
  public static ContactSheet sheet(Input input) {
    return ContactSheet.of(input);
  }

  /** Starts to describe the seek bar previews of a file. */
  public static Storyboard storyboard(String file) {
    return storyboard(Input.of(file));
  }

  /** Starts to describe the seek bar previews of a file. */
  public static Storyboard storyboard(Path file) {
    return storyboard(Input.of(file));
  }

  /** Starts to describe the seek bar previews of an input. */
  public static Storyboard storyboard(Input input) {
    return Storyboard.of(input);
  }

  /** Starts to describe a short animation of a file. */
  public static Preview preview(String file) {
    return preview(Input.of(file));
  }

  /** Starts to describe a short animation of a file. */
  public static Preview preview(Path file) {
    return preview(Input.of(file));
  }

  /** Starts to describe a short animation of an input. */
  public static Preview preview(Input input) {
    return Preview.of(input);
  }

  /** Starts to describe the waveform of a file. */
  public static Waveform waveform(String file) {
    return waveform(Input.of(file));
  }

  /** Starts to describe the waveform of a file. */
  public static Waveform waveform(Path file) {
    return waveform(Input.of(file));
  }

  /** Starts to describe the waveform of an input. */
  public static Waveform waveform(Input input) {
    return Waveform.of(input);
  }

  /**
   * Starts to describe a conversion of files of any formats, end to end. See {@link Source#joined}.
   */
  public static Conversion join(String... files) {
    return join(Arrays.stream(files).map(Input::of).toArray(Input[]::new));
  }

  /**
   * Starts to describe a conversion of files of any formats, end to end. See {@link Source#joined}.
   */
  public static Conversion join(Path... files) {
    return join(Arrays.stream(files).map(Input::of).toArray(Input[]::new));
  }

  /**
   * Starts to describe a conversion of clips of any formats, end to end. See {@link Source#joined}.
   */
  public static Conversion join(Input... clips) {
    return Conversion.of(Source.joined(List.of(clips)));
  }

  /** Starts to describe the same job on every file in a folder and below. */
  public static Batch batch(String folder) {
    return batch(Path.of(folder));
  }

  /** Starts to describe the same job on every file in a folder and below. */
  public static Batch batch(Path folder) {
    return Batch.of(folder);
  }

  /** Starts to describe a file made from images and samples. */
  public static MediaWriter.Builder writer(String file) {
    return writer(Output.of(file));
  }

  /** Starts to describe a file made from images and samples. */
  public static MediaWriter.Builder writer(Path file) {
    return writer(Output.of(file));
  }

  /** Starts to describe an output made from images and samples. */
  public static MediaWriter.Builder writer(Output output) {
    return MediaWriter.to(output);
  }

  /**
   * Takes a command line of the ffmpeg program, to run in this process. It is split as a shell
   * would, and may start with {@code ffmpeg}. <b>It must be trusted</b>: it can read and write any
   * file and reach any host.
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
}
