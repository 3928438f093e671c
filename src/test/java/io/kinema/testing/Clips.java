package io.kinema.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.Media;
import io.kinema.command.FfmpegCommand;
import io.kinema.core.MediaType;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.track.AudioReader;
import io.kinema.track.VideoReader;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generates the tests' media. */
public final class Clips {
  /** Each frame carries its number in twelve black and white blocks, above a moving pattern. */
  private static final String NUMBERED =
      ",format=yuv420p,geq=lum='if(lt(Y,32),16+219*mod(floor(N/pow(2,floor(X/16))),2),lum(X,Y))':cb='if(lt(Y,16),128,cb(X,Y))':cr='if(lt(Y,16),128,cr(X,Y))'";

  private Clips() {}

  /** Splits at spaces, and puts a value in place of each {@code {}}. */
  public static List<String> words(String line, Object... values) {
    Iterator<Object> next = List.of(values).iterator();
    return Arrays.stream(line.strip().split(" +", -1))
        .map(
            word ->
                Pattern.compile("\\{}")
                    .matcher(word)
                    .replaceAll(hole -> Matcher.quoteReplacement(next.next().toString())))
        .toList();
  }

  public static Result ffmpeg(String line, Object... values) {
    return FfmpegCommand.of(words("-y " + line, values)).run();
  }

  public static Path make(Path file, String flags, Object... values) {
    ffmpeg(flags + " {}", Stream.concat(Arrays.stream(values), Stream.of(file)).toArray());
    return file;
  }

  public static String numberedSource(int frames, String rate) {
    return "testsrc2=s=192x64:r=" + rate + ",trim=end_frame=" + frames + NUMBERED;
  }

  public static Path numbered(Path file, int frames, String rate, String flags) {
    return make(file, "-f lavfi -i {} " + flags, numberedSource(frames, rate));
  }

  /** Numbered frames at 25 a second with a key frame every 10, and a 440 Hz tone. */
  public static Path withSound(Path file, int seconds, String flags) {
    return make(
        file,
        "-f lavfi -i {} -f lavfi -i sine=r=48000:d={} -g 10 " + flags,
        numberedSource(25 * seconds, "25"),
        seconds);
  }

  public static Path withSound(Path file, int seconds) {
    return withSound(file, seconds, "");
  }

  /** A flash and a beep of a fifth of a second, from the middle of each second. */
  public static Path flashAndBeep(Path file, int seconds, String flags) {
    return make(
        file,
        "-f lavfi -i {} -f lavfi -i {} " + flags,
        "color=s=64x64:r=50:d="
            + seconds
            + ",geq=lum='if(between(mod(N,50),25,34),235,16)':cb=128:cr=128",
        "aevalsrc='0.8*sin(6000*t)*between(mod(t,1),0.5,0.7)':s=48000:d=" + seconds);
  }

  public static int numberOf(VideoFrame frame) {
    try (VideoFrame grey = frame.convert(Size.of(192, 64), PixelFormat.GRAY)) {
      byte[] pixels = grey.plane(0);
      return IntStream.range(0, 12)
          .map(bit -> (pixels[16 * 192 + 16 * bit + 8] & 0xff) > 128 ? 1 << bit : 0)
          .sum();
    }
  }

  public static int numberOf(BufferedImage image) {
    try (VideoFrame frame = VideoFrame.of(image)) {
      return numberOf(frame);
    }
  }

  public static List<Integer> numbers(Input input) {
    try (VideoReader video = Media.video(input)) {
      return video.stream().map(Clips::numberOf).toList();
    }
  }

  public static List<Integer> numbers(Path file) {
    return numbers(Input.of(file));
  }

  public static List<Integer> upTo(int end) {
    return range(0, end);
  }

  public static List<Integer> range(int first, int end) {
    return IntStream.range(first, end).boxed().toList();
  }

  public static List<Double> times(Path file) {
    try (VideoReader video = Media.video(file)) {
      return video.stream().map(frame -> frame.time().toNanos() / 1e9).toList();
    }
  }

  public static double seconds(Path file) {
    return Media.probe(file).duration().orElseThrow().toNanos() / 1e9;
  }

  public static float[] samples(Path file) {
    try (AudioReader audio = Media.audio(file)) {
      return audio.readAll();
    }
  }

  /** Returns the frame at a time, as the ffmpeg program shows it. */
  public static BufferedImage shown(Path file, double seconds) {
    return Compare.read(
        Reference.run(
            "-ss {} -i {} -frames:v 1 -sws_flags accurate_rnd+full_chroma_int -pix_fmt rgb24 -c:v png -f image2pipe -",
            seconds,
            file));
  }

  /** Returns a checksum of a stream's packets, by the ffmpeg program. */
  public static String packets(Path file, String stream) {
    return new String(Reference.run("-i {} -map 0:{} -c copy -f md5 -", file, stream), UTF_8);
  }

  public static List<String> codecs(Path file) {
    return Media.probe(file).streams().stream().map(StreamInfo::codec).toList();
  }

  /** Returns the times at which the picture turns bright. */
  public static List<Double> flashes(Path file) {
    List<Double> found = new ArrayList<>();
    boolean before = false;
    try (VideoReader video = Media.video(file)) {
      for (VideoFrame frame : video) {
        boolean bright = isBright(frame);
        if (bright && !before) {
          found.add(frame.time().toNanos() / 1e9);
        }
        before = bright;
      }
    }
    return found;
  }

  public static boolean isBright(VideoFrame frame) {
    return (frame.plane(0)[frame.width() * (frame.height() / 2) + frame.width() / 2] & 0xff) > 128;
  }

  /** Returns the times at which the sound turns loud, counting samples as a player does. */
  public static List<Double> beeps(Path file) {
    return beeps(
        file, Integer.toString(Media.probe(file).best(MediaType.AUDIO).orElseThrow().index()));
  }

  public static List<Double> beeps(Path file, String track) {
    List<Double> found = new ArrayList<>();
    double start =
        Math.max(
            0,
            Media.probe(file).select(track).get(0).start().orElse(Duration.ZERO).toNanos() / 1e9);
    try (AudioReader audio =
        AudioReader.open(
            Input.of(file), track, new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT))) {
      float[] samples = audio.readAll();
      for (int i = 0, lastLoud = -16000; i < samples.length; i++) {
        if (Math.abs(samples[i]) > 0.3) {
          if (i - lastLoud > 1600) {
            found.add(start + i / 16000.0);
          }
          lastLoud = i;
        }
      }
    }
    return found;
  }

  public static List<String> filesIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
