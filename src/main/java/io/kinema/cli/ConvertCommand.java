package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import io.kinema.internal.Escape;
import io.kinema.io.Input;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Encoding;
import io.kinema.transcode.Running;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Convert to the format that the output's name implies.")
final class ConvertCommand implements Runnable {
  @Mixin InputArguments source = new InputArguments();
  @Mixin OutputArguments target = new OutputArguments();

  @CommandLine.Parameters(
      index = "1..*",
      paramLabel = "MORE",
      description = "Clips to join to the first.")
  List<String> more = new ArrayList<>();

  @Option(names = "--from", paramLabel = "TIME", description = "Where to start.")
  @Nullable String from;

  @Option(names = "--until", paramLabel = "TIME", description = "Where to end.")
  @Nullable String until;

  @Option(names = "--duration", paramLabel = "TIME", description = "How much to take.")
  @Nullable String duration;

  @Option(names = "--size", paramLabel = "WxH", description = "The box to fit the video into.")
  @Nullable String size;

  @Option(names = "--quality", paramLabel = "0..100", description = "The default is 70.")
  @Nullable Integer quality;

  @Option(names = "--fps", paramLabel = "RATE", description = "A constant frame rate.")
  @Nullable String frameRate;

  @Option(
      names = "--video",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String video;

  @Option(
      names = "--audio",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String audio;

  @Option(
      names = "--subtitles",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String subtitles;

  @Option(names = "--video-bitrate", paramLabel = "BITS", description = "Per second, such as 2M.")
  @Nullable String videoBitRate;

  @Option(names = "--audio-bitrate", paramLabel = "BITS", description = "Per second, such as 128k.")
  @Nullable String audioBitRate;

  @Option(names = "--keep-hdr", description = "Keep HDR rather than tone-map it.")
  boolean keepHdr;

  @Option(names = "--reencode", description = "Encode streams that could be copied.")
  boolean reencode;

  @Option(names = "--no-tags", description = "Leave the input's tags out.")
  boolean noTags;

  @Option(
      names = "--plan",
      description = "Show what would happen to each stream, and write nothing.")
  boolean plan;

  @Override
  public void run() {
    Conversion job =
        configure(
            Media.join(
                Stream.concat(Stream.of(source.file), more.stream())
                    .map(source::input)
                    .toArray(Input[]::new)));
    if (plan) {
      Plan steps = job.plan(target.output());
      Terminal.print(steps.toString());
      warn(steps.losses());
      return;
    }
    Result result;
    try (ProgressBar bar = new ProgressBar()) {
      Running running =
          job.onProgress(progress -> bar.show(progress.fraction(), progress.toString()))
              .start(target.output());
      // What has no known end is a recording, which Ctrl-C is meant to finish.
      result =
          Terminal.await(
              running,
              signalled -> {
                if (signalled.progress().fraction().isEmpty() && signalled.progress().bytes() > 0) {
                  signalled.stop();
                } else {
                  signalled.cancel();
                }
              });
    }
    warn(result.losses());
  }

  private static void warn(List<Loss> losses) {
    losses.forEach(loss -> System.err.println("kinema: warning: " + Escape.line(loss.message())));
  }

  private Conversion configure(Conversion start) {
    if (until != null && duration != null) {
      throw new IllegalArgumentException("Give --until or --duration, not both");
    }
    Encoding picture = encoding(video);
    Encoding sound = encoding(audio);
    Size box = size == null ? null : ThumbnailArguments.box(size);
    picture = box != null ? picture.fit(box.width(), box.height()) : picture;
    picture = frameRate != null ? picture.frameRate(Notation.frameRate(frameRate)) : picture;
    picture = videoBitRate != null ? picture.bitRate(bitRate(videoBitRate)) : picture;
    sound = audioBitRate != null ? sound.bitRate(bitRate(audioBitRate)) : sound;
    Conversion job =
        start
            .video(keepHdr ? picture.keepHdr() : picture)
            .audio(sound)
            .subtitles(encoding(subtitles));
    job = from != null ? job.from(Notation.time(from)) : job;
    job = until != null ? job.until(Notation.time(until)) : job;
    job = duration != null ? job.duration(Notation.time(duration)) : job;
    job = quality != null ? job.quality(quality) : job;
    job = reencode ? job.reencode() : job;
    return noTags ? job.withoutTags() : job;
  }

  private static long bitRate(String text) {
    long bits = (long) Expression.evaluate(text);
    if (bits < 4000) {
      throw new IllegalArgumentException(
          "A bit rate of " + text + " bits a second is too low; write 128k or 2M");
    }
    return bits;
  }

  private static Encoding encoding(@Nullable String codec) {
    if (codec == null) {
      return Encoding.auto();
    }
    return switch (codec) {
      case "copy" -> Encoding.copy();
      case "none" -> Encoding.drop();
      default -> Encoding.of(codec);
    };
  }
}
